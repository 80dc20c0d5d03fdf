"""Studies to and from Optuna, which has to be installed for this alone."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any, Unpack

import pandas as pd

from gapminer.compute.errors import GapMinerError, listing, unknown
from gapminer.compute.goals import DIRECTIONS
from gapminer.compute.input_limits import LEVELS
from gapminer.compute.space.kinds import range_kind
from gapminer.compute.space.lists import SetAxis
from gapminer.studies.catalog import create_from
from gapminer.studies.naming import check_name
from gapminer.studies.setup.configure import ROLE_KEYWORDS, Changes, tidied
from gapminer.studies.setup.trackers.runs import Runs
from gapminer.studies.state.cells import as_text
from gapminer.studies.storage.home import Home, Location
from gapminer.studies.storage.records import PENDING
from gapminer.studies.study import Study
from gapminer.studies.tables.reader import read
from gapminer.studies.trials.entries import Recorded
from gapminer.studies.trials.rounding import same

_ORIGIN = "gapminer_trial"  # the user attribute of a trial that was sent: "<study's uid>:<number>"
_NUMBER, _STATE = "optuna_number", "optuna_state"


def _optuna() -> ModuleType:
    try:
        import optuna
    except ImportError:
        raise GapMinerError("This needs Optuna; install it with 'pip install optuna'.") from None
    return optuna


def load(storage: str, name: str | None) -> Any:
    """The Optuna study at a database URL. Without a name, the only one there."""
    optuna = _optuna()
    try:
        # Optuna would make tables in any database, or a new file for a mistyped path.
        opened = optuna.storages.RDBStorage(_existing(storage), skip_table_creation=True)
        names = optuna.get_all_study_names(opened)
    except GapMinerError:
        raise
    except Exception as error:  # Each database driver has errors of its own.
        raise GapMinerError(
            f"Optuna cannot open that storage ({type(error).__name__}); "
            "give the URL of its database, such as sqlite:///optuna.db."
        ) from None
    if name is None and len(names) != 1:
        raise GapMinerError(
            f"That storage holds the studies {listing(names) or 'of none'}; name one."
        )
    if name is not None and name not in names:
        raise unknown("Optuna study", name, names)
    return optuna.load_study(study_name=name or names[0], storage=opened)


def _existing(storage: str) -> str:
    file = storage.removeprefix("sqlite:///")
    if "://" in file:
        return storage
    if not Path(file).is_file():
        raise GapMinerError(f"There is no file {file!r}; check its name and folder.")
    return f"sqlite:///{file}"


def _checked(given: object) -> Any:
    if not isinstance(given, _optuna().Study):
        raise GapMinerError(
            f"A {type(given).__name__} is no Optuna study; pass what optuna.load_study returns."
        )
    return given


def _objective_names(source: Any) -> list[str]:
    count = len(source.directions)
    return source.metric_names or (
        ["value"] if count == 1 else [f"values_{i}" for i in range(count)]
    )


def _distributions(source: Any) -> dict[str, Any]:
    """Each parameter's newest."""
    trials = source.get_trials(deepcopy=False)
    return {name: each for trial in trials for name, each in trial.distributions.items()}


def _is_plain(choices: tuple[Any, ...]) -> bool:
    kinds = {float if type(choice) is int else type(choice) for choice in choices}
    return kinds in ({float}, {bool})


def _level(value: Any, distribution: Any) -> Any:
    """Choices of several types, or with None among them, are kept as text."""
    choices = getattr(distribution, "choices", None)
    return value if choices is None or _is_plain(choices) else as_text(value).strip() or "''"


def _allowed(distribution: Any) -> tuple[Any, str | None]:
    """As `space` and `kinds` take it."""
    if hasattr(distribution, "choices"):
        return [_level(choice, distribution) for choice in distribution.choices], None
    low, high, step = distribution.low, distribution.high, distribution.step
    whole = isinstance(distribution, _optuna().distributions.IntDistribution)
    count = round((high - low) / step) + 1 if step else 0
    if step and not (whole and step == 1) and count <= LEVELS.value:
        steps = [low + index * step for index in range(count)]
        return (steps if whole else [float(f"{value:.12g}") for value in steps]), SetAxis.kind
    if step and not (whole and step == 1):
        return (low, high, step), None
    return (low, high), range_kind(whole=whole, log=distribution.log).kind


def _cells(trial: Any, objectives: list[str]) -> dict[str, Any]:
    parameters = {
        name: _level(value, trial.distributions[name]) for name, value in trial.params.items()
    }
    for name, distribution in trial.distributions.items():
        if isinstance(getattr(distribution, "step", None), float):
            parameters[name] = float(f"{parameters[name]:.12g}")
    return parameters | dict(zip(objectives, trial.values or (), strict=False))


def _limits(trial: Any) -> dict[str, float]:
    given = getattr(trial, "constraints", None) or trial.system_attrs.get("constraints") or {}
    pairs = given.items() if isinstance(given, Mapping) else enumerate(given)
    return {f"constraint_{name}": value for name, value in pairs}


