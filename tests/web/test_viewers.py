"""Whatever a viewer can start or store has a bound."""

import threading
from concurrent.futures import ThreadPoolExecutor

from gapminer.callbacks.followers import Followers
from gapminer.studies.jobs.queue import Queue
from gapminer.studies.team import review_notes, tokens
from gapminer.studies.views import address, stored_links
from gapminer.web import files, following, rights, turns
from tests.people import act
from tests.studies.samples import runs
from tests.web.walking import call, page_store

PIXEL = (
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="
)


def test_viewers_get_one_training_for_the_same_rows(app, study, client_of):
    queue, uid, viewer = Queue(study.handle.home.database), study.handle.uid, client_of("viewer")
    body = call(app, "discover.learn", {"page": page_store(uid), "learnt": {}})

    def trainings(client):
        """Each ends without leaving a model, as with a cache that keeps nothing."""
        for _ in range(4):
            assert client.post(rights.DISPATCH, json=body).status_code == 200
            if job := queue.claim(["train"]):
                queue.finish(job, "done", "")
        return len(queue.latest(uid, 99))

    assert trainings(viewer) == 1
    study.append(runs(2, seed=1))
    assert trainings(viewer) == 2
    assert trainings(client_of("editor")) > 2


def test_a_user_has_only_so_many_followers(app, study, client_of, monkeypatch):
    started = []
    monkeypatch.setattr(Followers, "call_job_fn", lambda *given: started.append(given) or "job")
    body = call(app, "jobs.follow", {"follow": 1, "page": page_store(study.handle.uid)})
    viewer, most = client_of("viewer"), following.MOST_FOLLOWERS
    statuses = [viewer.post(rights.DISPATCH, json=body).status_code for _ in range(most + 2)]
    assert (statuses, len(started)) == ([200] * most + [204] * 2, most)
    assert client_of("editor").post(rights.DISPATCH, json=body).status_code == 200
    monkeypatch.setattr(following, "LIFE_SECONDS", 0)
    assert viewer.post(rights.DISPATCH, json=body).status_code == 200


def test_a_viewers_oldest_links_make_room_but_not_an_editors(
    setup, app, study, client_of, monkeypatch
):
    monkeypatch.setattr(stored_links, "MOST_LINKS", 3)
    viewer, editor, uid = client_of("viewer"), client_of("editor"), study.handle.uid

    def link(client, first):
        focus = {"rows": list(range(first, first + 500))}
        body = call(app, "shell.query", {"focus": focus, "page": page_store(uid)})
        return client.post(rights.DISPATCH, json=body).json["response"]["query"]["data"]

    def alive(queries):
        return [bool(address.arguments(study.handle, query)) for query in queries]

    kept = [link(editor, 1), link(viewer, 2), link(viewer, 3)]
    assert link(editor, 2) == kept[1]
    act(editor, "pin", study=uid, key="a" * 16, page="data", query=kept[2], note="n", image=PIXEL)
    own = [link(viewer, first) for first in range(1000, 1005)]
    assert alive(own) == [False, False, True, True, True]
    monkeypatch.setattr(stored_links, "MOST_CHARACTERS", 3000)
    assert alive([*own, link(viewer, 2000)]) == [False] * 5 + [True]
    assert alive(kept) == [True] * 3


def test_comments_have_a_limit_for_each_person(study, client_of, monkeypatch):
    monkeypatch.setattr(review_notes, "MOST_COMMENTS", 2)
    viewer, said = client_of("viewer"), {"study": study.handle.uid, "row": 1, "text": "Why?"}
    for key, status in (("a", 200), ("b", 200), ("b", 200), ("c", 400)):
        act(viewer, "comment", status, key=key * 16, **said)
    act(client_of("editor"), "comment", key="d" * 16, **said)


def test_a_users_oldest_sessions_end(setup, client_of, monkeypatch):
    monkeypatch.setattr(tokens, "MOST_SESSIONS", 2)
    clients = [client_of(name) for name in ("editor", "viewer", "viewer", "viewer")]
    assert [each.get("/_dash-layout").status_code for each in clients] == [200, 401, 200, 200]


def test_a_user_has_only_so_many_downloads_under_way(study, client_of, monkeypatch):
    most, go_on, export = turns.MOST_DOWNLOADS, threading.Event(), files.exported
    begun = threading.Barrier(most + 1, timeout=60)

    def slowly(*given):
        begun.wait()
        go_on.wait(60)
        return export(*given)

    def status(client, file="rows.csv"):
        return client.get(f"/files/studies/cache/{file}", buffered=True).status_code

    monkeypatch.setattr(files, "exported", slowly)
    viewer, *tabs = [client_of("viewer") for _ in range(most + 1)]
    with ThreadPoolExecutor(most) as pool:
        slow = pool.map(status, tabs)
        begun.wait()
        meanwhile = [status(each, "report.html") for each in (viewer, client_of("editor"))]
        go_on.set()
        assert (list(slow), meanwhile) == ([200] * most, [429, 200])
    assert status(viewer, "report.html") == 200
