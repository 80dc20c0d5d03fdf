"""From a snapshot to new proposed trials."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import (
    GapMinerError,
    SpaceExhaustedError,
    listing,
    numbered,
    unknown,
    whole_number,
)
from gapminer.compute.input_limits import BATCH
from gapminer.compute.progress import Progress
from gapminer.compute.propose import first_batch, strategies
from gapminer.compute.propose.failures import with_feasibility_model
from gapminer.compute.propose.problem import Problem
from gapminer.compute.propose.shared import with_shared_values
from gapminer.compute.propose.windows import windows_as_constraints
from gapminer.compute.surrogate.surrogate import Surrogate
from gapminer.compute.threads import one_thread
from gapminer.studies.search import training
from gapminer.studies.search.filling import FILL, Filling
from gapminer.studies.search.first_trials import first_trials
from gapminer.studies.search.focus_space import confined
from gapminer.studies.search.later_trials import later_trials
from gapminer.studies.search.offer import offer_of
from gapminer.studies.search.reasons import details_of
from gapminer.studies.setup.sharing import shared_parameters
from gapminer.studies.state.axes import codes_of, configurations
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.lists import as_stated
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.nones import from_program
from gapminer.studies.state.settings import as_typed
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.state.wild import tamed
from gapminer.studies.storage.records import Draft, Value

OWN = "own"  # the strategy of a configuration that a person made


def check_request(snapshot: Snapshot, count: int, strategy: str | Filling) -> None:
    BATCH.check(whole_number("The number of proposals", count, 1), "The batch")
    if not isinstance(strategy, Filling) and str(strategy) not in strategies.STRATEGIES:
        raise unknown("strategy", strategy, strategies.STRATEGIES)
    _check_parameters(snapshot)
    if isinstance(strategy, Filling):
        strategy.members(snapshot.measured)


def _check_parameters(snapshot: Snapshot) -> None:
    snapshot.header.require_open()
    if not snapshot.settings.names("parameter"):
        raise GapMinerError(
            f"The study {snapshot.header.name!r} has no parameter to vary; "
            "make a column a parameter, and give it a range if it is constant."
        )


def problem_of(
    snapshot: Snapshot, surrogate: Surrogate, focus: Focus, rng: np.random.Generator
) -> Problem:
    measured = snapshot.measured.believed
    spent = measured.codes_for([t.cells for t in snapshot.with_status("failed", "rejected")])
    left_out = codes_of(measured.space, measured.table[measured.excluded])
    # Inside a focus the front to beat is that of the rows in focus.
    trusted = tamed(measured)
    contends = trusted.contends & focus.mask(measured.rows)
    space = confined(measured, focus, rng)
    held = (
        i for i, axis in enumerate(space.axes) if axis.name not in (focus.columns or space.names)
    )
    unmeasured = measured.planned | measured.failed
    done = ~unmeasured if unmeasured.any() else slice(None)
    problem = Problem(
        space=space,
        measured=measured.codes[done],
        values=np.where(contends[:, None], trusted.values, np.nan)[done],
        pending=measured.codes_for([trial.cells for trial in snapshot.pending]),
        spent=np.concatenate([spent, left_out, measured.codes[measured.failed]]),
        objectives=measured.formulas.objectives,
        scale=snapshot.measured.scale if trusted is measured else trusted.scale,
        surrogate=surrogate,
        stage=training.error_and_stage(measured, surrogate)[1],
        outcome_constraints=measured.outcome_constraints,
        copied=tuple(index for index in held if space.axes[index].count == 1),
        weights=measured.settings.goal_weights,
    )
    return windows_as_constraints(problem)


def predictions(measured: Measured, surrogate: Surrogate, codes: Array) -> list[dict[str, Any]]:
    """For each configuration, the mean and spread of each objective and modelled outcome."""
    result: list[dict[str, Any]] = [{} for _ in codes]
    for name in dict.fromkeys(
        [*measured.settings.objectives, *surrogate.models, *measured.settings.derived]
    ):
        if len(codes) and surrogate.covers(formula := measured.formulas.column(name)):
            pairs = np.column_stack(surrogate.mean_and_std(formula, codes))
            for predicted, pair in zip(result, pairs, strict=True):
                if np.isfinite(pair).all():
                    predicted[name] = pair.tolist()
    return result


@one_thread()
def _drafts(measured: Measured, problem: Problem, codes: Array) -> list[Draft]:
    parts = (
        configurations(measured.space, codes),
        predictions(measured, problem.surrogate, codes),
        details_of(measured, problem, codes),
    )
    return [Draft(*draft) for draft in zip(*parts, strict=True)]


def _batch(
    snapshot: Snapshot,
    problem: Problem,
    count: int,
    strategy: str | Filling,
    same: Sequence[str],
    rng: np.random.Generator,
) -> tuple[Array, list[Draft]]:
    measured, shared = snapshot.measured.believed, [problem.space.positions[name] for name in same]
    if isinstance(strategy, Filling):
        fill = partial(strategy.pick, measured, rng=rng)
        codes = fill(with_shared_values(problem, shared, count, fill, rng), count)
        return codes, strategy.estimated(measured, codes, _drafts(measured, problem, codes))
    failed = measured.codes_for([trial.cells for trial in snapshot.with_status("failed")])
    failed = np.concatenate([measured.codes[measured.failed], failed])
    gaps = strategies.pure_gaps(problem, count, strategy, snapshot.settings.explore, rng)
    search = partial(strategies.propose, strategy=strategy, rng=rng)
    held = with_shared_values(with_feasibility_model(problem, failed), shared, count, search, rng)
    if strategy == "auto" and first_batch.is_due(problem):
        codes, marks = first_trials(snapshot, held, count, rng)
    elif strategy == "auto" and problem.can_predict:
        codes, marks = later_trials(snapshot, held, count, gaps, rng)
    else:
        codes = strategies.propose(held, count, strategy, rng, gaps)
        marks = [{}] * len(codes)
    pairs = zip(_drafts(measured, problem, codes), marks, strict=True)
    drafts = [replace(draft, details={**draft.details, **mark}) for draft, mark in pairs]
    drafts[count - gaps :] = [
        replace(draft, details={**draft.details, "explores": True})
        for draft in drafts[count - gaps :]
    ]
    return codes, drafts


def _search(
    snapshot: Snapshot,
    surrogate: Surrogate,
    count: int,
    strategy: str | Filling,
    focus: Focus,
    same: Sequence[str],
    rng: np.random.Generator,
) -> tuple[Problem, Array, list[Draft]]:
    whole = offer_of(snapshot)
    offer, focus = whole.narrowed(focus) if whole else (None, focus)
    problem = problem_of(snapshot, surrogate, focus, rng)
    if offer:
        space = as_stated(problem.space, snapshot.settings)
        problem = replace(problem, space=space, listed=offer.codes)
    try:
        codes, drafts = _batch(snapshot, problem, count, strategy, same, rng)
    except SpaceExhaustedError:
        if whole is None or (isinstance(strategy, Filling) and whole.left):
            raise
        raise whole.used_up() from None
    return problem, codes, offer.labelled(codes, drafts) if offer else drafts


def propose(
    handle: Handle,
    count: int,
    strategy: str | Filling,
    focus: Focus,
    progress: Progress,
    same: Sequence[str] | None = None,
) -> Sequence[int]:
    """`same` overrules the study's own parameters that have one value for a whole batch."""
    while True:
        snapshot = handle.snapshot()
        spelled = as_typed(snapshot.settings).spelled
        focus = focus.spelled(spelled)
        if isinstance(strategy, Filling):
            strategy = replace(strategy, column=spelled(strategy.column))
        check_request(snapshot, count, strategy)
        settings = snapshot.settings
        shared = settings.same if same is None else shared_parameters(settings, same)
        surrogate = training.train(snapshot, lambda name: progress.step(f"Learning {name}"))
        progress.step("Searching")
        rng = np.random.default_rng([snapshot.settings.seed, snapshot.header.next_id])
        problem, codes, drafts = _search(snapshot, surrogate, count, strategy, focus, shared, rng)
        progress.step("Saving")
        name = FILL if isinstance(strategy, Filling) else strategy
        store = partial(_store, handle, snapshot, problem, codes, drafts, name)
        if (numbers := handle.change(store)) is not None:
            return numbers


