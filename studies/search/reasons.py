"""Why a configuration is worth trying: the figures, and the line that says it."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.gaps.measure import nearest, on_rim, usual_spacing
from gapminer.compute.propose.acquisition import expected_hypervolume_improvement
from gapminer.compute.propose.problem import Problem
from gapminer.compute.propose.windows import chance_inside
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.numerals import shown

_COMPARED_ROWS = 50_000
_NAMED_DIFFERENCES = 2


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


def reason_line(
    details: Mapping[str, Any], show: Callable[[str, Any], str] = lambda _, value: shown(value)
) -> str:
    parts = []
    if "estimate" in details:
        column, level, row = details["estimate"]
        parts.append(f"Estimate: {column} is {shown(level)}, as in the nearest row, {row}.")
    if details.get("design"):
        parts.append("Part of an even spread over the settings, until there is a model.")
    if details.get("explores"):
        parts.append("A pure gap.")
    elif "gain" in details:
        gain = details["gain"]
        parts.append(f"Expected gain {gain:.1%}." if gain >= 0.0005 else "No gain expected.")
    if "inside" in details:
        chance = f"{details['inside']:.0%}".replace("100%", "over 99%")
        parts.append(f"Chance to meet every window: {'under 1%' if chance == '0%' else chance}.")
    if details.get("gap"):
        place = "on the rim" if details["rim"] else "inside the data"
        spacing = details.get("spacing")
        usual = f" (usually {spacing:.2g})" if spacing else ""
        within = " in the varied columns" if details.get("subspace") else ""
        parts.append(f"{details['gap']:.2g} from anything tried{within}{usual}, {place}.")
    if details.get("differs"):
        moves = [
            f"{name} {show(name, old)} → {show(name, new)}" for name, old, new in details["differs"]
        ]
        rest = details["differences"] - len(moves)
        more = f", and {rest} more" if rest else ""
        parts.append(f"Against row {details['nearest']}: {', '.join(moves)}{more}.")
    elif "differs" in details:
        parts.append(f"A repeat of row {details['nearest']}.")
    return " ".join(parts) or "Nothing had been tried yet."
