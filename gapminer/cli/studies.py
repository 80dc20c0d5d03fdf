"""Commands that make, change and show studies."""

from typing import Annotated, Any

import typer

import gapminer
from gapminer.cli import settings as flags
from gapminer.cli.shared import (
    File,
    HomeOption,
    Json,
    Name,
    Output,
    print_json,
    print_table,
    printable,
    say,
    write_table,
)
from gapminer.compute.errors import GapMinerError, counted, listing

_FRONT_SHOWN = 10


def create(
    context: typer.Context,
    name: Name,
    file: File,
    maximize: flags.Maximize = None,
    minimize: flags.Minimize = None,
    ignore: flags.Ignore = None,
    parameters: flags.Parameter = None,
    outcomes: flags.Outcome = None,
    labels: flags.Label = None,
    space: flags.Space = None,
    kinds: flags.Kind = None,
    constraints: flags.Constraint = None,
    when: flags.When = None,
    derived: flags.Derive = None,
    explore: flags.Explore = None,
    seed: flags.Seed = None,
    budget: flags.Budget = None,
    trial_cost: flags.TrialCost = None,
    evaluator: flags.Evaluator = None,
    home: HomeOption = None,
) -> None:
    """Make a study from a table of measured configurations."""
    study = gapminer.create_study(name, file, home=home, **flags.changes_from(context.params))
    for note in study.handle.snapshot().imports[0].notes:
        say(note)
    _print_columns(study)


def configure(
    context: typer.Context,
    name: Name,
    maximize: flags.Maximize = None,
    minimize: flags.Minimize = None,
    ignore: flags.Ignore = None,
    parameters: flags.Parameter = None,
    outcomes: flags.Outcome = None,
    labels: flags.Label = None,
    space: flags.Space = None,
    kinds: flags.Kind = None,
    constraints: flags.Constraint = None,
    when: flags.When = None,
    derived: flags.Derive = None,
    explore: flags.Explore = None,
    seed: flags.Seed = None,
    budget: flags.Budget = None,
    trial_cost: flags.TrialCost = None,
    evaluator: flags.Evaluator = None,
    t1: Annotated[float | None, typer.Option(help="The first error threshold, as 0.2.")] = None,
    t2: Annotated[float | None, typer.Option(help="The second error threshold, as 0.1.")] = None,
    home: HomeOption = None,
) -> None:
    """Change a study's settings, and show its columns.

    --maximize, --minimize and --constraint each replace their whole list. An empty value unsets:
    --constraint '', --budget '', --space COL=, --derive NAME=.
    """
    study = gapminer.open_study(name, home)
    study.configure(**flags.changes_from(context.params))
    _print_columns(study)


def _print_columns(study: "gapminer.Study") -> None:
    from gapminer.studies.views.columns import column_views

    snapshot = study.handle.snapshot()
    print(printable(f"{snapshot.header.name}: {counted(snapshot.row_count, 'row')}"))
    rows = [
        [view.name, view.role, view.goal, view.kind, view.allowed or view.why]
        for view in column_views(snapshot.measured)
    ]
    print_table(["column", "role", "goal", "kind", "allowed"], rows)
    for rule in snapshot.settings.constraints:
        print(printable(f"Constraint: {rule}"))
    for name, rule in snapshot.settings.when.items():
        print(printable(f"{name} applies only when {rule}"))


def example(
    which: Annotated[str, typer.Argument(help="cache or wine.")] = "cache", home: HomeOption = None
) -> None:
    """Make an example study."""
    _print_columns(gapminer.create_example(which, home=home))


def append(name: Name, file: File, home: HomeOption = None) -> None:
    """Import more measured rows."""
    study = gapminer.open_study(name, home)
    ids = study.append(file)
    for note in study.handle.snapshot().imports[-1].notes:
        say(note)
    print(f"Added {counted(len(ids), 'row')}, with ids from {ids.start}.")


def exclude(
    name: Name,
    ids: Annotated[list[int], typer.Argument(metavar="ID...", help="As 'export --ids' gives.")],
    undo: Annotated[bool, typer.Option("--undo", help="Bring the rows back.")] = False,
    home: HomeOption = None,
) -> None:
    """Leave measured rows out of the front and the model."""
    study = gapminer.open_study(name, home)
    (study.include if undo else study.exclude)(ids)
    print(f"{'Included' if undo else 'Excluded'} {counted(len(set(ids)), 'row')}.")