def from_optuna(
    source: Any,
    name: str | None = None,
    *,
    home: Home | Location | None = None,
    **settings: Unpack[Changes],
) -> Study:
    """Make a study from an `optuna.Study`, with its ranges, directions and constraints.

    Trials that are not complete are imported as excluded rows. `settings` are those of
    `create_study`, and overrule what Optuna says.
    """
    source, place, asked = _checked(source), Home.of(home, lazy=True), tidied(settings)
    check_name(place, name := name or source.study_name)
    trials = [trial for trial in source.get_trials(deepcopy=False) if trial.params]
    objectives, distributions = _objective_names(source), _distributions(source)
    if not trials:
        raise GapMinerError(
            f"The Optuna study {source.study_name!r} has no trial to take ranges from; run one."
        )
    if shared := {*objectives, _NUMBER, _STATE} & distributions.keys():
        raise GapMinerError(
            f"{listing(shared)} names both a parameter and a result; use set_metric_names."
        )
    rows = [
        {_NUMBER: t.number, **_cells(t, objectives), **_limits(t), _STATE: t.state.name}
        for t in trials
    ]
    limits = list(dict.fromkeys(limit for trial in trials for limit in _limits(trial)))
    columns = [_NUMBER, *distributions, *objectives, *limits, _STATE]
    reading = replace(read(pd.DataFrame(rows, columns=columns)), format="Optuna study")
    unfinished = (reading.table[_STATE] != "COMPLETE").to_numpy()
    remark = f"{unfinished.sum():,} of its trials did not complete" * bool(unfinished.any())
    roles = dict.fromkeys([_NUMBER, _STATE], "bookkeeping")
    roles |= dict.fromkeys([*objectives, *limits], "outcome")

    placed = {column for keyword in ROLE_KEYWORDS for column in asked.get(keyword, ())}
    allowed = {n: _allowed(each) for n, each in distributions.items() if n not in placed}
    space = {n: values for n, (values, _) in allowed.items()} | asked.get("space", {})
    kinds = {n: k for n, (_, k) in allowed.items() if k and n not in asked.get("space", ())}
    changes: dict[str, Any] = {"constraints": [f"`{limit}` <= 0" for limit in limits]}
    if not asked.keys() & {*DIRECTIONS, "goals"}:
        directions = (direction.name.lower() for direction in source.directions)
        changes["goals"] = dict(zip(objectives, directions, strict=True))
    changes |= asked | {"space": space, "kinds": kinds | asked.get("kinds", {})}
    runs = Runs(reading, unfinished, "Optuna", roles, remark)
    return create_from(place, name, runs, f"the Optuna study {source.study_name}", changes)


def _sent(study: Study, target: Any) -> dict[int, Any]:
    """Optuna's newest trial for each of this study's that was sent to it."""
    marks = ((str(t.user_attrs.get(_ORIGIN, "")), t) for t in target.get_trials(deepcopy=False))
    start = f"{study.handle.uid}:"
    return {int(mark.removeprefix(start)): t for mark, t in marks if mark.startswith(start)}


def send_to_optuna(study: Study, target: Any) -> list[int]:
    """Queue the proposals that wait in an `optuna.Study`, once each, and return their numbers."""
    sent, distributions = _sent(study, _checked(target)), _distributions(target)
    settings = study.settings
    names = {
        name: _their_name([*settings.former_names.get(name, ()), name], distributions)
        for name in settings.names("parameter")
    }
    waiting = [t for t in study.handle.snapshot().with_status("proposed") if t.id not in sent]
    queued = {
        trial.id: {
            theirs: _their_value(theirs, trial.cells[ours], distributions.get(theirs))
            for ours, theirs in names.items()
            if trial.cells.get(ours) is not None
        }
        for trial in waiting
    }
    for number, parameters in queued.items():
        target.enqueue_trial(parameters, user_attrs={_ORIGIN: f"{study.handle.uid}:{number}"})
    return list(queued)


def _their_name(spellings: list[str], distributions: Mapping[str, Any]) -> str:
    """A study that was made from Optuna's CSV has the prefix. The present name comes last."""
    options = [each for name in spellings for each in (name, name.removeprefix("params_"))]
    theirs = next((each for each in options if each in distributions), options[-1])
    if distributions and theirs not in distributions:
        raise unknown("parameter in that Optuna study called", theirs, distributions)
    return theirs


def _their_value(name: str, value: Any, distribution: Any) -> Any:
    if not hasattr(distribution, "choices"):
        whole = isinstance(distribution, _optuna().distributions.IntDistribution)
        return round(value) if whole else value
    for choice in distribution.choices:
        if same(_level(choice, distribution), value) or as_text(choice) == as_text(value):
            return choice
    raise GapMinerError(
        f"Optuna has no choice {value!r} for {name!r}; reject that proposal, and allow only "
        f"{listing(distribution.choices)}."
    )


def fetch_from_optuna(study: Study, source: Any) -> Recorded:
    """Record what became of the proposals that `send_to_optuna` queued in an `optuna.Study`."""
    sent, objectives = _sent(study, _checked(source)), _objective_names(source)
    known = [*study.settings.present_names, *study.settings.names()]
    ours = {name.removeprefix("params_").removeprefix("values_"): name for name in known}
    ours |= {name: name for name in known}
    waiting = [t.id for t in study.handle.snapshot().with_status(*PENDING) if t.id in sent]
    rows, failed = [], []
    for number in waiting:
        trial = sent[number]
        if trial.state.name == "COMPLETE":
            cells = _cells(trial, objectives) | _limits(trial)
            rows.append({"trial": number} | {ours.get(n, n): cell for n, cell in cells.items()})
        elif trial.state.is_finished():
            failed.append(number)
    recorded = study.record(rows) if rows else Recorded()
    for number in failed:
        trial = sent[number]
        study.fail(number, f"Optuna's trial {trial.number} ended as {trial.state.name}.")
    if failed:
        recorded.failed += failed
    return recorded
