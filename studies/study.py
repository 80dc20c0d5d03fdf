"""The study, as programs see it."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TypeAlias, Unpack

import pandas as pd

from gapminer.compute.errors import GapMinerError, GapMinerWarning, listing
from gapminer.compute.progress import CancelledError, Progress
from gapminer.studies import naming
from gapminer.studies.jobs import resuming
from gapminer.studies.jobs.performing import performing
from gapminer.studies.jobs.queue import Queue
from gapminer.studies.jobs.recovery import catch_up, recover
from gapminer.studies.knowledge import attaching
from gapminer.studies.lifecycle import copying, deleting
from gapminer.studies.rows import excluding, importing, rereading, settings_files
from gapminer.studies.rows.images import set_images
from gapminer.studies.rows.importing import Source
from gapminer.studies.search import proposing, training
from gapminer.studies.search.filling import Filling
from gapminer.studies.search.offer import offer_of
from gapminer.studies.search.trust import Trust, trust_in
from gapminer.studies.setup.checkup.findings import as_table, findings_of
from gapminer.studies.setup.configure import Changes, names_in
from gapminer.studies.state.axes import codes_of, require_known_levels
from gapminer.studies.state.cells import conform, plain
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.ids import Ids, id_list
from gapminer.studies.state.nones import for_programs
from gapminer.studies.state.settings import Settings
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.home import Location
from gapminer.studies.storage.images import row_subject
from gapminer.studies.storage.records import Value
from gapminer.studies.tables.options import Options, ReadOptions
from gapminer.studies.tables.saving import save
from gapminer.studies.team import members as membership
from gapminer.studies.trials import autopilot, closing, correcting, recording, reopening, sheets
from gapminer.studies.trials.entries import Recorded
from gapminer.studies.trials.verifying import (
    Evaluate,
    Verifier,
    check_trials,
    evaluator_for,
    waiting,
)
from gapminer.studies.views.exports import exported, remark_on
from gapminer.studies.views.history import history_table
from gapminer.studies.views.status import errors as errors_of
from gapminer.studies.views.status import status as status_of

Rows: TypeAlias = Source | Mapping[str, Any] | Sequence[Mapping[str, Any]]
Listener = Callable[[Progress], None]


class Study:
    """A table of measured configurations, what is wanted of them, and the trials added since.

    It keeps no state of its own, so several processes can use one study at the same time.
    Get one from `create_study` or `open_study`.
    """

    def __init__(self, handle: Handle) -> None:
        self.handle = handle

    def __repr__(self) -> str:
        return f"<Study {self.name!r}>"

    def _snapshot(self) -> Snapshot:
        catch_up(self.handle.home)
        return self.handle.snapshot()

    @property
    def name(self) -> str:
        with self.handle.reading() as transaction:
            return transaction.header.name

    @property
    def settings(self) -> Settings:
        with self.handle.reading() as transaction:
            return Settings.from_stored(transaction.header.settings)

    def configure(self, *, settings: Location | None = None, **changes: Unpack[Changes]) -> None:
        """Change the settings named, which are those of `create_study`, and keep the rest."""
        attaching.configure(self.handle, changes, settings)
        attaching.warn_of_descriptors(self.handle, changes)

    def save_settings(self, path: Location) -> None:
        """Write a TOML file for `settings=`. Candidates and descriptors are saved beside it."""
        settings_files.save_settings(self.handle, path)

    def checkup(self) -> pd.DataFrame:
        """What deserves a look, most serious first: "kind", "message", "columns", "rows", "fix".

        `study.configure(**fix)` mends a finding. `fix` is None where one can only take note.
        """
        return as_table(findings_of(self._snapshot().measured))

    def rename(self, name: str) -> None:
        """Its old name goes on finding it, until another study takes that."""
        naming.rename(self.handle, name)

    def archive(self) -> None:
        """Take the study off the list and keep it from changing, until `restore`."""
        naming.set_archived(self.handle, True)

    def restore(self) -> None:
        """Bring an archived study back."""
        naming.set_archived(self.handle, False)

    def copy(self, name: str, *, rows: bool = True) -> "Study":
        """A study to try things on; without `rows`, an empty one with the same space and goals."""
        return Study(copying.copy(self.handle, name, rows=rows))

    def delete(self) -> None:
        """Remove the study for good, with its files, tokens and links."""
        deleting.delete(self.handle)

    @property
    def private(self) -> bool:
        """Whether a server shows it to its members alone."""
        with self.handle.reading() as transaction:
            return transaction.header.private

    def members(self) -> dict[str, str]:
        """The role of each member, by name. An open study has none."""
        return {member.name: member.role for member in membership.members_of(self.handle)}

    def make_private(self, members: Mapping[str, str]) -> None:
        """Hide it from all but these users, as `{"kim": "editor"}`. Its links and tokens end."""
        membership.make_private(self.handle, members)

    def make_open(self) -> None:
        """Show it to every user of the server again, and forget its members."""
        membership.make_open(self.handle)

    def set_member(self, user: str, role: str = "viewer") -> None:
        """Add a user to a private study as a "viewer" or an "editor", or change their role."""
        membership.set_member(self.handle, user, role)

    def remove_member(self, user: str) -> None:
        """The links and tokens that they made for the study end too."""
        membership.remove_member(self.handle, user)

    def to_frame(self, *, excluded: bool = False) -> pd.DataFrame:
        """The measured rows by id, with derived columns; with `excluded`, those rows too."""
        measured = self._snapshot().measured
        rows = measured.everything if excluded else measured.rows
        return for_programs(rows.copy(), measured.settings)

    def front(self) -> pd.DataFrame:
        """The feasible measured rows that no other beats, best first by the first objective.

        Repeats of a configuration whose results differ count once, by their mean.
        """
        measured = self._snapshot().measured
        return for_programs(measured.front_rows(), measured.settings)

    def hypervolume(self) -> float:
        """The volume under the front, on a scale that the study's first rows fixed."""
        return self._snapshot().measured.hypervolume

    def trials(self) -> pd.DataFrame:
        """Every trial: its values, what was predicted, its status and its origin."""
        recover(self.handle.home)
        snapshot = self.handle.snapshot()
        return for_programs(sheets.trials_table(snapshot, snapshot.trials), snapshot.settings)

    def pending(self) -> pd.DataFrame:
        """The trials that await a result, in the form that `propose` gives."""
        snapshot = self._snapshot()
        return sheets.batch(snapshot.settings, snapshot.pending)

    def log(self, trial: int) -> str:
        """What the evaluator printed for a trial."""
        with self.handle.reading() as transaction:
            return transaction.log(*id_list([trial]))

    def errors(self) -> pd.DataFrame:
        """The model's error on unseen rows, for each outcome after each training."""
        return errors_of(self.handle.snapshot())

    def trust(self) -> Trust:
        """The model against unseen rows, how often its intervals held, and what matters to it."""
        snapshot = self.handle.snapshot()
        return trust_in(snapshot, training.train(snapshot))

    def status(self) -> dict[str, Any]:
        """A summary that JSON can hold."""
        recover(self.handle.home)
        return status_of(self.handle.snapshot())

    def predict(self, rows: Rows) -> pd.DataFrame:
        """`<objective>_predicted` and `<objective>_std` for any configurations."""
        snapshot, source = self.handle.snapshot(), _source(rows)
        settings, measured = snapshot.settings, snapshot.measured
        reading = importing.read_for(snapshot, source, None, Options()).reading
        table = importing.cells_for(reading, settings)
        importing.require_parameters(table, settings)
        columns = [column for column in settings.columns if column.role == "parameter"]
        table = conform(table, columns)
        require_known_levels(measured.space, table)
        codes = measured.space.filled(codes_of(measured.space, table))
        predicted = proposing.predictions(measured, training.train(snapshot), codes)
        index = source.index if isinstance(source, pd.DataFrame) else None
        return pd.DataFrame(sheets.estimates(settings, predicted), index=index)

    def propose(
        self,
        n: int = 5,
        strategy: str = "auto",
        *,
        focus: Focus | Mapping[str, Any] | None = None,
        same: str | Sequence[str] | None = None,
    ) -> pd.DataFrame:
        """Add `n` valid, untried configurations as proposed trials, and return them.

        The columns are "trial", the parameters, and "<objective>_predicted" and
        "<objective>_std", which are NaN until five configurations have a result. The parameters in
        `same`, by default those of the study's settings, have one value for the whole batch.

        Raises:
            SpaceExhaustedError: if none is left. If only a few are, it warns and gives those.
        """
        return self._proposed(
            n, strategy, Focus.of(focus), None if same is None else names_in(same)
        )

    def fill(
        self,
        column: str,
        level: Value,
        n: int = 5,
        *,
        focus: Focus | Mapping[str, Any] | None = None,
    ) -> pd.DataFrame:
        """Propose `n` gaps inside the dense region of the rows whose `column` is `level`.

        "<column>_estimate" is the class of each one's nearest row. It is never stored as measured.
        """
        return self._proposed(n, Filling(column, plain(level)), Focus.of(focus))

    def _proposed(
        self, n: int, strategy: str | Filling, focus: Focus, same: Sequence[str] | None = None
    ) -> pd.DataFrame:
        numbers = proposing.propose(self.handle, n, strategy, focus, Progress(), same)
        if len(numbers) < n and strategy != "blank":
            offer = offer_of(self.handle.snapshot())
            why = offer.shortfall if offer else "the space is now used up"
            if shared := self.settings.same if same is None else same:
                why = f"no more are left with one value of {listing(shared)}"
            _warn(f"Only {len(numbers)} of {n} could be proposed: {why}.", 4)
        with self.handle.reading() as transaction:
            return sheets.batch(self.settings, [transaction.trial(number) for number in numbers])

    def set_images(self, images: Mapping[int, Any]) -> None:
        """Give rows or trials an image each, by id: a file, its bytes, or an array of pixels."""
        set_images(self.handle, images)

    def image(self, id: int) -> bytes | None:
        """The image of a row or a trial, as the bytes of its file."""
        with self.handle.reading() as transaction:
            return transaction.image(row_subject(*id_list([id])))

    def add(self, parameters: Mapping[str, Any]) -> int:
        """Add a configuration of your own as a proposed trial, and return its number."""
        if not isinstance(parameters, Mapping | pd.Series):
            raise GapMinerError(
                f"A configuration cannot be a {type(parameters).__name__}; "
                "give a dict with a value for each parameter."
            )
        return proposing.add(self.handle, dict(parameters))

    def record(
        self, rows: Rows, *, retrain: bool = True, read: ReadOptions | None = None
    ) -> Recorded:
        """Store results: of proposals by their "trial" column, and without it as new ones."""
        recorded = recording.record(self.handle, _source(rows), None, Options.of(read))
        if retrain and recorded.measured:
            training.train(self.handle.snapshot())
        return recorded

    def append(self, rows: Rows, *, read: ReadOptions | None = None) -> range:
        """Import more measured rows, and return their ids. They do not count as verifications."""
        return importing.append(self.handle, _source(rows), None, Options.of(read))

    def reread(self, number: int = 1, **options: Unpack[ReadOptions]) -> str:
        """Read the study's first file, or a later one, again with the options of `read_table`.

        The new reading replaces the old, and the sentence returned says what that changed.
        """
        return rereading.reread(self.handle, number, options)

    def export(
        self,
        path: Location,
        part: str = "rows",
        *,
        focus: Focus | Mapping[str, Any] | None = None,
        format: str | None = None,
    ) -> None:
        """Save the "rows", "front", "trials", "pending" or "sheet" as CSV, xlsx or Parquet.

        The "sheet" is for the bench: print it or fill it in, and give it to `record`.
        """
        save(table := exported(self.handle, part, focus), path, self.settings.units, format)
        if remark := remark_on(table):
            _warn(remark)

    def correct(self, id: int, values: Mapping[str, Any], reason: str | None = None) -> None:
        """Put values of a row or a trial right, by column. NaN empties a cell."""
        catch_up(self.handle.home)
        for note in correcting.correct(self.handle, id, values, reason).notes:
            _warn(note)

    def history(self, id: int | None = None) -> pd.DataFrame:
        """Corrections, oldest first: "id", "column", "old", "new", "by", "at" and "reason"."""
        return history_table(self._snapshot(), id)

    def reopen(self, trials: Ids, reason: str | None = None) -> None:
        """Let rejected or failed trials wait for a result again. What was paid stays paid."""
        recover(self.handle.home)
        reopening.reopen(self.handle, trials, reason)

    def exclude(self, ids: Ids) -> None:
        """Leave measured rows out of the front and the model, until `include` brings them back."""
        excluding.set_excluded(self.handle, ids, True)

    def include(self, ids: Ids) -> None:
        """Bring excluded rows back."""
        excluding.set_excluded(self.handle, ids, False)

    def reject(self, trials: Ids, reason: str | None = None) -> None:
        """Decline proposals. They are never proposed again."""
        recover(self.handle.home)
        closing.close(self.handle, trials, "rejected", reason)

    def fail(self, trials: Ids, reason: str = "Marked as failed by hand.") -> None:
        """Note that proposals were tried and gave no result."""
        recover(self.handle.home)
        closing.close(self.handle, trials, "failed", reason)

    def verify(
        self, evaluate: Evaluate, trials: Ids | None = None, *, listener: Listener | None = None
    ) -> pd.DataFrame:
        """Verify `trials`, or all that wait, and retrain. Returns them as `trials()` would."""
        recover(self.handle.home)
        snapshot = self.handle.snapshot()
        numbers = waiting(snapshot) if trials is None else id_list(trials)
        check_trials(snapshot, numbers)
        with self._job("verify", len(numbers), evaluate, listener) as verifier:
            verifier.verify(numbers)
            training.train(self.handle.snapshot())
        if verifier.tally.over_budget:
            _warn(str(verifier.tally))
        return self._finished(verifier)

    def run(
        self,
        evaluate: Evaluate,
        budget: int,
        batch: int = 5,
        strategy: str = "auto",
        *,
        focus: Focus | Mapping[str, Any] | None = None,
        patience: int | None = None,
        listener: Listener | None = None,
    ) -> pd.DataFrame:
        """Propose, verify and retrain until `budget` more trials have finished.

        Proposals that wait are verified first. A trial that fails counts, and the others go on.
        If the space or the study's own budget is used up sooner, it warns and stops.

        Args:
            evaluate: a function from a dict of parameters to a dict of outcomes, or an `Evaluator`.
            patience: stop sooner, after this many batches in a row left the front as it was.
            listener: called with the progress (`done`, `total`, `message`) as it changes.

        Returns:
            The trials that it verified, as `trials()` would.
        """
        plan = autopilot.Plan(budget, batch, strategy, Focus.of(focus), patience)
        return self._run(evaluate, plan, listener)

    def resume(self, evaluate: Evaluate, *, listener: Listener | None = None) -> pd.DataFrame:
        """Do what is left of the last run, if that was stopped or its process died."""
        return self._run(evaluate, resuming.unfinished(self.handle), listener)

    def _run(
        self, evaluate: Evaluate, plan: autopilot.Plan, listener: Listener | None
    ) -> pd.DataFrame:
        recover(self.handle.home)
        proposing.check_request(self.handle.snapshot(), plan.batch, plan.strategy)
        early_stop = None
        with self._job("run", int(plan.budget), evaluate, listener, plan=plan.stored()) as verifier:
            early_stop = autopilot.run(verifier, plan)
            verifier.tally.epilogue = early_stop.reason if early_stop else ""
        if early_stop and not early_stop.planned:
            _warn(early_stop.reason, depth=4)
        return self._finished(verifier)

    @contextmanager
    def _job(
        self, kind: str, total: int, evaluate: Evaluate, listener: Listener | None, **arguments: Any
    ) -> Iterator[Verifier]:
        """Work in this process is a job too, so pages can follow it and cancel it."""
        queue, progress = Queue(self.handle.home.database), Progress(listener=listener)
        verifier = Verifier(self.handle, evaluator_for(self.settings, evaluate), progress)
        job = queue.submit(self.handle, kind, arguments, total=total, here=True)
        with suppress(CancelledError), performing(queue, job, progress):
            yield verifier
            progress.message = str(verifier.tally)
        if progress.cancelled.is_set():
            _warn(f"The job was cancelled. {verifier.tally}", depth=5)
        elif verifier.tally.failed:
            _warn(str(verifier.tally), depth=5)

    def _finished(self, verifier: Verifier) -> pd.DataFrame:
        snapshot, numbers = self.handle.snapshot(), set(verifier.tally.finished)
        table = sheets.trials_table(snapshot, [t for t in snapshot.trials if t.id in numbers])
        return for_programs(table, snapshot.settings)


def _warn(message: str, depth: int = 3) -> None:
    warnings.warn(message, GapMinerWarning, stacklevel=depth)


def _source(rows: Rows) -> Source:
    if isinstance(rows, pd.Series | Mapping):
        by_column = any(pd.api.types.is_list_like(value) for _, value in rows.items())
        rows = dict(rows.items()) if by_column else [dict(rows.items())]
    elif isinstance(rows, str) or not isinstance(rows, Sequence):
        return rows
    try:
        table, objects = pd.DataFrame(rows), pd.DataFrame(rows, dtype=object)
    except ValueError as error:
        raise GapMinerError(
            f"These rows do not make a table ({error}); pass a DataFrame."
        ) from None
    for place, (_, values) in enumerate(table.items()):
        if values.dtype.kind == "f" and values.hasnans:  # Only objects tell None from NaN.
            table.isetitem(place, objects.iloc[:, place])
    return table
