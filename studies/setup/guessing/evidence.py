"""What each column's name and values say of it, before its position is counted."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import takewhile

import pandas as pd

from gapminer.studies.setup.guessing.designs import Design, design_of
from gapminer.studies.setup.guessing.names import LIKELY, SURE, evidence_of_names
from gapminer.studies.setup.guessing.values import (
    COMPUTED_DIGITS,
    TYPED_DIGITS,
    Look,
    followers,
    look_of,
    partners,
)

ANCHOR = 2.0  # the evidence that makes a result place its neighbours
_COMPARED = 20  # results, at most
_TESTABLE = 12  # rows, from which it tells that a column does not follow the settings


@dataclass(frozen=True)
class Known:
    """What the user or a tool has said."""

    settings: Collection[str] = ()
    results: Collection[str] = ()
    in_goals: Collection[str] = ()  # in the formula of an objective
    in_limits: Collection[str] = ()  # in a constraint
    hints: Mapping[str, float] = field(default_factory=dict)  # evidence, from a tool's layout
    designed: bool = False  # by a program for designs, which puts the factors first
    company: Collection[str] = ()  # the names of all columns, labels too


class Evidence:
    """On a table without labels. Above zero speaks for a result, and below it for a setting."""

    def __init__(self, table: pd.DataFrame, known: Known) -> None:
        self.table, self.known, self.names = table, known, list(table)
        self.looks = {name: look_of(cells) for name, cells in table.items()}
        self.named = evidence_of_names(self.names, known.company)
        self.design = self._design()
        self.responses = self._beside_the_design() or self._after_chosen_settings()
        self.own = {name: self._own(name) for name in self.names}

    def _design(self) -> Design:
        free = {
            name: look
            for name, look in self.looks.items()
            if name not in self.known.results and self.named[name] < SURE
        }
        design = design_of(self.table, free)
        if self.known.designed and not design.factors:
            repeats = {n for n, look in free.items() if look.distinct <= 0.6 * look.rows}
            return Design(tuple(takewhile(lambda n: n in repeats or free[n].chosen, free)))
        return design

    def _beside_the_design(self) -> set[str]:
        """What varies more finely than a design's factors was not set with them."""
        if not (factors := self.design.factors):
            return set()
        most = max(self.looks[name].distinct for name in factors)
        later = {*self.names[self.names.index(factors[-1]) :]}
        return {
            name
            for name, look in self.looks.items()
            if look.numeric
            and look.distinct > most * (2 if look.chosen else 1)
            and (self.named[name] > -SURE if name in later else self.named[name] >= 0)
            and (name in later or not look.chosen)
            and (self.named[name] >= 0 or look.distinct > 0.7 * look.rows)
        }

    def _after_chosen_settings(self) -> set[str]:
        """Where the first columns were typed and tell the rows apart, what they give rise to."""
        found: set[str] = set()
        first = [*takewhile(lambda name: self.named[name] < SURE, self.names)]
        for leading in (
            [*takewhile(lambda name: self.looks[name].chosen, first)],
            [*takewhile(lambda name: self.looks[name].digits <= TYPED_DIGITS, first)],
        ):
            if not leading or self.table.duplicated(leading).mean() > 0.2:
                continue
            rounded = sum(not self.looks[name].chosen for name in leading)
            later = [
                name
                for name in self.names[len(leading) :]
                if self.named[name] >= 0 and self.looks[name].numeric and self.looks[name].varied
                if not (rounded and self.looks[name].digits < COMPUTED_DIGITS)
            ]
            # Who rounds three continuous settings would have rounded a fourth.
            found |= {*later} if rounded >= 3 else followers(self.table, leading, later)
            unnamed = [n for n in later if self.named[n] < SURE and n not in self.known.results]
            found |= {name for name, count in partners(self.table, unnamed).items() if count > 1}
        # Conditions that were only observed, such as the weather, move together too.
        results = [n for n in self.names if n in self.known.results or self.named[n] == SURE]
        results = [name for name in results if self.looks[name].numeric]
        if len(others := sorted(found - {*results})) > 1 and results:
            linked = (partners(self.table, [name, *others])[name] for name in results[:_COMPARED])
            return found if any(linked) or len(self.table) < _TESTABLE / 2 else found - {*others}
        return found

    def _own(self, name: str) -> float:
        look, named, hint = self.looks[name], self.named[name], self.known.hints.get(name, 0)
        if name in self.known.settings or name in self.design.factors:
            return -2 * SURE
        if not look.numeric:
            return -SURE if named == -SURE or hint < 0 else 0
        if name in self.responses:
            return max(named, 0) + ANCHOR + hint
        limited = name in self.known.in_limits and named > 0 and len(name) > 2
        return named + look.evidence + hint + SURE * limited

    def contrast(self, settings: list[str], look: Look) -> float:
        """How much more measured than the settings a column looks."""
        others = [self.looks[name] for name in settings]
        if look.chosen or not others:
            return 0
        chosen = sum(other.chosen for other in others)
        finer = look.digits >= COMPUTED_DIGITS and all(o.digits <= TYPED_DIGITS for o in others)
        if len(others) > 1 and (chosen == len(others) or finer):
            return LIKELY
        return float(chosen >= len(others) / 2 or finer)

    def ends_in_a_result(self) -> bool:
        """Whether the last column is one, though its name does not say so."""
        *others, last = self.names
        look = self.looks[last]
        if not (look.numeric and look.varied and look.rows > 4) or look.chosen:
            return False
        if self.named[last] == 0 and len(others) > 1 and self.contrast(others, look):
            return self.own[last] == 0 and all(self.own[name] <= 0 for name in others)
        numeric = [name for name in others if self.looks[name].numeric]
        sampled = 1 < len(others) <= 30 and not any(partners(self.table, numeric).values())
        return sampled and self.own[last] > -SURE and bool(followers(self.table, others, [last]))

    def support(self, settings: list[str], names: list[str]) -> dict[str, float]:
        """What the values add, for columns that stand with results."""
        varied = [name for name in names if self.looks[name].numeric and self.looks[name].varied]
        following = followers(self.table, settings, varied)
        following |= {name for name, count in partners(self.table, varied).items() if count}
        # A long row of such columns is not settings that were added as an afterthought.
        crowd = len(varied) >= 3 and (
            len(self.table) < _TESTABLE or len(following) > len(varied) / 2
        )
        # Among many rows, a column that owes nothing to the settings was sampled beside them.
        sampled = set() if crowd or len(self.table) < 2 * _TESTABLE else {*varied} - following
        sampled -= followers(self.table, settings, sampled, share=0)
        found = {}
        for name in names:
            look = self.looks[name]
            found[name] = self.contrast(settings, look) * (name not in sampled)
            found[name] += name in following
            if not (found[name] or look.chosen or crowd):
                found[name] = -2.25 if look.rows >= _TESTABLE else -1.25
        return found
