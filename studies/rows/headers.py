"""The headers of a table that is to join a study, as the study's columns."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from gapminer.compute.errors import GapMinerError
from gapminer.compute.names import Names, look_of
from gapminer.studies.setup.trackers.runs import Runs
from gapminer.studies.state.settings import ESTIMATES, TRIAL, TRIAL_FACTS, Settings
from gapminer.studies.storage.former_names import with_keys
from gapminer.studies.tables.units import unit_in_name

_MOST_NOTED = 8


def worked_out(headers: Iterable[str], settings: Settings) -> list[str]:
    """Those that a study writes into its sheets, and never reads back."""
    given = list(headers)

    def spellings(names: Iterable[str]) -> set[str]:
        return {each for name in names for each in (name, *settings.former_names.get(name, ()))}

    estimated = spellings([*settings.objectives, *settings.names("outcome")])
    computed = spellings(settings.derived) | {n + end for n in estimated for end in ESTIMATES}
    if {TRIAL, *TRIAL_FACTS} <= {*given}:  # An export of the trials has come back.
        computed |= {*TRIAL_FACTS, *(f"{TRIAL}_{fact}" for fact in TRIAL_FACTS)}
    looks, own = {look_of(name).casefold() for name in computed}, set(settings.names())
    return [name for name in given if name not in own and look_of(name).casefold() in looks]


def matched(headers: Iterable[str], settings: Settings) -> dict[str, str]:
    """The column for each header that spells it otherwise, or has a name that it had before."""
    given, columns, former = list(headers), settings.names(), settings.present_names
    computed = set(worked_out(given, settings))
    folded = {name.casefold() for name in columns}
    wanted = [h for h in given if h not in computed or h in former or h.casefold() in folded]
    found = Names([*columns, TRIAL], settings.aliases).among(wanted)
    for old in given:
        if former.get(old) in columns and old not in (*found, *computed, TRIAL):
            raise GapMinerError(
                f"The rows have {former[old]!r} twice, once under its former name {old!r}; "
                "keep one of the two."
            )
    return found


def unit_of_former_name(name: str, settings: Settings) -> str:
    """The numbers of 'wait (s)' are still seconds once it is called 'wait'."""
    former = settings.former_names.get(name, ())
    if not former or unit_in_name(name):
        return ""
    return next(filter(None, map(unit_in_name, reversed(former))), "")


def with_headers(runs: Runs, renames: Mapping[str, str]) -> Runs:
    reading = runs.reading
    parts = {
        part: with_keys(getattr(reading, part), renames)
        for part in ("units", "nones", "signed", "failures")
    }
    reading = replace(reading, table=reading.table.rename(columns=renames), **parts)  # type: ignore[arg-type]
    return replace(runs, reading=reading, roles=with_keys(runs.roles, renames))


def header_notes(renames: Mapping[str, str]) -> list[str]:
    """Where more than the look differs."""
    pairs = [
        f"{header!r} as {name!r}"
        for header, name in renames.items()
        if look_of(header).casefold() != look_of(name).casefold()
    ]
    more = f" and {len(pairs) - _MOST_NOTED:,} more" * (len(pairs) > _MOST_NOTED)
    return [f"Read the column {', '.join(pairs[:_MOST_NOTED])}{more}."] * bool(pairs)
