"""The front at the start and now, as an SVG picture: it needs no script, and prints sharp."""

import base64
import math
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.studies.state.numerals import distinct_labels
from gapminer.studies.state.settings import Settings
from gapminer.studies.views.bands import Band, band_of
from gapminer.studies.views.review.findings import Findings

WIDTH, HEIGHT = 560, 300
_LEFT, _RIGHT, _TOP, _BOTTOM = 72, WIDTH - 24, 10, HEIGHT - 40
_MOST_DOTS = 1200
_DIAMOND = '<path d="M{0:.1f} {1:.1f}m0 -{2}l{2} {2}l-{2} {2}l-{2} -{2}z"/>'
_STYLE = """
text { fill: #5f6977; font: 11px -apple-system, "Segoe UI", Roboto, Arial, sans-serif }
.grid { stroke: #8882 } .old { fill: #3478d4; opacity: .3 } .new { fill: #3478d4 }
.now { fill: #dc3b45 } .then { fill: none; stroke: #d98a90; stroke-width: 1.5 }
polyline.now { fill: none; stroke: #dc3b45; stroke-width: 1.8 }
.band { fill: #1c9c55; opacity: .1 } .edge { stroke: #1c9c55; stroke-dasharray: 5 3 }
.goal text { fill: #1c9c55 }
@media (prefers-color-scheme: dark) { text { fill: #9ba5b3 } .old { opacity: .5 } }
"""


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float
    log: bool
    pixels: tuple[int, int]

    @classmethod
    def around(cls, values: Array, pixels: tuple[int, int], *, linear: bool = False) -> "_Axis":
        low, high = float(np.nanmin(values)), float(np.nanmax(values))
        if log := not linear and 0 < 200 * low < high:
            low, high = math.log10(low), math.log10(high)
        margin = 0.05 * high - 0.05 * low or 0.1 * abs(high) or 1.0
        return cls(low - margin, high + margin, log, pixels)

    def at(self, values: Array) -> Array:
        shares = ((np.log10(values) if self.log else values) - self.low) / (self.high - self.low)
        return self.pixels[0] + shares * (self.pixels[1] - self.pixels[0])

    def ticks(self, percent: bool) -> Iterator[tuple[float, str]]:
        rough = (self.high - self.low) / 7
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(each * power for each in (1, 2, 5, 10) if each * power >= rough)
        step = max(step, 1) if self.log else step
        values = step * np.arange(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        values = 10.0**values if self.log else values
        return zip(self.at(values), distinct_labels(values.tolist(), percent=percent), strict=True)


class _Chart:
    def __init__(self, x: _Axis, y: _Axis, across: str, up: str, settings: Settings) -> None:
        """`across` and `up` are names of columns, or else titles."""
        self.x, self.y, self.parts = x, y, [f"<style>{_STYLE}</style>"]
        for at, label in x.ticks(settings.is_percent(across)):
            self.parts.append(f'<path class="grid" d="M{at:.1f} {_TOP}V{_BOTTOM}"/>')
            self._text(label, at, _BOTTOM + 14)
        for at, label in y.ticks(settings.is_percent(up)):
            self.parts.append(f'<path class="grid" d="M{_LEFT} {at:.1f}H{_RIGHT}"/>')
            self._text(label, _LEFT - 6, at + 4, "end")
        self._text(settings.label(across), (_LEFT + _RIGHT) / 2, HEIGHT - 6)
        self._text(settings.label(up), -(_TOP + _BOTTOM) / 2, 12, turn=-90)

    def band(self, band: Band, *, upright: bool) -> None:
        """With `upright`, it marks values of the horizontal axis."""
        axis = self.x if upright else self.y
        first, last = (
            pixel if end is None else float(axis.at(np.array(end)))
            for end, pixel in zip((band.low, band.high), axis.pixels, strict=True)
        )
        start, along, across = "M{:.1f} " + str(_TOP), f"V{_BOTTOM}", "H{:.1f}" + f"V{_TOP}z"
        if not upright:
            start, along, across = f"M{_LEFT} " + "{:.1f}", f"H{_RIGHT}", "V{:.1f}" + f"H{_LEFT}z"
        area = start.format(first) + along + across.format(last)
        edges = axis.at(np.array(band.edges))
        lines = "".join(start.format(at) + along for at in edges)
        self.parts.append(f'<g class="goal"><path class="band" d="{area}"/>')
        self.parts.append(f'<path class="edge" d="{lines}"/>')
        if not upright:
            self._text(band.text, _LEFT + 4, edges[-1] - 3, "start")
        elif edges[-1] < WIDTH - 130:
            self._text(band.text, edges[-1] + 4, _TOP + 10, "start")
        else:
            self._text(band.text, edges[-1] - 4, _TOP + 10, "end")
        self.parts.append("</g>")

    def _text(self, text: str, x: float, y: float, anchor: str = "middle", turn: int = 0) -> None:
        printable = escape("".join(filter(str.isprintable, text))[:60])
        place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" transform="rotate({turn})"'
        self.parts.append(f"<text {place}>{printable}</text>")

    def _places(self, points: Array) -> Array:
        points = points[np.isfinite(points).all(axis=1)]
        return np.column_stack([self.x.at(points[:, 0]), self.y.at(points[:, 1])])

    def dots(self, points: Array, look: str, radius: float) -> None:
        places = self._places(points[:: len(points) // _MOST_DOTS + 1])
        shape = _DIAMOND if look == "now" else '<circle cx="{:.1f}" cy="{:.1f}" r="{}"/>'
        dots = (shape.format(x, y, radius) for x, y in places.tolist())
        self.parts.append(f'<g class="{look}">{"".join(dots)}</g>')

    def stairs(self, points: Array, look: str, *, across_first: bool) -> None:
        """Nothing between two members of a front has been measured."""
        kept = np.linspace(0, len(points) - 1, min(len(points), _MOST_DOTS)).round().astype(int)
        places = np.repeat(self._places(points[np.argsort(points[:, 0])[kept]]), 2, axis=0)
        x, y = (places[1:, 0], places[:-1, 1]) if across_first else (places[:-1, 0], places[1:, 1])
        corners = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(x, y, strict=True))
        self.parts.append(f'<polyline class="{look}" points="{corners}"/>')

    def url(self) -> str:
        size = f'viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" height="{HEIGHT}"'
        svg = f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{"".join(self.parts)}</svg>'
        return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"


def _with_rows(findings: Findings, points: Array, across: str, up: str, *, linear: bool) -> _Chart:
    now, first = findings.now, findings.earlier
    bands = [band_of(now.settings, name) for name in (across, up)]
    xs, ys = (
        np.append(column, band.edges if band else [])
        for column, band in zip(points[now.feasible].T, bands, strict=True)
    )
    x = _Axis.around(xs, (_LEFT, _RIGHT), linear=linear)
    chart = _Chart(x, _Axis.around(ys, (_BOTTOM, _TOP)), across, up, now.settings)
    for band, upright in zip(bands, (True, False), strict=True):
        if band:
            chart.band(band, upright=upright)
    chart.dots(points[now.feasible & first], "old", 2.5)
    chart.dots(points[now.feasible & ~first], "new", 2.5)
    return chart


def front_chart(findings: Findings, across: int, up: int) -> str:
    """The data URL of two objectives' plane."""
    pair, now = [across, up], findings.now
    names = [findings.gains[index].objective for index in pair]
    chart = _with_rows(findings, now.values[:, pair], names[0], names[1], linear=False)
    for front, look, radius in ((findings.first_front, "then", 5.5), (now.front, "now", 4.2)):
        members = now.values[front][:, pair]
        # Around a target the front lies on both sides, and a line would join what is unrelated.
        if len(findings.gains) == 2 and all(gain.goal.sign for gain in findings.gains):
            chart.stairs(members, look, across_first=findings.gains[across].goal.sign < 0)
        chart.dots(members, look, radius)
    return chart.url()


def progress_chart(findings: Findings) -> str:
    """The data URL of the only objective, measurement by measurement."""
    now, (gain,) = findings.now, findings.gains
    order = np.argsort(now.arrival[~now.excluded], kind="stable")
    points = np.column_stack([np.argsort(order) + 1, now.values[:, 0]])
    chart = _with_rows(findings, points, "Measurements, in order", gain.objective, linear=True)
    gains = np.where(np.isnan(now.normalized[order, 0]), -np.inf, now.normalized[order, 0])
    records = points[order][gains > np.append(-np.inf, np.maximum.accumulate(gains)[:-1])]
    last = [points[now.feasible, 0].max(), records[-1, 1]]
    chart.stairs(np.vstack([records, last]), "now", across_first=True)
    chart.dots(points[findings.first_front[:1]], "then", 5.5)
    chart.dots(records[-1:], "now", 4.2)
    return chart.url()
