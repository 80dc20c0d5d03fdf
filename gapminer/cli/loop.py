"""Commands that propose, verify and record."""

import shutil
import signal
import sys
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import gapminer
from gapminer.cli.checkup import mention_findings
from gapminer.cli.reading import reads_a_file
from gapminer.cli.shared import (
    EvaluatorsFile,
    HomeOption,
    Name,
    Output,
    gain_text,
    printable,
    say,
    write_table,
)
from gapminer.compute.errors import GapMinerError, counted

if TYPE_CHECKING:
    from gapminer.compute.progress import Progress

Strategy = Annotated[
    str,
    typer.Option(
        help="auto (what the model expects most of), gaps (where nobody has looked), staged "
        "(gaps, then the model), extrapolate (past what was tried), pareto (near the best rows), "
        "random, or blank (the middle of every range)."
    ),
]


def propose(
    name: Name,
    count: Annotated[int, typer.Option("--count", "-n", help="How many.")] = 5,
    strategy: Strategy = "auto",
    same: Annotated[
        list[str] | None, typer.Option(metavar="COL", help="Give it one value for this batch.")
    ] = None,
    output: Output = None,
    home: HomeOption = None,
) -> None:
    """Propose untried configurations, as CSV with empty outcomes to fill in."""
    from gapminer.studies.trials.sheets import worksheet

    study = gapminer.open_study(name, home)
    batch = worksheet(study.settings, study.propose(count, strategy, same=same))
    try:
        write_table(batch, output, study.settings.units)
    except GapMinerError as error:
        raise GapMinerError(f"{error} 'gapminer export --pending' gives them again.") from None
    mention_findings(study, home)


@reads_a_file
def record(
    name: Name,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The results; - reads the input.")],
    home: HomeOption = None,
    read: Any = None,
) -> None:
    """Record results: a proposed batch with its outcomes filled in, or new rows."""
    study = gapminer.open_study(name, home)
    with tempfile.TemporaryDirectory() as folder:
        if str(file) == "-":
            file = Path(folder, "standard input")
            with file.open("wb") as copy:
                shutil.copyfileobj(sys.stdin.buffer, copy)
        recorded = study.record(file, read=read)
    if recorded.blank and not (recorded.measured or recorded.failed or recorded.repeated):
        raise GapMinerError(f"No row of {file.name} has an outcome; fill them in first.")
    print(printable(recorded))


def reject(
    name: Name,
    trials: Annotated[list[int], typer.Argument(metavar="TRIAL...", help="Trial numbers.")],
    reason: Annotated[str | None, typer.Option(help="Kept with the trials.")] = None,
    home: HomeOption = None,
) -> None:
    """Decline proposals, so that they are neither run nor proposed again."""
    gapminer.open_study(name, home).reject(trials, reason)
    print(f"Rejected {counted(len(set(trials)), 'trial')}.")


def fail(
    name: Name,
    trials: Annotated[list[int], typer.Argument(metavar="TRIAL...", help="Trial numbers.")],
    reason: Annotated[
        str, typer.Option(help="Kept with the trials.")
    ] = "Marked as failed by hand.",
    home: HomeOption = None,
) -> None:
    """Note that proposals were tried and gave no result. The search then avoids their places."""
    gapminer.open_study(name, home).fail(trials, reason)
    print(f"Marked {counted(len(set(trials)), 'trial')} as failed.")


def run(
    name: Name,
    budget: Annotated[int | None, typer.Option(help="How many trials to run.")] = None,
    patience: Annotated[
        int | None, typer.Option(help="Stop after this many batches without a gain.")
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Do the rest of a run that was stopped.")
    ] = False,
    batch: Annotated[int, typer.Option(help="Trials between two trainings.")] = 5,
    strategy: Strategy = "auto",
    evaluator: Annotated[str | None, typer.Option(help="A registered evaluator.")] = None,
    command: Annotated[str | None, typer.Option(help="A command to run for each trial.")] = None,
    function: Annotated[str | None, typer.Option(help="file.py:name or module:name.")] = None,
    lookup: Annotated[Path | None, typer.Option(help="A table to look results up in.")] = None,
    timeout: Annotated[float | None, typer.Option(help="Seconds for one trial.")] = None,
    parallel: Annotated[int, typer.Option(help="Trials at a time.")] = 1,
    evaluators: EvaluatorsFile = None,
    home: HomeOption = None,
) -> None:
    """Propose, run and learn until the budget is spent. Waiting proposals go first."""
    from gapminer.studies.jobs.kinds import named_evaluator
    from gapminer.studies.trials.evaluators.source import Registered

    study = gapminer.open_study(name, home)
    if resume == (budget is not None) or (resume and patience is not None):
        raise GapMinerError("Give --budget for a new run, or --resume alone for the last one.")
    ways = "--command, --function, --lookup or --evaluator"
    if sum(way is not None for way in (evaluator, command, function, lookup)) > 1:
        raise GapMinerError(f"More than one way to run a trial was given; choose one of {ways}.")
    chosen: gapminer.Evaluator
    if command is not None:
        chosen = gapminer.Command(command, timeout=timeout, parallel=parallel)
    elif function is not None:
        chosen = gapminer.Function(function, timeout=timeout, parallel=parallel)
    elif timeout is not None or parallel != 1:
        raise GapMinerError(
            "--timeout and --parallel need --command or --function; leave them out."
        )
    elif lookup is not None:
        chosen = gapminer.LookupTable(lookup)
    elif registered := evaluator or study.settings.evaluator:
        chosen = named_evaluator(Registered(study.handle.home.path, evaluators)(), registered)
    else:
        raise GapMinerError(f"The study {name!r} has no way to run a trial; give {ways}.")

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    before = study.hypervolume()
    rows = study.handle.snapshot().row_count
    if budget is None:
        done = study.resume(chosen, listener=_Reporter())
    else:
        done = study.run(chosen, budget, batch, strategy, patience=patience, listener=_Reporter())
    summary = f"Ran {counted(len(done), 'trial')}."
    now = study.handle.snapshot().measured
    if now.has_windows:
        summary += f" Rows inside every window: {now.on_spec.sum():,}."
    elif study.settings.objectives:
        summary += (
            f" The best results {gain_text(before, now.hypervolume, now.hypervolume_estimated)}."
        )
    if patience and budget and len(done) < budget:
        summary += f" {study.status()['jobs'][0]['message'].rpartition('. ')[2]}"
    print(printable(summary))
    if len(done) and study.handle.snapshot().row_count == rows:
        raise GapMinerError("Every trial failed; 'gapminer export --trials' gives the reasons.")


def log(
    name: Name,
    trial: Annotated[int, typer.Argument(metavar="TRIAL", help="A trial number.")],
    home: HomeOption = None,
) -> None:
    """Show what the evaluator printed for a trial."""
    for line in gapminer.open_study(name, home).log(trial).expandtabs().splitlines():
        print(printable(line))


class _Reporter:
    """A line for each trial that finishes, which suits both a terminal and a log."""

    def __init__(self) -> None:
        self.done = 0

    def __call__(self, progress: "Progress") -> None:
        if progress.done > self.done:
            self.done = progress.done
            say(f"{progress.done} of {progress.total} done")
