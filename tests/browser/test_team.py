"""Several people on one server, which stands behind nginx under a prefix."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

import gapminer
from tests.browser.conftest import PATIENCE_MILLISECONDS
from tests.browser.serving import Server
from tests.browser.tab import Tab
from tests.people import PASSWORD, add_people
from tests.servers import Nginx, Postgres, Redis

LOCATION = Path(__file__).parents[2] / "examples/deploy/nginx.conf"


@pytest.fixture(scope="module")
def team(browser, tmp_path_factory):
    """On PostgreSQL and Celery, with two web processes."""
    server, nginx = Server(tmp_path_factory.mktemp("team") / "home", "--processes", "2"), Nginx()
    url = f"http://127.0.0.1:{nginx.port}/gapminer/"
    with Postgres() as postgres, Redis() as redis:
        settings = {"url": url, "database": postgres.new_database(), "redis": redis.url}
        lines = [f'{name} = "{value}"' for name, value in settings.items()]
        (server.home / "gapminer.toml").write_text("\n".join(lines))
        add_people(server.home)
        with server, nginx.configure(LOCATION.read_text().replace("8050", str(server.port))):
            server.url = url
            yield server
    assert server.process.returncode == 0
    assert "Traceback" not in server.log.read_text()
    assert PASSWORD not in server.log.read_text()
    assert not re.search(r"link_\w", server.log.read_text())


@pytest.fixture
def enter(browser, team, faults):
    contexts = []

    def open_as(name, address):
        contexts.append(browser.new_context(viewport={"width": 1440, "height": 900}))
        contexts[-1].set_default_timeout(PATIENCE_MILLISECONDS)
        tab = Tab(contexts[-1].new_page(), team.url, faults)
        tab.page.goto(address)
        if name:
            tab.label("Name").fill(name)
            tab.label("Password").fill(PASSWORD)
            tab.press("Sign in")
        return tab

    yield open_as
    for context in contexts:
        context.close()


def submit(tab, **typed):
    for name, text in typed.items():
        tab(f"dialog [name={name}]").fill(text)
    tab("dialog form button.btn-primary").click()


def test_an_editor_shares_a_viewer_comments_and_a_link_shows_one_review(
    team, enter, runs, tmp_path
):
    study = team.create("a b", runs, maximize="speed", minimize="cost")
    editor = enter("editor", team.address(study)).drawn()
    editor.search(2)
    editor.press("Pin this view to the review")
    submit(editor, note="Wide is <b>fast</b>.")
    editor.told("Pinned")
    editor.page.get_by_role("link", name="Data", exact=True).click()
    editor.tick(3)
    editor.press("Shortlist the ticked rows")
    editor.told("Shortlisted row 3")
    editor.page.get_by_role("link", name="Review", exact=True).click()
    editor.press("Accept row 3")
    editor.press("Share")
    submit(editor, label="the board")
    link = editor.label("Secret").input_value()
    editor.press("Close")
    assert (
        editor(".pinned img").evaluate("(img) => img.decode().then(() => img.naturalWidth)") > 999
    )

    viewer = enter("viewer", team.address(study, "review"))
    viewer.press("Comment on row 3")
    submit(viewer, text=" ")
    expect(viewer("dialog .problem")).to_contain_text("empty")
    assert "status of 400" in viewer.faults.pop()
    submit(viewer, text="Too dear?")
    expect(editor(".said").last).to_contain_text("Too dear?")
    labels = viewer("main button:visible").evaluate_all(
        "(all) => all.map((b) => b.title || b.innerText)"
    )
    assert labels
    assert all(label.startswith("Comment") for label in labels)
    viewer.page.get_by_role("link", name="Discover", exact=True).click()
    viewer.drawn()
    expect(viewer("#search")).to_be_hidden()
    viewer("#search").evaluate("(button) => button.click()")
    viewer.told("needs the role of editor")
    assert "status of 403" in viewer.faults.pop()
    assert len(study.trials()) == 2

    guest = enter(None, link)
    for text in ("Accepted by editor", "Too dear?", "Wide is <b>fast</b>."):
        expect(guest("main")).to_contain_text(text)
    expect(guest("a, button, input, script")).to_have_count(0)
    with editor.page.expect_download() as download:
        editor.page.get_by_role("link", name="Download the report").click()
    download.value.save_as(tmp_path / "report.html")
    assert (tmp_path / "report.html").read_bytes() == guest.page.request.get(link).body()
    guest.page.goto(team.address(study, "review"))
    expect(guest("h1")).to_have_text("Sign in")
    editor.press("Revoke")
    submit(editor)
    editor.told("no longer works")
    assert guest.page.request.get(link).status == 404


def test_a_report_opens_offline_and_prints(browser, runs, tmp_path):
    study = gapminer.create_study("s", runs, maximize="speed", minimize="cost")
    gapminer.write_report(study, tmp_path / "report.html")
    page = browser.new_page(offline=True)
    page.goto((tmp_path / "report.html").as_uri())
    assert page.locator("img").evaluate("(img) => img.naturalWidth") > 0
    assert 1 <= len(re.findall(rb"/Type /Page\b", page.pdf())) <= 2
    page.close()


def test_files_pass_the_proxy_and_a_study_is_renamed_and_archived(team, enter, runs, tmp_path):
    runs.sample(30_000, replace=True, random_state=0).to_csv(tmp_path / "big.csv", index=False)
    assert (tmp_path / "big.csv").stat().st_size > 2**20, "more than nginx takes by default"
    tab = enter("editor", team.url)
    with tab.page.expect_file_chooser() as chooser:
        tab(".drop").click()
    chooser.value.set_files(tmp_path / "big.csv")
    tab("#pages").get_by_role("link", name="Data", exact=True).click()
    tab(".rows summary").filter(has_text="Download").click()
    assert len(tab.download("All rows as CSV")) == 30_000
    tab(".brand").click()
    tab.press("Rename big")
    submit(tab, name="large")
    tab.press("Archive large")
    tab.page.get_by_text("Archived (1)").click()
    tab.press("Restore large")
    expect(tab.page.get_by_text("Archived (1)")).to_have_count(0)
    assert "large" in gapminer.list_studies(team.home)


def test_typing_outlives_a_colleagues_change_and_a_clash_is_told(team, enter, runs):
    study = team.create("clash", runs, maximize="speed")
    tab = enter("admin", team.address(study, "data"))
    tab.label("Upper bound of width").press_sequentially("12")
    study.configure(space={"width": (0.5, 20.0)})
    expect(tab.label("Lower bound of width")).to_have_value("0.5")
    expect(tab.label("Upper bound of width")).to_have_value("12")
    tab.page.keyboard.press("Tab")
    tab.told("has just changed the upper bound of width from none to 20")
    expect(tab.label("Upper bound of width")).to_have_value("20")
    tab.label("Upper bound of width").fill("12")
    tab.page.keyboard.press("Tab")
    tab.told("Saved width")
    assert study.settings.column("width").high == 12


def test_an_admin_adds_a_user_who_can_sign_in_and_out(team, enter):
    admin = enter("admin", team.url + "people")
    admin.press("Add a user")
    submit(admin, name="guest", password=PASSWORD)
    expect(admin("tr").filter(has_text="guest")).to_contain_text("viewer")
    guest = enter("guest", team.url + "people")
    expect(guest("main")).to_contain_text("Only an admin")
    guest.press("Your account")
    guest.press("Sign out")
    expect(guest("h1")).to_have_text("Sign in")
