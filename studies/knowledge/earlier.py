"""Take a copy of the results of earlier studies.

Whether a user may see a study is asked once, when they name it. From then on the copy serves, so
nothing that becomes of that study, or of who may see it, changes this one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import sample_positions
from gapminer.compute.errors import GapMinerError, listing
from gapminer.compute.input_limits import EARLIER_STUDIES
from gapminer.compute.surrogate.fitting import LEAST_CONFIGURATIONS
from gapminer.studies.knowledge.new_files import NewFiles
from gapminer.studies.naming import uid_of
from gapminer.studies.rows.importing import table_digest
from gapminer.studies.state.earlier import outcome_pairs, shared_parameters
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.outputs import outputs_of
from gapminer.studies.state.settings import EarlierStudy, Settings
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.home import Home
from gapminer.studies.team.visibility import by_name

COPIED_ROWS = 2000


@dataclass(frozen=True)
class Reader:
    home: Home
    asker: str | None = None  # a user of the pages; Python and the command line see every study
    own: str | None = None  # the uid of the study that learns

    def uid_of(self, name: str) -> str:
        if self.asker is not None:
            return by_name(self.home.database, self.asker, name).uid
        if not self.home.exists():  # Looking a name up would make the folder.
            raise GapMinerError(f"There is no study {name!r:.100} to learn from; create it first.")
        return uid_of(self.home, name)


def with_earlier(
    settings: Settings,
    names: Sequence[str],
    reader: Reader,
    new: NewFiles,
    kept: Sequence[str] = (),
) -> Settings:
    """Each is read again unless it is in `kept`. One that cannot be found keeps its copy."""
    held, found = {each.name: each for each in settings.learn_from}, dict[str, EarlierStudy]()
    names = [*dict.fromkeys(filter(None, names))]
    EARLIER_STUDIES.check(len(names), "The list of studies to learn from")
    for name in names:
        try:
            uid = None if name in kept and name in held else reader.uid_of(name)
        except GapMinerError:
            if name not in held:
                raise
            uid = None
        if uid is None:
            entry = held[name]
        elif uid == reader.own:
            raise GapMinerError("A study learns from its own rows anyway; name another one.")
        else:
            entry = _copy(Handle(reader.home, uid, "").snapshot(), held, new)
            _check(settings, entry)
        # A study that was renamed may be listed under both names.
        found = {n: each for n, each in found.items() if each.uid != entry.uid}
        found[entry.name] = entry
    return settings.model_copy(update={"learn_from": tuple(found.values())})


def _copy(snapshot: Snapshot, held: dict[str, EarlierStudy], new: NewFiles) -> EarlierStudy:
    measured, settings, name = snapshot.measured.believed, snapshot.settings, snapshot.header.name
    parameters, goals = settings.names("parameter"), settings.goals
    outcomes = [output.column for output in outputs_of(measured) if output.level is None]
    outcomes += [each for each in goals if each in settings.derived]
    rows = measured.rows[parameters + outcomes]
    has_result = rows[outcomes].notna().any(axis=1).to_numpy()
    if not parameters or len(rows[has_result].drop_duplicates(parameters)) < LEAST_CONFIGURATIONS:
        raise GapMinerError(
            f"The study {name!r} has results for fewer than {LEAST_CONFIGURATIONS} "
            "configurations, so there is nothing to learn from it; name it once it has more."
        )
    known = np.flatnonzero(has_result)
    front = measured.front[sample_positions(len(measured.front), 100)]
    chosen = np.union1d(known[sample_positions(len(known), COPIED_ROWS)], front).astype(int)
    table = rows.iloc[chosen].reset_index(drop=True)
    entry = EarlierStudy(
        file="",
        rows=len(table),
        digest=table_digest(table),
        name=name,
        uid=snapshot.header.uid,
        parameters={each: settings.column(each).type for each in parameters},
        outcomes={each: goals[each].sign if each in goals else 0 for each in outcomes},
        objectives=tuple(each for each in goals if each in outcomes),
        units={each: unit for each, unit in settings.units.items() if each in parameters},
    )
    if name in held and held[name].model_copy(update={"file": ""}) == entry:
        return held[name]
    return entry.model_copy(update={"file": new.add(table)})


def _check(settings: Settings, entry: EarlierStudy) -> None:
    if not shared_parameters(settings, entry):
        raise GapMinerError(
            f"The study {entry.name!r} has no parameter in common with this one (it varies "
            f"{listing(entry.parameters)}); give those that are the same one name and one unit."
        )
    if not outcome_pairs(settings, entry):
        raise GapMinerError(
            f"The study {entry.name!r} has no outcome in common with this one (it measures "
            f"{listing(entry.outcomes)}); give the two one name, or each study a single goal."
        )
