"""A sheet or a log that comes again may still hold values that have been corrected since."""

from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from itertools import islice, product

from gapminer.studies.state.corrected import Versions
from gapminer.studies.storage.records import Trial
from gapminer.studies.trials.pairing import Pairing
from gapminer.studies.trials.rounding import Cells, Rounding, same

_MOST_MIXTURES = 16  # of old and new values, for one trial


def without_superseded(given: Cells, trial: Trial, versions: Versions, rounding: Rounding) -> Cells:
    """`given`, less the values that this trial once had and was rid of."""
    past = versions.get(trial.id, {})
    return {
        name: value
        for name, value in given.items()
        if same(trial.cells.get(name), value)
        or not any(rounding.is_just(name, old, value) for old in past.get(name, ()))
    }


def _as_it_was(trial: Trial, versions: Versions) -> list[Trial]:
    """First as it was recorded. A file may since have been mended in some cells and not others."""
    past = {name: [*dict.fromkeys(values)] for name, values in versions[trial.id].items()}
    mixtures = islice(product(*past.values()), _MOST_MIXTURES)
    return [
        replace(trial, cells={**trial.cells, **dict(zip(past, values, strict=True))})
        for values in mixtures
    ]


class FormerProposals:
    """Waiting trials, by the settings that they had when their sheet was printed."""

    def __init__(
        self, pending: Sequence[Trial], versions: Versions, parameters: Sequence[str]
    ) -> None:
        self._parameters = parameters
        self._pasts = [(t, _as_it_was(t, versions)) for t in pending if t.id in versions]

    def find(self, given: Cells, rounding: Rounding, taken: Container[int]) -> Trial | None:
        for trial, pasts in self._pasts:
            fits = (rounding.fits(past.cells, given, self._parameters) for past in pasts)
            if trial.id not in taken and any(fits):
                return trial
        return None


def paired(
    trials: Sequence[Trial],
    rows: Sequence[Cells],
    versions: Versions,
    pairing: Callable[[Sequence[Trial]], Pairing],
) -> list[Trial | None]:
    """For each row, the trial that it fits, or else one that it fitted before a correction."""
    found = pairing(trials).take_all(rows)
    pasts = {trial.id: _as_it_was(trial, versions) for trial in trials if trial.id in versions}
    for step in range(_MOST_MIXTURES if pasts else 0):
        taken = {trial.id for trial in found if trial}
        left = [past[step] for id, past in pasts.items() if id not in taken and step < len(past)]
        places = [place for place, trial in enumerate(found) if trial is None]
        if not (left and places):
            break
        late = pairing(left).take_all([rows[place] for place in places])
        for place, trial in zip(places, late, strict=True):
            found[place] = trial
    return found
