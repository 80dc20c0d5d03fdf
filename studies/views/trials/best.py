"""The best measured row so far, with its settings."""

from dataclasses import dataclass

from gapminer.compute.errors import counted
from gapminer.studies.setup.checkup.finding import joined
from gapminer.studies.state.cells import plain
from gapminer.studies.views.review.choosing import recommended
from gapminer.studies.views.trials.columns import Columns

_MOST_SAID = 3


@dataclass(frozen=True)
class Figure:
    name: str
    label: str  # in full
    text: str


@dataclass(frozen=True)
class Best:
    id: int
    title: str
    source: str  # such as "trial 12, the mean of 2 runs"
    results: list[Figure]
    settings: list[Figure]
    unnamed: int  # settings beyond those
    sentence: str


def best_of(columns: Columns) -> Best | None:
    snapshot, measured = columns.snapshot, columns.snapshot.measured.believed
    settings, windows = snapshot.settings, len(measured.scale.windows)
    if not settings.objectives or not len(measured.front):
        return None
    at = recommended(measured)
    number, row = int(measured.rows.index[at]), measured.pooled.iloc[[at]].astype(object).iloc[0]
    runs = int((measured.codes[measured.repeats.rows] == measured.codes[at]).all(axis=1).sum())
    source = f"{'trial' if number in snapshot.by_id else 'row'} {number}"

    def figure(name: str, text: str) -> Figure:
        return Figure(columns.short(name), settings.label(name), text)

    results = [figure(name, settings.shown(name, plain(row[name]))) for name in settings.objectives]
    said = joined([f"{each.name} {each.text}" for each in results], _MOST_SAID)
    spec = "every window" if windows > 1 else "the window"
    if windows and not measured.on_spec[at]:
        title, sentence = "Nearest so far", f"Nothing is inside {spec} yet; the nearest has {said}."
    elif windows == len(results):
        inside = int(measured.on_spec.sum())
        verb = "is" if inside == 1 else "are"
        title, sentence = f"Inside {spec}", f"{counted(inside, 'result')} {verb} inside {spec}."
    elif len(results) - windows > 1 and len(measured.front) > 1:
        title = "Best balance so far"
        sentence = f"Of {len(measured.front):,} best trade-offs, the most balanced has {said}."
    else:
        title, sentence = "Best so far", f"The best so far has {said}."
    names = settings.names("parameter")
    given = [(name, plain(row[name])) for name in columns.settings]
    return Best(
        number,
        title,
        source + f", the mean of {runs} runs" * (runs > 1),
        results,
        [figure(name, columns.text(name, value)) for name, value in given if value is not None],
        len(names) - len(given),
        sentence,
    )