def _store(
    handle: Handle,
    searched: Snapshot,
    problem: Problem,
    codes: Array,
    drafts: Sequence[Draft],
    strategy: str,
    latest: Snapshot,
) -> range | None:
    """None if someone has meanwhile proposed or imported the same, or changed the space."""
    if latest.header.settings != searched.header.settings or latest.imports != searched.imports:
        return None
    newer = [trial.cells for trial in latest.trials if trial.id not in searched.by_id]
    taken = problem.space.keys(searched.measured.codes_for(newer))
    if np.isin(problem.space.keys(codes), taken).any():
        return None
    with handle.writing() as transaction:
        transaction.require_revision(latest.header)
        numbers = transaction.add_trials(drafts, strategy, handle.user)
        transaction.journal.note(handle.user, f"proposed {numbered('trial', numbers)}")
        return numbers


def objection(measured: Measured, cells: Mapping[str, Value]) -> str | None:
    """Why this configuration may not be tried, if there is a reason."""
    space, codes = measured.space, measured.codes_for([cells])
    facts = zip(space.axes, codes.T, space.applies(codes)[0], space.expected(codes)[0], strict=True)
    for axis, code, applies, expected in facts:
        leader, value = measured.settings.follows.get(axis.name), cells.get(axis.name)
        if not applies or (leader and np.isnan(expected)):
            continue
        if leader:
            fixed = axis.value_of(expected)
            if value not in (None, fixed):
                return f"{leader} {cells[leader]!r} comes with {axis.name} {fixed!r}, not {value!r}"
            value = fixed
        if value is None:
            return f"it has no value for {axis.name!r}"
        if not axis.allows(code)[0]:
            return f"{value!r} is not an allowed value of {axis.name!r}"
    broken = np.flatnonzero(space.violations(codes)[0])
    return (
        f"it breaks {listing(space.constraints[i].text for i in broken)}" if len(broken) else None
    )