def list_all(home: HomeOption = None) -> None:
    """List the studies."""
    for name in gapminer.list_studies(home):
        print(name)


def status(name: Name, as_json: Json = False, home: HomeOption = None) -> None:
    """Show a study's front, trials, model and jobs."""
    state = gapminer.open_study(name, home).status()
    if as_json:
        print_json(state)
        return
    for label, value in _summary(state).items():
        print(printable(f"{label + ':':<13}{value}"))
    if front := state["front"][:_FRONT_SHOWN]:
        print()
        print_table(["id", *front[0]["values"]], [[r["id"], *r["values"].values()] for r in front])
    if state["front_size"] > _FRONT_SHOWN:
        print("...  'gapminer export --front' gives the whole front.")


def _summary(state: dict[str, Any]) -> dict[str, str]:
    goals = ", ".join(f"{goal} {name}" for name, goal in state["objectives"].items())
    trials = ", ".join(f"{count:,} {name}" for name, count in state["trials"].items() if count)
    error = state["error"]
    lines = {
        "Study": state["name"],
        "Rows": f"{state['rows']:,} measured, {state['excluded']:,} excluded",
        "Parameters": listing(state["parameters"], 20) or "none",
        "Objectives": goals or "none",
        "Trials": trials or "none",
        "Model": "not trained" if error is None else f"{error:.1%} error, {state['stage']} stage",
    }
    if goals:
        lines["Front"] = counted(state["front_size"], "row")
        if state["rows"] and not state["feasible_rows"]:
            lines["Front"] = "empty: no measured row meets the constraints"
        lines["Hypervolume"] = f"{state['hypervolume']:.4g}, from {state['first_hypervolume']:.4g}"
    if state["budget"] is not None:
        lines["Budget"] = f"{state['spent']:,.6g} of {state['budget']:,.6g} spent"
    for job in state["jobs"][:1]:
        lines["Last job"] = f"{job['kind']}, {job['status']}. {job['message']}"
    return lines


def trust(name: Name, as_json: Json = False, home: HomeOption = None) -> None:
    """Show how well the model predicts, and which parameters matter."""
    from gapminer.studies.cells import rows_of

    found = gapminer.open_study(name, home).trust()
    if found.summary.empty:
        raise GapMinerError("There is no model yet; measure an outcome for five configurations.")
    if as_json:
        tables = {"summary": rows_of(found.summary.reset_index()), "unseen": rows_of(found.unseen)}
        print_json(tables | {"importance": found.importance.to_dict()})
        return
    for title, table in (("outcome", found.summary), ("importance of", found.importance)):
        rows = [
            [name, *row.values()]
            for name, row in zip(table.index, rows_of(table.round(3)), strict=True)
        ]
        print_table([title, *table.columns], rows)
        print()


def export(
    name: Name,
    output: Output = None,
    front: Annotated[bool, typer.Option("--front", help="Only the front.")] = False,
    trials: Annotated[bool, typer.Option("--trials", help="Every trial and its fate.")] = False,
    pending: Annotated[bool, typer.Option("--pending", help="Proposals to fill in.")] = False,
    ids: Annotated[bool, typer.Option("--ids", help="Begin each row with its id.")] = False,
    home: HomeOption = None,
) -> None:
    """Write the measured rows as CSV."""
    from gapminer.studies.exports import EXPORTS

    asked = {"front": front, "trials": trials, "pending": pending}
    parts = [part for part, wanted in asked.items() if wanted] or ["rows"]
    if len(parts) > 1:
        raise GapMinerError("--front, --trials and --pending exclude each other; choose one.")
    table = EXPORTS[parts[0]](gapminer.open_study(name, home))
    if ids and parts[0] in ("rows", "front"):
        heading = "id"
        while heading in table:
            heading = f"row_{heading}"
        table.insert(0, heading, table.index)
    write_table(table, output)


def inspect(file: File, as_json: Json = False, home: HomeOption = None) -> None:
    """Show how a file would be read, without making a study."""
    from gapminer.studies.views.columns import inspected

    found = inspected(file)
    if as_json:
        print_json(found)
        return
    print(printable(f"{found['format']}: {counted(found['rows'], 'row')}"))
    for note in found["notes"]:
        print(printable(note))
    keys = ["name", "type", "role", "kind", "missing", "measured", "why"]
    print_table(keys, [[column[key] for key in keys] for column in found["columns"]])
