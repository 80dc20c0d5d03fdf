"""Tell results from settings, by names, values and position together.

The columns that their own evidence settles place the others, since people write settings side by
side, and results side by side, mostly after them.
"""

from collections.abc import Mapping
from itertools import takewhile

import pandas as pd

from gapminer.studies.setup.guessing.evidence import ANCHOR, Evidence
from gapminer.studies.setup.guessing.names import LIKELY, SURE, words_of
from gapminer.studies.setup.guessing.verdict import Verdict
from gapminer.studies.state.cells import type_of

_APART, _TOUCHING, _AFTER, _BETWEEN = -2.0, 0.0, 1.0, 2.0  # the evidence of a position
_DOUBT = 1.25  # A verdict on less evidence is doubtful.
_FLAGS = {"success", "converged", "feasible", "valid", "passed", "failed", "correct", "stable"}
_VERDICTS = {"result", "outcome", "verdict"}


def judged(evidence: Evidence) -> dict[str, Verdict]:
    names, own, looks = evidence.names, evidence.own, evidence.looks
    anchors = _anchors(evidence)
    places = _places(names, own, anchors)
    settings = [name for name in names if places[name] == _APART]
    open_ = [name for name in names if places[name] > _APART and name not in anchors]
    support = evidence.support(settings, open_)
    verdicts = {}
    for name in names:
        place = places[name]
        if not looks[name].numeric:
            verdicts[name] = _of_words(evidence, name, place)
        elif name in anchors:
            verdicts[name] = _result(evidence, name, max(own[name], evidence.named[name]), True)
        else:
            backing = support.get(name, 0)
            if evidence.named[name] > 0 and (place > _TOUCHING or words_of(name) == ["cost"]):
                backing = max(backing, 0)
            total = own[name] + place + backing
            if name in evidence.known.in_goals and place > _TOUCHING and not looks[name].chosen:
                total = max(total, _DOUBT)
            verdicts[name] = (
                _result(evidence, name, total, False)
                if total > 0
                else _setting(evidence, name, total, place)
            )
    if not any(verdict.role == "parameter" for verdict in verdicts.values()):
        for name in takewhile(lambda name: evidence.named[name] < SURE, names[:-1]):
            verdicts[name] = Verdict("parameter", "nothing else could have been varied", True)
    return verdicts


def _anchors(evidence: Evidence) -> set[str]:
    """The results that are certain enough to say where results stand."""
    names, own, named = evidence.names, evidence.own, evidence.named
    found = {name for name in names if own[name] >= ANCHOR}
    for name in evidence.known.results:
        # An objective may be a setting too, such as the amount of a costly ingredient.
        look = evidence.looks.get(name)
        if look and (name in (names[0], names[-1]) or named[name] > 0 or look.varied):
            found.add(name)
    if found or evidence.known.results or len(names) < 2:
        return found
    # With no plain result, look for the likeliest among the last columns.
    for at in range(len(names) - 1, 0, -1):
        name = names[at]
        if evidence.looks[name].numeric and named[name] > 0:
            if own[name] > 0 or at == len(names) - 1:
                return {name}
        elif own[name] < -LIKELY or 2 * at < len(names):
            break
    return {names[-1]} if evidence.ends_in_a_result() else set()


def _places(names: list[str], own: Mapping[str, float], anchors: set[str]) -> dict[str, float]:
    places = dict.fromkeys(names, _APART)
    for step in (1, -1):  # A likely result that touches a certain one belongs with it.
        touches = False
        for name in names[::step]:
            touches = name in anchors or (touches and own[name] >= 1)
            places[name] = _TOUCHING if touches else places[name]
    first = next((at for at, name in enumerate(names) if places[name] == _APART), len(names))
    marked = [at for at, name in enumerate(names) if name in anchors and at > first]
    for at, end in zip(marked, [*marked[1:], len(names)], strict=False):
        open_ = [*takewhile(lambda name: own[name] > -SURE, names[at + 1 : end])]
        closed = at + 1 + len(open_) == end < len(names)
        places |= dict.fromkeys(open_, _BETWEEN if closed else _AFTER)
    return places


def _result(evidence: Evidence, name: str, total: float, anchor: bool) -> Verdict:
    named = evidence.named[name]
    if named > 0:
        why = "named like a result"
    elif name in evidence.responses:
        why = "its values look measured, beside chosen settings"
    elif evidence.known.hints.get(name, 0) > 0 or not anchor:
        why = "stands with the results"
    else:
        why = "comes last, and its values look measured"
    plain = named == SURE or (named > 0 and anchor) or (evidence.known.designed and anchor)
    return Verdict("outcome", why, total < _DOUBT or not (plain or total > ANCHOR))


def _setting(evidence: Evidence, name: str, total: float, place: float) -> Verdict:
    words, named, doubtful = words_of(name), evidence.named[name], total > -_DOUBT
    if words[-1:] == ["seed"] or words[-2:] == ["random", "state"]:
        return Verdict("parameter", "a seed, which may only tell repeats apart", True)
    if name in evidence.design.factors:
        return Verdict("parameter", "its levels are crossed with the others'")
    if named < 0:
        return Verdict("parameter", "named like a setting", doubtful)
    if evidence.looks[name].chosen:
        return Verdict("parameter", "its values look chosen", doubtful or place > _TOUCHING)
    if place > _APART:
        return Verdict("parameter", "beside a result, but its values look like a setting's", True)
    return Verdict("parameter", "stands with the settings", doubtful)


def _of_words(evidence: Evidence, name: str, place: float) -> Verdict:
    words, cells, named = {*words_of(name)}, evidence.table[name], evidence.named[name]
    if type_of(cells) == "boolean":
        if words & _FLAGS and words <= _FLAGS | {"is"}:
            return Verdict("outcome", "says how a run went")
    elif (
        named > 0
        and pd.to_numeric(cells.iloc[:200], errors="coerce").count() > len(cells[:200]) / 2
    ):
        return Verdict("label", "named like a result, but holds text", True)
    elif place > _TOUCHING and words & _VERDICTS:
        return Verdict("outcome", "named like a result")
    elif place > _TOUCHING and evidence.looks[name].varied and named >= 0:
        return Verdict("label", "text that stands with the results", True)
    if place == _BETWEEN and named >= 0 and cells.value_counts().nunique() > 1:
        return Verdict("label", "stands between results", True)
    return Verdict("parameter", "has a few levels", place > _TOUCHING)
