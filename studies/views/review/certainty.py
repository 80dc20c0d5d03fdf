"""How sure a conclusion is, from repeated runs and from what the model said beforehand."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from gapminer.compute.errors import counted
from gapminer.studies.setup.checkup.finding import joined
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.numerals import likely_ends, likely_range
from gapminer.studies.state.settings import Settings
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.views.review.conclusion import Conclusion
from gapminer.studies.views.review.findings import Findings
from gapminer.studies.views.trials.names import ShortNames

_LEAST_REPEATS = 3  # degrees of freedom, below which the scatter counts as unknown
_FALSE_ALARMS = 0.05
_MOST_SAID = 3  # objectives


@dataclass(frozen=True)
class Scatter:
    """Between runs of one configuration, pooled over all that were repeated."""

    std: float
    freedom: int


@dataclass(frozen=True)
class Certainty:
    verdict: str
    reasons: list[str]


def scatter_of(measured: Measured, objective: int) -> Scatter | None:
    repeats, values = measured.repeats, measured.single_values[:, objective]
    known = np.isfinite(values[repeats.rows])
    freedom = int(known.sum()) - len(np.unique(repeats.group[known]))
    if freedom < _LEAST_REPEATS:
        return None
    offsets = (values - repeats.means(values))[repeats.rows][known]
    return Scatter(math.sqrt(float(offsets @ offsets) / freedom), freedom)


def _runs(findings: Findings, position: int, objective: int) -> int:
    own = findings.now.single_values[findings.runs_of(position), objective]
    return max(int(np.isfinite(own).sum()), 1)


def _beats_chance(findings: Findings, best: int, scatters: list[Scatter | None]) -> bool | None:
    """Whether it is clearly ahead, in some objective, of each of the best rows at the start.

    These are one-sided t tests. The best of many tries is lucky, so they share the false alarms.
    """
    now, rivals = findings.now, findings.first_front
    rivals = rivals[now.on_spec[rivals]]
    competing = [i for i in range(len(scatters)) if i not in now.scale.windows]
    if not len(rivals) or not all(scatters[index] for index in competing):
        return None
    tries = int((now.contends & ~findings.earlier).sum()) * len(competing)
    runs = np.ones(len(now.rows))
    runs[now.repeats.rows] = np.bincount(now.repeats.group)[now.repeats.group]
    ahead = np.zeros(len(rivals), bool)
    for index in competing:
        scatter, utility = scatters[index], now.scale.goals[index].utility(now.values[:, index])
        assert scatter
        error = scatter.std * np.sqrt(1 / _runs(findings, best, index) + 1 / runs[rivals])
        needed = stdtrit(scatter.freedom, 1 - _FALSE_ALARMS / max(tries, 1)) * error
        ahead |= utility[best] - utility[rivals] > needed
    return bool(ahead.all())


def _range(settings: Settings, name: str, mean: float, std: float) -> str:
    """It names the objective only where there are several."""
    ends = likely_range(mean, std, percent=settings.is_percent(name))
    return f"{ends} for {ShortNames(settings)(name)}" if len(settings.objectives) > 1 else ends


def _expectation(snapshot: Snapshot, findings: Findings, best: int) -> list[str]:
    trial, ranges, places = snapshot.by_id.get(findings.id_at(best)), [], []
    for index, name in enumerate([*snapshot.settings.objectives][:_MOST_SAID]):
        if trial and (pair := trial.predicted.get(name)) and pair[1]:
            (low, high), value = likely_ends(*pair), findings.now.single_values[best, index]
            places.append("above" if value > high else "below" if value < low else "inside")
            ranges.append(_range(snapshot.settings, name, *pair))
    if not ranges:
        return []
    came = joined(places) if len({*places}) > 1 else places[0]
    they = "it" if len(ranges) == 1 else "they"
    return [
        f"Before the run, the model's likely range was {joined(ranges)}; {they} came out {came}."
    ]


def certainty_of(snapshot: Snapshot, findings: Findings, found: Conclusion) -> Certainty | None:
    if (best := found.position) is None:
        return None
    now, settings = findings.now, snapshot.settings
    scatters = [scatter_of(now, index) for index in range(len(settings.objectives))]
    runs = len(findings.runs_of(best))
    verdict = "Measured once" if runs == 1 else f"The mean of {counted(runs, 'run')}"
    reasons = []
    if found.is_gain and (clear := _beats_chance(findings, best, scatters)) is not None:
        reasons.append(f"{verdict}.")
        verdict = "The gain is more than chance" if clear else "The gain may be chance"
        reasons += ["Run it and the baseline again before you rely on it."] * (not clear)
    ranges = [
        _range(settings, name, value, scatter.std)
        for name, value, scatter in zip(
            settings.objectives, now.values[best], scatters, strict=True
        )
        if scatter and scatter.std
    ]
    if ranges:
        said = joined(ranges, _MOST_SAID)
        reasons.append(f"By the study's repeats, another run's likely range is {said}.")
    elif scatters and all(scatters):
        reasons.append("Repeated runs in this study gave the very same results.")
    else:
        reasons.append(
            "Too few runs were repeated to tell how much a result varies; "
            "run it again before you rely on it."
        )
    return Certainty(verdict, [*reasons, *_expectation(snapshot, findings, best)])
