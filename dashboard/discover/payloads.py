"""What assets/discover/ needs in order to draw and to predict without asking the server.

Anything keyed by a column travels as pairs, since a column may be called `__proto__`.
"""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from gapminer.compute.space.axis import Axis
from gapminer.compute.space.expression import Expression
from gapminer.compute.space.links import Link
from gapminer.compute.space.numbers_or_none import NumbersOrNoneAxis
from gapminer.compute.space.space import Space
from gapminer.compute.space.stepped import SteppedAxis
from gapminer.compute.surrogate.classes import with_chances
from gapminer.compute.surrogate.model import OutcomeModel
from gapminer.compute.surrogate.surrogate import Surrogate
from gapminer.dashboard.figures.style import numbers
from gapminer.dashboard.packing import packed, shares
from gapminer.studies.state.outputs import Output, outputs_of
from gapminer.studies.state.settings import Settings
from gapminer.studies.storage.cache import digest_of
from gapminer.studies.storage.records import Value
from gapminer.studies.views.bands import band_of
from gapminer.studies.views.discover.editor import Editor, Lines
from gapminer.studies.views.discover.results import Plane
from gapminer.studies.views.discover.selection import Neighbours, Selected
from gapminer.studies.views.discover.state import DiscoverState
from gapminer.studies.views.discover.trials import trial_lines


def _pairs(cells: Mapping[str, Value]) -> list[list[Value]]:
    return [[n, None if v in (math.inf, -math.inf) else v] for n, v in cells.items()]


def _expression(name: str, expression: Expression) -> dict[str, Any]:
    return {"name": name, "steps": expression.steps}


def _axis(axis: Axis) -> dict[str, Any]:
    """With the traits of its kind, which assets/discover/scale.mjs goes by."""
    traits = {"ordered": axis.is_ordered, "whole": axis.is_whole, "log": axis.is_log}
    images = {"images": axis.images.tolist()} if isinstance(axis, NumbersOrNoneAxis) else {}
    grid = {"grid": axis.grid} if isinstance(axis, SteppedAxis) else {}
    return asdict(axis) | traits | images | grid


def _link(space: Space, link: Link) -> dict[str, Any]:
    leader, followers = space.axes[link.leader], [space.axes[index] for index in link.followers]
    return {
        "leader": leader.name,
        "followers": [axis.name for axis in followers],
        "levels": [leader.value_of(code) for code in link.levels],
        "values": [
            [axis.value_of(code) for axis, code in zip(followers, row, strict=True)]
            for row in link.values
        ],
    }


def _lines(lines: Lines) -> dict[str, Any]:
    return {
        "ids": lines.ids,
        "positions": shares(lines.positions),
        "shades": shares(lines.shades),
    }


def form_of(settings: Settings) -> str:
    """Changes when the page's controls must be built again, as after a colleague's new goal."""
    roles = [(column.name, column.type, column.role) for column in settings.columns]
    return digest_of(roles, list(settings.derived), list(settings.objectives))


def plot_data_payload(state: DiscoverState, editor: Editor, plane: Plane | None) -> dict[str, Any]:
    measured, components = state.measured, state.components
    modelled = {output.name for output in outputs_of(measured)}
    arrows = {name: goal.arrow for name, goal in state.settings.goals.items()}
    axes = [
        {
            **_axis(each.axis),
            "label": state.settings.label(each.axis.name),
            "short": state.short_names(each.axis.name),
            "aside": state.short_names.aside(each.axis.name),
            "scaled": each.scaled,
            "percent": state.settings.is_percent(each.axis.name),
            "role": each.role,
            "arrow": arrows.get(each.axis.name),
            "band": (band := band_of(state.settings, each.axis.name)) and asdict(band),
            "missing": each.missing,
            "density": each.density.tolist(),
            "target": numbers(each.target, 3),
        }
        for each in editor.axes
    ]
    return {
        "form": form_of(state.settings),
        "parameters": [
            _axis(axis) | {"percent": state.settings.is_percent(axis.name)}
            for axis in measured.space.axes
        ],
        "conditions": [_expression(*pair) for pair in measured.space.conditions],
        "links": [_link(measured.space, link) for link in measured.space.links],
        "constraints": [_expression(rule.text, rule) for rule in measured.space.constraints],
        "outcomeConstraints": [
            _expression(r.text, with_chances(r, modelled)) for r in measured.outcome_constraints
        ],
        "derived": [
            _expression(name, with_chances(formula, modelled))
            for name, formula in measured.formulas.derived.items()
        ],
        "centre": numbers(components.centre),
        "loadings": numbers(components.loadings),
        "axes": axes,
        "trials": [asdict(line) for line in trial_lines(state)],
        "waiting": len(state.proposals.trials),
        "measured": _lines(editor.measured),
        "front": _lines(editor.front),
        "proposed": _lines(editor.proposed),
        "results": plane and _plane(plane, len(measured.rows) + len(state.proposals.trials)),
    }


def _plane(plane: Plane, count: int) -> dict[str, Any]:
    proposed = zip(
        plane.proposed.ids, numbers(plane.proposed.x), numbers(plane.proposed.y), strict=True
    )
    return {
        "x": plane.x,
        "y": plane.y,
        "signs": plane.signs,
        "proposed": [*proposed],
        "next": count + 1,
    }


def _with_packed_arrays(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _with_packed_arrays(each) for name, each in value.items()}
    if isinstance(value, list):
        return [_with_packed_arrays(each) for each in value]
    return packed(value) if isinstance(value, np.ndarray) else value


def _model(output: Output, model: OutcomeModel) -> dict[str, Any]:
    return {
        "name": output.name,
        **asdict(output),
        "transform": asdict(model.transform),
        "noise": model.noise,
        "widening": model.widening,
        "predictor": _with_packed_arrays(model.predictor.export()),
    }


def model_payload(state: DiscoverState, surrogate: Surrogate) -> dict[str, Any]:
    """With its own axes, so that it stays usable while its successor is in training."""
    outputs = [each for each in outputs_of(state.measured) if each.name in surrogate.models]
    return {
        "parameters": [_axis(axis) for axis in surrogate.space.axes],
        "outcomes": [_model(output, surrogate.models[output.name]) for output in outputs],
    }


def selection_payload(asked: Any, selected: Selected, near: Neighbours | None) -> dict[str, Any]:
    neighbours = zip(near.ids, map(_pairs, near.cells), strict=True) if near else ()
    return {
        "asked": asked,
        "id": selected.id,
        "status": selected.status,
        "cells": _pairs(selected.cells),
        "parameters": _pairs(selected.parameters),
        "predicted": list(selected.predicted.items()),
        "neighbours": list(neighbours),
    }
