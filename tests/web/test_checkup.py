"""Who can answer the checkup, and what a late click does."""

import numpy as np

import gapminer
from gapminer.studies.views.data.checkup import checkup_of, identity
from gapminer.web import rights
from tests.people import act
from tests.studies.setup.test_checkup import with_cell
from tests.web.walking import call, page_store


def test_a_viewer_sees_findings_and_an_editor_answers_each_once(app, client_of):
    study = gapminer.create_study("s", with_cell("loss", np.nan), minimize="loss")
    uid, viewer, editor = study.handle.uid, client_of("viewer"), client_of("editor")
    body = call(app, "data.show_checkup", {"page": page_store(uid)})
    seen, offered = (each.post(rights.DISPATCH, json=body).text for each in (viewer, editor))
    assert "Row 5 has no result" in seen
    assert ("Button" in seen, "Button" in offered) == (False, True)

    asked = {"study": uid, "finding": identity(*checkup_of(study.handle.snapshot()).findings)}
    act(viewer, "answer_finding", 403, **asked, answer=0)
    act(editor, "answer_finding", **asked, answer=0)
    act(editor, "answer_finding", 400, **asked, answer=1)
    assert study.settings.blank_rows == "failed"
