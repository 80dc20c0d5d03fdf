"""Why a configuration is worth trying: the figures, and the line that says it."""

from collections.abc import Callable, Mapping
from typing import Any, Literal

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.gaps.measure import nearest, on_rim, usual_spacing
from gapminer.compute.propose.acquisition import expected_hypervolume_improvement
from gapminer.compute.propose.problem import Problem
from gapminer.compute.propose.windows import chance_inside
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.numerals import shown
from gapminer.studies.storage.records import Value

_COMPARED_ROWS = 50_000
_NAMED_DIFFERENCES = 2
_NOTABLE_GAIN = 0.0005  # of the present hypervolume
_WIDE_GAP = 1.5  # times the usual distance between neighbouring rows

Outlook = Literal["likely", "possible", "unlikely"]  # that a trial beats the best so far
_OUTLOOKS = {
    "likely": "Expected to beat the best.",
    "possible": "Could beat the best.",
    "unlikely": "Unlikely to beat the best, but teaches the model.",
}


def details_of(measured: Measured, problem: Problem, codes: Array) -> list[dict[str, Any]]:
    """Distances are in the unit cube, where each parameter's range is 1."""
    details: list[dict[str, Any]] = [{} for _ in codes]
    unit, tried = problem.space.encode(codes), problem.tried_points
    if len(tried):
        spacing = usual_spacing(tried)
        for detail, gap, rim in zip(
            details, nearest(tried, unit)[0], on_rim(tried, unit), strict=True
        ):
            detail |= {"gap": float(gap), "rim": bool(rim), "spacing": spacing}
            detail |= {"subspace": True} if problem.copied else {}
    if problem.can_predict and measured.has_windows and problem.modelled_constraints:
        for detail, chance in zip(details, chance_inside(problem, codes), strict=True):
            detail["inside"] = float(chance)
    # Until a row is inside the windows, there is next to nothing for a gain to be a share of.
    comparable = measured.hypervolume and (not measured.has_windows or measured.on_spec.any())
    if problem.can_predict and problem.objectives and comparable:
        for detail, gain in zip(
            details, expected_hypervolume_improvement(problem, codes), strict=True
        ):
            detail["gain"] = float(np.nan_to_num(gain)) / measured.hypervolume
    rows = sample_positions(len(measured.rows), _COMPARED_ROWS, measured.front)
    rows = rows[~measured.planned[rows]]
    if len(rows):
        closest = rows[nearest(problem.space.encode(measured.codes[rows]), unit)[1]]
        for detail, own, row in zip(details, codes, closest, strict=True):
            detail["nearest"] = int(measured.rows.index[row])
            detail["differs"], detail["differences"] = _differences(
                measured, measured.codes[row], own
            )
    return details


def _differences(measured: Measured, before: Array, after: Array) -> tuple[list[Any], int]:
    """The largest few as [name, from, to], and how many there are."""
    moves = []
    for axis, old, new in zip(measured.space.axes, before, after, strict=True):
        if old != new and not np.isnan([old, new]).all():
            size = np.ptp(axis.to_unit(np.array([old, new]))) if axis.is_ordered else 1.0
            moves.append((np.nan_to_num(size), [axis.name, axis.value_of(old), axis.value_of(new)]))
    moves.sort(key=lambda move: -move[0])
    return [move for _, move in moves[:_NAMED_DIFFERENCES]], len(moves)


def _purpose(details: Mapping[str, Any], outlook: Outlook | None) -> str:
    if details.get("earlier"):
        return "Promising by an earlier study."
    if details.get("design"):
        return "Part of an even spread over the settings, until there is a model."
    if "checks" in details:
        return f"Checks row {details['checks']}, whose result looks like a slipped decimal point."
    if details.get("explores"):
        return "Explores where nothing has been tried."
    if "inside" in details:
        chance = f"{details['inside']:.0%}".replace("100%", "over 99%")
        return f"Chance to meet every window: {'under 1%' if chance == '0%' else chance}."
    if outlook is None and "gain" in details:
        outlook = "possible" if details["gain"] >= _NOTABLE_GAIN else "unlikely"
    return _OUTLOOKS[outlook] if outlook else ""


def _place(details: Mapping[str, Any]) -> str:
    if not details.get("gap"):
        return ""
    edge = "at the edge of what was tried" if details["rim"] else "among what was tried"
    if not (spacing := details.get("spacing")):
        return f"It lies {edge}."
    within = " in the varied settings" if details.get("subspace") else ""
    if (ratio := details["gap"] / spacing) < _WIDE_GAP:
        return f"It lies close to known rows{within}, {edge}."
    return f"It lies in a gap {shown(ratio, 2)} times as wide as usual{within}, {edge}."


def reason_line(
    details: Mapping[str, Any],
    show: Callable[[str, Any], str] = lambda _, value: shown(value),
    call: Callable[[str], str] = str,
    outlook: Outlook | None = None,
) -> str:
    """What it is for, where it lies, and how it differs from the nearest row."""
    parts = [_purpose(details, outlook), _place(details)]
    if "estimate" in details:
        column, level, row = details["estimate"]
        parts.insert(0, f"Estimate: {column} is {shown(level)}, as in the nearest row, {row}.")
    if details.get("differs"):
        moves = [f"{call(n)} {show(n, old)} → {show(n, new)}" for n, old, new in details["differs"]]
        rest = details["differences"] - len(moves)
        more = f", and {rest} more" if rest else ""
        parts.append(f"Against row {details['nearest']}: {', '.join(moves)}{more}.")
    elif "differs" in details:
        parts.append(f"A repeat of row {details['nearest']}.")
    return " ".join(filter(None, parts)) or "Nothing had been tried yet."


def _move(name: str, old: Value, new: Value) -> str:
    if isinstance(old, int | float) and isinstance(new, int | float) and type(new) is not bool:
        return f"{'more' if new > old else 'less'} {name}"
    return f"no {name}" if new is None else f"{name} {shown(new)}"


def brief_reason(
    details: Mapping[str, Any], call: Callable[[str], str] = str, outlook: Outlook | None = None
) -> str:
    """The gist of `reason_line`, for a cell of a table."""
    if details.get("design") or not details.get("differs"):
        repeat = f"A repeat of row {details['nearest']}." if details.get("differs") == [] else ""
        return repeat or _purpose(details, outlook) or reason_line(details)
    moves = " and ".join(_move(call(name), old, new) for name, old, new in details["differs"])
    mainly = "mainly with" if details["differences"] > len(details["differs"]) else "with"
    purpose = _purpose(details, outlook) or "Fills a gap."
    return f"{purpose} Like row {details['nearest']}, {mainly} {moves}."
