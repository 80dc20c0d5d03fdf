"""Studies that begin in the browser without a table: from a form, or from a settings file."""

from collections.abc import Mapping

from gapminer.compute.errors import GapMinerError
from gapminer.studies.catalog import create_from, no_table
from gapminer.studies.naming import check_name, free_name, stem_of, unguessable_name
from gapminer.studies.setup.settings_file.schema import Stated, read_settings
from gapminer.studies.storage.home import Home, Location
from gapminer.studies.study import Study
from gapminer.studies.team.visibility import names_for

Members = Mapping[str, str] | None


def create_stated(home: Home, name: str, stated: Stated, user: str, members: Members) -> Study:
    """A name that only a hidden study has is refused without saying so."""
    if members is not None:
        name = unguessable_name(home, name) if name else name
    elif name and free_name(home, name) != name and name not in names_for(home.database, user):
        raise GapMinerError(f"The name {name!r} is not available; choose another.")
    check_name(home, name)
    return create_from(
        home, name, no_table(), "a table", {}, user=user, members=members, stated=stated
    )


def create_from_upload(
    home: Home, path: Location, filename: str, user: str, members: Members
) -> Study:
    """No path in an uploaded file is ever opened."""
    stated = read_settings(path, filename)
    if stated.candidates:
        raise GapMinerError(
            f"{filename} names a list of candidates, which did not come with it; "
            "delete its line 'candidates', and give the list on the Data page afterwards."
        )
    stem = stem_of(filename).removesuffix("-settings").strip(" .") or "study"
    name = free_name(home, stem) if members is None else stem
    return create_stated(home, name, stated, user, members)
