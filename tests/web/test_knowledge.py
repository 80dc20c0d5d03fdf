"""Who may learn from which study, and descriptors as an upload."""

import gapminer
from tests.people import act
from tests.studies.knowledge.samples import last_year, reactions, solvents, this_year
from tests.web.walking import call, page_store


def test_a_private_study_is_learned_from_by_its_members_alone(app, client_of):
    study, outsider = this_year(learn_from=[]), client_of("editor")
    study.save_settings(path := study.handle.home.path / "study.toml")
    naming = path.read_text().replace("learn_from = []", 'learn_from = ["old"]')
    listing = call(app, "data.show_knowledge", {"page": page_store(study.handle.uid)})

    def answers():
        asked = [
            outsider.post("/_actions/learn_from", json={"study": study.handle.uid, "name": "old"}),
            outsider.post("/files/studies?filename=mine.toml", data=naming),
            outsider.post("/_dash-update-component", json=listing),
        ]
        return [(answer.status_code, answer.text) for answer in asked]

    absent = answers()
    assert [status >= 400 for status, _ in absent] == [True, True, False]
    old = last_year(members={"admin": "editor"})
    assert answers() == absent

    act(client_of("admin"), "learn_from", study=study.handle.uid, name="old")
    hidden = answers()
    assert "old (25 rows)" in hidden[2][1]
    old.delete()
    assert answers() == hidden
    assert hidden[:2] == absent[:2]
    act(outsider, "forget", study=study.handle.uid, kind="learn_from", name="old")
    assert study.settings.learn_from == ()


def test_an_upload_finds_its_parameter_and_opens_no_path(app, tmp_path):
    study, client = (
        gapminer.create_study("s", reactions(), maximize="gain"),
        app.server.test_client(),
    )

    def upload(table):
        address = "/files/studies/s/descriptors?filename=d.csv"
        return client.post(address, data=table.to_csv(index=False)).json

    assert "not clear which parameter" in upload(solvents()[["price", "polarity"]])["error"]
    assert "levels of solvent" in upload(solvents().rename(columns={"solvent": "name"}))["message"]
    assert study.settings.descriptors["solvent"].source == "d.csv"
    solvents().to_csv(path := tmp_path / "d.csv", index=False)
    text = f"[descriptors]\nsolvent = '{path}'\n[columns.solvent]\nvalues = ['Solvent 1']"
    refusal = client.post("/files/studies?filename=t.toml", data=text).json
    assert "did not come with them" in refusal["error"]
