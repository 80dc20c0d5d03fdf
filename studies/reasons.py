"""Why a configuration is worth trying: the figures, and the line that says it."""

from typing import Any

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.gaps.measure import nearest, on_rim
from gapminer.compute.propose.problem import Problem
from gapminer.studies.measured import Measured

_COMPARED_ROWS = 50_000


def details_of(measured: Measured, problem: Problem, codes: Array) -> list[dict[str, Any]]:
    """Distances are in the unit cube, where each parameter's range is 1."""
    if not len(problem.obstacles):
        return [{} for _ in codes]
    unit = problem.space.encode(codes)
    gaps, rim = nearest(problem.obstacles, unit)[0], on_rim(problem.obstacles, unit)
    details = [{"gap": float(g), "rim": bool(r)} for g, r in zip(gaps, rim, strict=True)]
    rows = sample_positions(len(measured.rows), _COMPARED_ROWS, measured.front)
    if len(rows):
        closest = rows[nearest(problem.space.encode(measured.codes[rows]), unit)[1]]
        for detail, number in zip(details, np.asarray(measured.rows.index[closest]), strict=True):
            detail["nearest"] = int(number)
    return details
