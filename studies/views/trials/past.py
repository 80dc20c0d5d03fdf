"""The trials that have ended: what was expected of each, beside what it gave."""

from dataclasses import dataclass

from gapminer.studies.search.reasons import reason_line
from gapminer.studies.state.cells import plain
from gapminer.studies.state.ids import id_list
from gapminer.studies.state.numerals import likely_ends, moment
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import PENDING, RECORDED, Trial, Value
from gapminer.studies.trials.rounding import is_number
from gapminer.studies.trials.typed_results import note_name
from gapminer.studies.views.history import history_texts
from gapminer.studies.views.trials.columns import Columns

FIRST_SHOWN = 15
MOST_SHOWN = 500
_MOST_HISTORY = 200


@dataclass(frozen=True)
class Ended:
    id: int
    status: str  # "measured", "failed", "rejected" or "excluded"
    best: bool  # Nothing beats it.
    labels: list[str]
    settings: list[str]
    expected: list[str]
    measured: list[str]  # beside each of `expected`
    misses: list[int]  # for the same: -1 below its likely range, 1 above it, and otherwise 0
    others: list[str]  # the results of which nothing was expected
    note: str
    corrected: bool


@dataclass(frozen=True)
class Past:
    lines: list[Ended]  # the newest first
    total: int
    more: bool  # whether asking for more would bring any
    compared: int  # of the results in `lines`, those that had a likely range
    inside: int


def _miss(trial: Trial, name: str, value: Value) -> int | None:
    if not is_number(value) or not trial.predicted.get(name, (0, 0))[1]:
        return None
    low, high = likely_ends(*trial.predicted[name])
    return int(value > high) - int(value < low)


def past_of(columns: Columns, count: int = FIRST_SHOWN) -> Past:
    snapshot, measured = columns.snapshot, columns.snapshot.measured
    ended = [trial for trial in snapshot.trials if trial.status not in PENDING]
    ended.sort(key=lambda trial: (-(trial.revision or 0), trial.id))
    shown = ended[: min(max(count, 1), MOST_SHOWN)]
    derived = [name for name in columns.expected if name in snapshot.settings.derived]
    worked_out = measured.everything[derived].reindex([trial.id for trial in shown])
    front, excluded = set(measured.rows.index[measured.front]), set(snapshot.excluded)
    corrected, note = {each.row for each in snapshot.corrections}, note_name(snapshot)
    others = [name for name in columns.results if name not in columns.expected]
    lines, checks = [], []
    for place, trial in enumerate(shown):
        cells = {**trial.cells, **{name: plain(worked_out[name].iloc[place]) for name in derived}}
        misses = [_miss(trial, name, cells.get(name)) for name in columns.expected]
        checks += [miss for miss in misses if miss is not None and trial.status == "measured"]
        lines.append(
            Ended(
                trial.id,
                "excluded" if trial.id in excluded else trial.status,
                trial.id in front,
                columns.texts(trial, columns.labels),
                columns.texts(trial, columns.settings),
                columns.ranges(trial),
                [columns.text(name, cells.get(name), 5) for name in columns.expected],
                [miss or 0 for miss in misses],
                [columns.text(name, cells.get(name), 5) for name in others],
                (trial.reason or "").removeprefix("failed").lstrip(": ")
                or columns.text(note, cells.get(note)),
                trial.id in corrected,
            )
        )
    more = len(shown) < min(len(ended), MOST_SHOWN)
    return Past(lines, len(ended), more, len(checks), checks.count(0))


@dataclass(frozen=True)
class Story:
    """All that is known of one trial."""

    id: int
    status: str
    cells: list[tuple[str, str]]  # by label
    why: str
    origin: str
    reason: str
    history: list[list[str]]
    log: str


def story_of(snapshot: Snapshot, id: int, log: str) -> Story:
    settings, trial = snapshot.settings, snapshot.trial(*id_list([id]))
    columns, by_hand = Columns(snapshot), trial.strategy == RECORDED
    origin = f"{'Added' if by_hand else 'Proposed'} {moment(trial.proposed_at)}"
    origin += f" by {trial.proposed_by}."
    if trial.verified_by and trial.finished_at:
        origin += f" Its result came {moment(trial.finished_at)}, from {trial.verified_by}."
    return Story(
        trial.id,
        trial.status,
        [
            (settings.label(name), columns.text(name, value, 12))
            for name in settings.names()
            if (value := trial.cells.get(name)) is not None
        ],
        "" if by_hand else reason_line(trial.details, settings.shown, columns.short),
        origin,
        trial.reason or "",
        history_texts(snapshot, trial.id)[::-1][:_MOST_HISTORY],
        log,
    )
