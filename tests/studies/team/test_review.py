import base64
import re
from dataclasses import replace
from xml.etree import ElementTree

import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError
from gapminer.dashboard.review.report import report_of
from gapminer.studies.setup import changing
from gapminer.studies.storage.journal import ConflictError
from gapminer.studies.team import review_notes
from gapminer.studies.views.review.state import ReviewState
from tests.people import PASSWORD, act
from tests.studies.samples import evaluate

pytestmark = pytest.mark.usefixtures("no_model")
KEY, PICTURE = "0123456789abcdef", b"\x89PNG\r\n\x1a\n"
FIRST = {"x": [1, 2, 3, 4, 5], "speed": [10, 40, 50, 20, 30], "cost": [1, 3, 9, 8, 7]}


@pytest.fixture
def small():
    study = gapminer.create_study("small", pd.DataFrame(FIRST), maximize="speed", minimize="cost")
    study.record({"x": [6, 7], "speed": [45, 60], "cost": [2, 10]})
    return study


def words(study):
    return " ".join(
        re.sub(r"<style>.*?</style>|<[^>]+>", " ", report_of(study.handle), flags=re.S).split()
    )


def test_the_findings_are_those_worked_out_by_hand(small):
    review = ReviewState.of(small.handle)
    assert [(gain.first, gain.now) for gain in review.findings.gains] == [(50, 60), (1, 1)]
    choices = {choice.titles: choice.id for choice in review.findings.choices}
    assert choices == {("Balanced",): 6, ("Highest speed",): 7, ("Lowest cost",): 1}
    assert (review.baseline, review.findings.new_on_front) == (3, 2)
    review_notes.set_listed(small.handle, [6], True)
    text = words(small)
    assert "Highest speed 60 From 50: 10 (20%) higher, better" in text
    assert "cost 2 7 (78%) lower, better ; another old row had 1" in text
    assert "speed 50 45 5 (10%) lower, worse cost 9 2 7 (78%) lower, better" in text


def test_a_proposal_cannot_be_shortlisted_and_moves_no_figure(small):
    small.configure(space={"x": (1, 9)})
    before = words(small).partition("Who did what")[0].partition("UTC.")[2]
    (number,) = small.propose(1, "random")["trial"]
    with pytest.raises(GapMinerError, match="only measurements"):
        review_notes.set_listed(small.handle, [number], True)
    assert before.partition("How far")[0] in words(small).replace("1 proposal still waits. ", "")


def test_a_shortlisted_row_that_an_old_one_beats_says_so(small):
    small.record({"x": 8, "speed": 35, "cost": 4})
    review_notes.set_listed(small.handle, [8], True)
    assert "row 2 was at least as good at the start" in words(small)


@pytest.mark.parametrize("address", [None, "https://gaps.example.org/"])
def test_a_link_says_if_it_works_only_here(small, accounts, monkeypatch, address):
    if address:
        monkeypatch.setenv("GAPMINER_URL", address)
    client = gapminer.create_app().server.test_client()
    client.post("/sign-in", data={"name": "editor", "password": PASSWORD}, base_url=address)
    given = {"study": small.handle.uid, "label": "board", "days": 1}
    reply = client.post("/_actions/share", json=given, base_url=address).json
    assert reply["secret"].startswith(address or "http://localhost/")
    assert ("only on this machine" in reply["message"]) == (address is None)


@pytest.mark.usefixtures("setup")
def test_two_people_who_change_one_thing_lose_nothing_silently(small):
    one, other = (replace(small.handle, user=name) for name in ("one", "other"))
    review_notes.set_listed(one, [6], True)
    seen = one.snapshot().header.revision
    review_notes.decide(one, 6, "accepted", seen)
    changing.configure(one, {"budget": 10}, seen)
    changing.configure(other, {"t1": 0.3}, seen)
    with pytest.raises(ConflictError, match="one has just accepted row 6"):
        review_notes.decide(other, 6, "rejected", seen)
    with pytest.raises(ConflictError, match="one has just changed the budget from none to 10"):
        changing.configure(other, {"budget": 20}, seen)
    assert (small.settings.budget, small.settings.t1) == (10, 0.3)
    assert "Accepted by one" in words(small)


@pytest.mark.usefixtures("setup")
def test_what_people_write_stays_text_and_counts_once(client_of):
    hostile = '<script>alert("x")</script>\0 & ünï'
    table = pd.DataFrame({"<i>": [1, 2], "</text><b>\x01": [3, 4]})
    study = gapminer.create_study("<u>", table, maximize=list(table)[1:])
    editor, viewer, uid = client_of("editor"), client_of("viewer"), study.handle.uid
    image = base64.b64encode(PICTURE).decode()
    for _ in range(2):
        act(editor, "shortlist", study=uid, ids=[1])
        act(editor, "pin", study=uid, key=KEY, page="levels", query="", note=hostile, image=image)
        act(viewer, "comment", study=uid, key=KEY, text=hostile, pin=KEY)
    page = viewer.get("/files/studies/<u>/report.html").text
    assert page.count("&lt;script&gt;") == 2
    assert not re.search("<(script|i|u|b|button)[ >]", page)
    assert all(url.startswith("data:") for url in re.findall(r'(?:src|href)="([^"]*)', page))
    ElementTree.fromstring(base64.b64decode(re.search(r"svg\+xml;base64,([^\"]+)", page)[1]))
    assert "viewer commented on editor&#x27;s pinned view" in page
    assert viewer.get(f"/files/images/{uid}/pin:{KEY}").data == PICTURE
    svg = base64.b64encode(b"<svg/>").decode()
    act(editor, "pin", 400, study=uid, key="f" * 16, page="data", query="", note="x", image=svg)


@pytest.mark.parametrize(
    ("rows", "settings", "expected"),
    [
        (5, {}, "has no goal"),
        (0, {"maximize": "speed", "space": {"x": (0, 9)}}, "nothing has been measured"),
        (1, {"maximize": "speed", "minimize": "cost"}, "Highest speed 10"),
        (5, {"minimize": "cost"}, "The best, at the start and now"),
        (5, {"maximize": ["speed", "x"], "minimize": "cost"}, "Balanced"),
        (
            5,
            {"maximize": "speed", "outcomes": "cost", "constraints": "cost < 0"},
            "None of the 5 rows meets",
        ),
    ],
)
def test_any_study_has_a_review(rows, settings, expected):
    assert expected in words(gapminer.create_study("s", pd.DataFrame(FIRST)[:rows], **settings))


@pytest.mark.usefixtures("setup")
def test_a_study_is_renamed_archived_and_restored_whole(study):
    study.rename("better")
    assert gapminer.open_study("cache").name == "better"
    study.archive()
    assert (gapminer.list_studies(), gapminer.list_studies(archived=True)) == ([], ["better"])
    for change in (lambda: study.run(evaluate, 1, strategy="random"), lambda: study.exclude(1)):
        with pytest.raises(GapMinerError, match="archived"):
            change()
    assert "archived the study" in words(study)
    study.restore()
    study.run(evaluate, 1, strategy="random")
    assert len(gapminer.open_study("better").to_frame()) == 13
