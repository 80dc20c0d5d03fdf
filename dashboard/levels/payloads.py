"""What the browser draws the Levels page from."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from itertools import accumulate
from typing import Any

from gapminer.compute.errors import counted
from gapminer.compute.levels.figures import QUANTILES, Figures
from gapminer.dashboard.filters import filter_text
from gapminer.studies.state.focus import Focus
from gapminer.studies.storage.cache import Recent, digest_of
from gapminer.studies.views.bands import band_of
from gapminer.studies.views.levels.configurations import best_of, gaps_of
from gapminer.studies.views.levels.state import MOST_PARAMETERS, Group, LevelsState
from gapminer.studies.views.trials.names import ShortNames

Payload = dict[str, Any]
_STEPS: Recent[Payload] = Recent(2000)


def _figures(figures: Figures) -> Payload:
    numbers = [*figures.quantiles.tolist(), figures.mean, figures.std]
    named = zip([*QUANTILES, "mean", "std"], numbers, strict=True)
    return {"count": figures.count} | {name: x for name, x in named if math.isfinite(x)}


def _bar(bar: Figures) -> Payload:
    return _figures(bar) | {"outline": (bar.outline * 99).round().astype(int).tolist()}


def _group(state: LevelsState, group: Group) -> Payload:
    column = group.column
    return {
        "name": column.name,
        "label": state.snapshot.settings.label(column.name),
        "part": column.part,
        "effect": group.effect,
        "levels": [
            {"label": level.label, "members": level.members, "kept": bool(kept), **_bar(bar)}
            for level, kept, bar in zip(column.levels, group.kept, group.bars, strict=False)
        ],
    }


def _change(state: LevelsState, name: str, before: Focus, after: Focus) -> str:
    if name not in after.filtered:
        return f"any {name}"
    column = next((each for each in state.explorer.partitions if each.name == name), None)
    was, now = (column.kept_by(each) if column else None for each in (before, after))
    if column is None or was is None or now is None:
        return filter_text(after, name)
    if now.sum() == 1:
        return f"{name}: only {column.levels[now.argmax()].label}"
    if (was != now).sum() != 1:
        return filter_text(after, name)
    level = (was != now).argmax()
    return f"{name}: {'with' if now[level] else 'without'} {column.levels[level].label}"


def _step_title(state: LevelsState, earlier: Sequence[Focus], step: Focus) -> str:
    if step in earlier:
        return f"Back to step {earlier.index(step) + 1}"
    before = earlier[-1] if earlier else Focus()
    names = sorted(n for n in before.filtered | step.filtered if before.on(n) != step.on(n))
    return "; ".join(_change(state, name, before, step) for name in names) or "No filter"


def _trail(state: LevelsState) -> list[Payload]:
    """A step is worked out once, since a click only adds one."""
    trail = state.view.trail

    def line(index: int) -> Payload:
        title = _step_title(state, trail[:index], trail[index])
        return {"title": title, **_figures(state.figures_at(trail[index]))}

    texts = [step.model_dump_json() for step in trail]
    keys = accumulate(texts, digest_of, initial=digest_of(state.key, state.focus.rows))
    return [_STEPS.get(key, partial(line, index)) for index, key in enumerate([*keys][1:])]


def _count(state: LevelsState) -> str:
    total, known = state.snapshot.row_count, len(state.explorer.index.values)
    text = f"{state.whole.count:,} of {counted(known, 'row')} kept"
    if known < total:
        text += f"; {total - known:,} more have no {state.target}"
    if len(state.snapshot.measured.space.axes) > MOST_PARAMETERS:
        text += f"; the first {MOST_PARAMETERS} parameters are shown"
    return f"{text}."


def summary_payload(state: LevelsState) -> Payload:
    if state.obstacle:
        return {"obstacle": state.obstacle}
    values = state.explorer.index.values
    if not len(values):
        return {"obstacle": f"No row has a value of {state.target}; choose another result."}
    return {
        "target": state.snapshot.settings.label(state.target),
        "percent": state.snapshot.settings.is_percent(state.target),
        "aim": state.aim,
        "band": (band := band_of(state.snapshot.settings, state.target)) and asdict(band),
        "parameters": state.snapshot.settings.names("parameter"),
        "axis": {
            "log": state.stretch.log,
            "knee": state.stretch.knee,
            "ends": values[[0, -1]].tolist(),
        },
        "whole": _bar(state.whole),
        "groups": [_group(state, group) for group in state.groups],
        "suggestions": [[each.group, each.level] for each in state.suggestions],
        "trail": _trail(state),
        "count": _count(state),
    }


def best_payload(state: LevelsState) -> Payload:
    best, settings = best_of(state), state.snapshot.settings
    names = list(best[0].cells) if best else []
    return {
        "columns": [settings.label(name) for name in names],
        "short": [*map(ShortNames(settings), names)],
        "rows": [
            {"cells": [settings.shown(*each) for each in c.cells.items()], **_figures(c.figures)}
            for c in best
        ],
    }


def untried_payload(state: LevelsState) -> Payload:
    gaps = gaps_of(state)
    possible = f"{gaps.possible:,}" if gaps.possible < 10**12 else "over a trillion"
    return {
        "summary": f"Of the combinations of kept levels, {gaps.tried:,} of {possible} were tried.",
        "complete": gaps.tried == gaps.possible,
        "rows": [
            {
                "levels": [*each.labels.items()],
                "focus": each.focus.only(each.focus.filtered).model_dump(mode="json"),
            }
            for each in gaps.listed
        ],
    }
