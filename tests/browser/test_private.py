"""A private study, from its upload until a member who is looking at it loses it."""

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import PATIENCE_MILLISECONDS
from tests.browser.serving import Server
from tests.browser.tab import Tab
from tests.people import PASSWORD, add_people


@pytest.fixture(scope="module")
def team(browser, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("private") / "home", "--processes", "1")
    add_people(server.home)
    with server:
        yield server
    assert "Traceback" not in server.log.read_text()


@pytest.fixture
def enter(browser, team, faults):
    contexts = []

    def open_as(name, address):
        contexts.append(browser.new_context(viewport={"width": 1280, "height": 720}))
        contexts[-1].set_default_timeout(PATIENCE_MILLISECONDS)
        tab = Tab(contexts[-1].new_page(), team.url, faults)
        tab.page.goto(address)
        tab.label("Name").fill(name)
        tab.label("Password").fill(PASSWORD)
        tab.press("Sign in")
        return tab

    yield open_as
    for context in contexts:
        context.close()


def confirm(tab, **chosen):
    for name, option in chosen.items():
        tab(f"dialog [name={name}]").select_option(option)
    tab("dialog form button.btn-primary").click()


def test_a_member_is_added_promoted_and_removed_while_looking(team, enter, runs, faults):
    editor = enter("editor", team.url)
    editor.page.get_by_label("Keep the new study private").check()
    editor.drop("bid.csv", runs.to_csv(index=False))
    editor.page.get_by_role("link", name="Private").click()
    address = editor.page.url.replace("/members", "/data")

    viewer = enter("viewer", address)
    expect(viewer("main")).to_contain_text("There is no such study")
    editor.press("Add a member")
    confirm(editor, user="viewer")
    theirs = editor("tbody tr").filter(has_text="viewer")
    expect(theirs).to_have_count(1)
    viewer.page.reload()
    expect(viewer("#row-count")).to_have_text("40 rows")
    expect(viewer("#add-constraint")).to_be_hidden()

    theirs.get_by_role("button", name="Change role").click()
    confirm(editor, role="editor")
    expect(viewer("#add-constraint")).to_be_visible()
    expect(viewer("#row-count")).to_have_text("40 rows")

    theirs.get_by_role("button", name="Remove").click()
    confirm(editor)
    expect(viewer("main")).to_contain_text("There is no such study")
    expect(viewer("body")).not_to_contain_text("bid")
    editor.press("Leave")
    confirm(editor)
    expect(editor("dialog .problem")).to_contain_text("last editor")
    faults[:] = [each for each in faults if "status of 40" not in each]


def test_an_open_study_turns_private_and_opens_again(team, enter, runs):
    study = team.create("shared", runs, maximize="speed")
    editor = enter("editor", team.address(study, "review"))
    editor.page.get_by_role("link", name="Everyone").click()
    editor.press("Make it private")
    confirm(editor)
    expect(editor(".bar .audience")).to_have_text("Private")
    assert study.members() == {"editor": "editor"}
    editor.page.get_by_role("link", name="Discover", exact=True).click()
    editor.drawn().search(2)
    editor.page.get_by_role("link", name="Private").click()
    editor.press("Open it to everyone")
    confirm(editor)
    expect(editor(".bar .audience")).to_have_text("Everyone")
    assert not study.private