def add(handle: Handle, given: Mapping[str, Any], replacing: int | None = None) -> int:
    """Propose a person's own configuration. It may repeat a measured one, but no pending one."""
    snapshot = handle.snapshot()
    _check_parameters(snapshot)
    measured, settings = snapshot.measured, snapshot.settings
    given = as_typed(settings).keyed(given)
    for name in given.keys() - set(measured.space.names):
        raise unknown("parameter", name, measured.space.names)
    cells = {
        name: from_program(given.get(name, np.nan), settings.column(name))
        for name in measured.space.names
    }
    if reason := objection(measured, cells):
        raise GapMinerError(f"This configuration cannot be proposed: {reason}; change it.")
    codes = measured.space.applied(measured.codes_for([cells]))
    surrogate = training.ready_surrogate(snapshot) or Surrogate(measured.space, {})
    problem = problem_of(snapshot, surrogate, Focus(), np.random.default_rng(0))
    drafts = _drafts(measured, problem, codes)
    own, offer = drafts[0].cells.items(), offer_of(snapshot)
    drafts = offer.labelled(codes, drafts) if offer else drafts

    def store(latest: Snapshot) -> int:
        same = [t.id for t in latest.pending if own <= t.cells.items()]
        with handle.writing() as transaction:
            transaction.require_revision(latest.header)
            number = same[0] if same else transaction.add_trials(drafts, OWN, handle.user)[0]
            if not same:
                transaction.journal.note(handle.user, f"added trial {number}")
            if (
                replacing not in (None, number)
                and transaction.trial(replacing).status == "proposed"
            ):
                transaction.finish_trial(
                    replacing, "rejected", reason=f"Edited into trial {number}."
                )
            return number

    return handle.change(store)
