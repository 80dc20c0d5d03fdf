"""An evaluator may know a column by a name that it had before, or by another spelling."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from gapminer.compute.errors import GapMinerError
from gapminer.compute.names import Names
from gapminer.studies.storage.former_names import present_names, with_keys
from gapminer.studies.storage.records import Value
from gapminer.studies.trials.evaluators.base import Attempt, Evaluator, Result
from gapminer.studies.trials.evaluators.parameters import Parameters

Former = Mapping[str, Sequence[str]]


def under_every_name(attempt: Attempt) -> dict[str, Value]:
    """For a program that gets the parameters as JSON."""
    values, renames = attempt.parameters, present_names(attempt.former_names)
    return {**values, **{old: values[name] for old, name in renames.items() if name in values}}


def _its_names(evaluator: Evaluator, names: Iterable[str], former: Former) -> dict[str, str]:
    """By column, where the evaluator says which names it knows."""
    if (known := evaluator.known_columns()) is None:
        return {}
    found = Names(names, present_names(former)).among(known, strict=False)
    return {ours: theirs for theirs, ours in found.items()}


def check(
    evaluator: Evaluator, parameters: Sequence[str], outcomes: Sequence[str], former: Former
) -> None:
    def under(names: Mapping[str, str]) -> None:
        evaluator.check([names.get(n, n) for n in parameters], [names.get(n, n) for n in outcomes])

    try:
        under(_its_names(evaluator, [*parameters, *outcomes], former))
    except GapMinerError as refusal:
        if not former or evaluator.known_columns() is not None:
            raise
        try:
            under({name: names[0] for name, names in former.items()})
        except GapMinerError:
            raise refusal from None


def evaluate(evaluator: Evaluator, attempt: Attempt) -> Result:
    former = attempt.former_names
    if its := _its_names(evaluator, [*attempt.parameters, *attempt.outcomes], former):
        parameters = with_keys(attempt.parameters, its)
        outcomes = [its.get(name, name) for name in attempt.outcomes]
        result = evaluator.evaluate(replace(attempt, parameters=parameters, outcomes=outcomes))
        ours = {theirs: name for name, theirs in its.items()}
        return (
            replace(result, outcomes=with_keys(result.outcomes, ours))
            if isinstance(result, Result)
            else result
        )
    if former:
        attempt = replace(attempt, parameters=Parameters(attempt.parameters, present_names(former)))
    return evaluator.evaluate(attempt)


def renaming_hint(failure: str, former: Former) -> str:
    """For a failure that names a renamed column, as `simulate(**parameters)` would give."""
    for old, name in present_names(former).items():
        if repr(old) in failure or repr(name) in failure:
            return f" (The column {old!r} has been renamed to {name!r}.)"
    return ""
