import gapminer
from tests.people import add_people


def test_a_study_turns_private_changes_its_members_and_opens(cli, study, home):
    add_people(home)
    assert "open to everyone" in cli("member list cache").err
    assert "make it private first" in cli("member add cache viewer", 1).err
    assert "needs an editor" in cli("private cache --viewer viewer", 1).err
    cli("private cache --editor editor --viewer admin")
    cli("member add cache viewer --role editor")
    cli("member remove cache admin")
    assert "not a member" in cli("member remove cache admin", 1).err
    assert cli("member list cache").out.split()[-4:] == ["editor", "editor", "viewer", "editor"]
    assert "--undo alone" in cli("private cache --undo --editor admin", 1).err
    assert study.private
    cli("private cache --undo")
    assert not study.private


def test_the_operator_hears_of_a_study_without_an_editor_and_names_one(cli, home):
    add_people(home)
    cli("create bid runs.csv --editor editor --viewer viewer")
    assert cli("user role viewer none").err == ""
    assert "'bid' has no editor" in cli("user remove editor").err
    cli("member add bid admin --role editor")
    assert gapminer.open_study("bid").members() == {"admin": "editor", "viewer": "viewer"}
