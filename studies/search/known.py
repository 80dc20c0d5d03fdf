"""A study's descriptors and earlier studies, as its models and its first batch take them."""

from functools import partial

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError
from gapminer.compute.knowledge.borrowing import Advice
from gapminer.compute.knowledge.informed import Source
from gapminer.compute.knowledge.summary import EarlierRows, Summary, summarised
from gapminer.compute.space.axis import Axis
from gapminer.compute.space.kinds import list_kind, range_kind
from gapminer.compute.space.space import Space
from gapminer.studies.state.axes import axis_codes, levels_of
from gapminer.studies.state.cells import as_text, conform, finite_numbers, type_of
from gapminer.studies.state.earlier import outcome_pairs, shared_parameters
from gapminer.studies.state.outputs import Output
from gapminer.studies.state.settings import Column, EarlierStudy
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.cache import Recent, digest_of

_SUMMARIES: Recent[tuple[Summary | None]] = Recent(16)
_DECADES = 100  # Positive numbers that differ by more than this factor get a log scale.


def facts_of(snapshot: Snapshot, output: Output) -> list[object]:
    """All of this that the model of `output` depends on, under names that no rename changes."""
    settings, facts = snapshot.settings, _descriptor_facts(snapshot)
    if output.level is None:
        if output.column in settings.noise:
            facts.append(("noise", settings.noise[output.column]))
        for earlier in settings.learn_from:
            if pair := outcome_pairs(settings, earlier).get(output.column):
                facts.append((earlier.name, earlier.digest, pair, _shared_facts(snapshot, earlier)))
    return facts


def _descriptor_facts(snapshot: Snapshot) -> list[object]:
    first, described = snapshot.settings.first_names, snapshot.settings.described
    return [(first.get(name, name), each.digest) for name, each in described.items()]


def _shared_facts(snapshot: Snapshot, earlier: EarlierStudy) -> list[tuple[str, str]]:
    first, shared = snapshot.settings.first_names, shared_parameters(snapshot.settings, earlier)
    return [(first.get(ours, ours), theirs) for ours, theirs in shared.items()]


def descriptors_for(snapshot: Snapshot, space: Space) -> dict[str, Array]:
    """By category, a row for each level of its axis. That of a level without one is blank."""
    result = {}
    for name, entry in snapshot.settings.described.items():
        if name in space.positions:
            numbers = snapshot.attached(entry).iloc[:, 1:].to_numpy(float)
            rows = {level: row for row, level in enumerate(entry.levels)}
            order = [rows.get(level, -1) for level in space.axes[space.positions[name]].levels]
            result[name] = np.vstack([numbers, np.full(numbers.shape[1], np.nan)])[order]
    return result


def sources_for(snapshot: Snapshot, outcome: str) -> list[Source]:
    """The earlier studies that have something to say of this outcome."""
    sources = []
    for earlier in snapshot.settings.learn_from:
        pair = outcome_pairs(snapshot.settings, earlier).get(outcome)
        if pair and (summary := _summary(snapshot, earlier, pair.theirs)):
            sources.append(Source(earlier.name, summary, pair.lean))
    return sources


def _summary(snapshot: Snapshot, earlier: EarlierStudy, theirs: str) -> Summary | None:
    space, cache, seed = snapshot.measured.space, snapshot.home.cache, snapshot.settings.seed
    scales = [(axis.name, axis.kind, axis.span, axis.levels) for axis in space.axes]
    facts = (_shared_facts(snapshot, earlier), _descriptor_facts(snapshot))
    key = digest_of(earlier.digest, theirs, scales, seed, facts)

    def make() -> tuple[Summary | None]:
        if (entry := cache.get(stored := f"earlier-{snapshot.header.uid}-{key}")) is None:
            rows = _rows(snapshot, earlier, theirs)
            entry = (rows and summarised(rows, space, descriptors_for(snapshot, space), seed),)
            cache.put(stored, entry)
        return entry

    return _SUMMARIES.get(key, make)[0]


def _rows(snapshot: Snapshot, earlier: EarlierStudy, outcome: str) -> EarlierRows | None:
    table, ours = snapshot.attached(earlier), snapshot.measured.space
    values = Output(outcome).values(table)
    table, values = table[~np.isnan(values)], values[~np.isnan(values)]
    shared = {
        theirs: name for name, theirs in shared_parameters(snapshot.settings, earlier).items()
    }
    axes, codes = [], []
    for theirs in earlier.parameters:
        cells, like = table[theirs], None
        if theirs in shared:
            like = ours.axes[ours.positions[shared[theirs]]]
            cells = _as_ours(cells, snapshot.settings.column(like.name), like)
        if len(levels_of(cells)) > 1:  # A line break keeps its own names apart from ours.
            axes.append(_axis(like.name if like else f"\n{theirs}", cells, like))
            codes.append(axis_codes(axes[-1], cells))
    if not axes:
        return None
    space = Space(tuple(axes))
    return EarlierRows(space, np.column_stack(codes), values, descriptors_for(snapshot, space))


def _as_ours(cells: pd.Series, column: Column, axis: Axis) -> pd.Series:
    """With our type, and our spelling of levels that differ in case alone."""
    try:
        cells = conform(cells.to_frame(column.name), [column])[column.name]
        if column.has_none:
            type(axis).from_column(column, levels_of(cells))
    except (GapMinerError, ValueError):  # Words, where we have numbers or None.
        return pd.Series(np.nan, cells.index)
    if column.type != "text":
        return cells
    spellings = {as_text(level).casefold(): level for level in axis.levels}
    others = set(levels_of(cells)).difference(axis.levels)
    return cells.replace({v: spellings[v.casefold()] for v in others if v.casefold() in spellings})


def _axis(name: str, cells: pd.Series, like: Axis | None) -> Axis:
    """Scaled by the earlier study's own values. `like` is ours, if we have the parameter too."""
    bare = Column(name=name, type=type_of(cells), role="parameter")
    if like.is_ordered if like else bare.type == "number":
        numbers = finite_numbers(cells)
        low, high = np.nanmin(numbers), np.nanmax(numbers)
        log = like.is_log if like and like.is_range else high / _DECADES > low
        return range_kind(log=bool(log and low > 0)).from_column(bare, numbers)
    kind = type(like) if like else list_kind(ordered=False)
    return kind.from_column(bare, [*levels_of(cells), *(like.levels if like else ())])


def advisers_of(snapshot: Snapshot) -> list[Advice]:
    """For goals with a direction. A study whose own is in doubt advises both of its ends."""
    settings, terms = snapshot.settings, dict[str, list[tuple[float, Source]]]()
    for (name, goal), weight in zip(settings.goals.items(), settings.goal_weights, strict=True):
        for source in sources_for(snapshot, name) if goal.sign else ():
            terms.setdefault(source.name, []).append((goal.sign * weight, source))
    return [
        partial(_score, parts, guess)
        for parts in terms.values()
        for guess in ((1,) if all(source.lean for _, source in parts) else (1, -1))
    ]


def _score(parts: list[tuple[float, Source]], guess: int, unit: Array) -> Array:
    return np.sum([w * (each.lean or guess) * each.summary(unit) for w, each in parts], axis=0)
