import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from gapminer import GapMinerError
from gapminer.studies.team import tokens
from tests.studies.samples import cache_study, evaluate, statuses

pytestmark = pytest.mark.usefixtures("setup", "no_model")


@pytest.fixture
def rig_for(app):
    def connect(study):
        secret = tokens.grant(study.handle, tokens.RIG, "bench", None)

        def call(path, status, method="POST", **body):
            headers = {"Authorization": f"Bearer {secret}"}
            client = app.server.test_client()
            response = client.open(f"/api/{path}", method=method, json=body, headers=headers)
            assert status in (None, response.status_code), response.text
            return response.get_json(silent=True)

        return call

    return connect


@pytest.fixture
def call(study, rig_for):
    study.propose(2, "random")
    return rig_for(study)


def test_a_repeated_report_is_recorded_once_and_a_different_one_refused(study, call):
    assert call("study", 200, "GET")["waiting"] == [13, 14]
    held = call("claims", 201)
    path, outcomes = f"claims/{held['claim']}/result", evaluate(held["parameters"])
    assert statuses(study) == ["running", "proposed"]
    assert "cost" in call(path, 400, outcomes={"throughput": 1})["error"]
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: call(path, 200, outcomes=outcomes, log="ok"), range(4)))
    assert sorted(answer["repeated"] for answer in answers) == [False, True, True, True]
    assert "never overwritten" in call(path, 409, outcomes=outcomes | {"cost": 1})["error"]
    assert study.to_frame().loc[13:, "cost"].tolist() == [outcomes["cost"]]
    assert study.log(13) == "ok"


def test_each_proposal_goes_to_one_rig(study, call):
    with ThreadPoolExecutor(5) as pool:
        held = [each for each in pool.map(lambda _: call("claims", None), range(5)) if each]
    assert sorted(each["trial"] for each in held) == [13, 14]
    call(f"claims/{held[0]['claim']}", 204, "DELETE")
    call(f"claims/{held[1]['claim']}/result", 200, failure="The fuse blew.")
    assert sorted(statuses(study)) == ["failed", "proposed"]


def test_an_abandoned_claim_expires_and_a_late_result_is_kept(study, call, monkeypatch):
    late, renewed = call("claims", 201, seconds=100), call("claims", 201, seconds=100)
    call(f"claims/{renewed['claim']}/renew", 200, seconds=1000)
    now = time.time
    monkeypatch.setattr(time, "time", lambda: now() + 101)
    assert statuses(study) == ["proposed", "running"]
    call(f"claims/{late['claim']}/renew", 409)
    again = call("claims", 201)
    assert again["trial"] == late["trial"]
    for cost, held in enumerate((again, late), 1):
        call(f"claims/{held['claim']}/result", 200, outcomes={"throughput": 1, "cost": cost})
    assert study.to_frame().loc[13:, "cost"].tolist() == [1, 2]


def test_a_token_serves_one_study_and_its_own_claims(study, call, rig_for):
    held, stranger = call("claims", 201), rig_for(cache_study("other"))
    stranger("claims", 204)
    for rig in (stranger, rig_for(study)):
        rig(f"claims/{held['claim']}/result", 404, failure="Not mine.")
    study.configure(budget=1)
    assert "budget" in call("claims", 409)["error"]
    assert "'seconds' is not valid" in call("claims", 400, seconds="soon")["error"]


def test_a_study_does_not_turn_private_under_a_rig_that_is_at_work(study, call, accounts):
    held = call("claims", 201)
    with pytest.raises(GapMinerError, match="A rig is running trial 13"):
        study.make_private({"editor": "editor"})
    call(f"claims/{held['claim']}/result", 200, outcomes=evaluate(held["parameters"]))
    study.make_private({"editor": "editor"})
    call("claims", 401)
