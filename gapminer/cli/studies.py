"""Commands that make, change and show studies."""

from pathlib import Path
from typing import Annotated, Any

import typer

import gapminer
from gapminer.cli.checkup import print_understanding
from gapminer.cli.members import Editors, Viewers, roles_of
from gapminer.cli.reading import reads_a_file
from gapminer.cli.settings import changes_settings
from gapminer.cli.settings_file import SettingsFile, with_typed_levels
from gapminer.cli.shared import (
    HomeOption,
    Json,
    Name,
    gain_text,
    print_json,
    print_table,
    printable,
    said_to_be_absent,
    say,
)
from gapminer.compute.errors import GapMinerError, counted, listing

_FRONT_SHOWN = 10


@reads_a_file
@changes_settings
def create(
    name: Name,
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="A table.")] = None,
    changes: Any = None,
    settings: SettingsFile = None,
    editors: Editors = None,
    viewers: Viewers = None,
    home: HomeOption = None,
    read: Any = None,
) -> None:
    """Make a study from a table of measured configurations, or from --space or --settings."""
    members = roles_of(editors, viewers) or None
    if file is None and not changes.get("candidates"):
        changes = with_typed_levels(changes)
    study = gapminer.create_study(
        name, file, home=home, read=read, members=members, settings=settings, **changes
    )
    for note in study.handle.snapshot().imports[0].notes:
        say(note)
    print_columns(study)
    print_understanding(study, home)


@changes_settings
def configure(
    name: Name,
    changes: Any = None,
    settings: SettingsFile = None,
    t1: Annotated[float | None, typer.Option(help="Usable below this model error, as 0.2.")] = None,
    t2: Annotated[
        float | None, typer.Option(help="Reliable below this model error, as 0.1.")
    ] = None,
    home: HomeOption = None,
) -> None:
    """Change a study's settings, and show its columns.

    --maximize, --minimize, --constraint and --learn-from each replace their whole list. An empty
    value unsets: --constraint '', --candidates '', --learn-from '', --budget '', --target COL=,
    --weight COL=, --space COL=, --derive NAME=, --follow COL=, --descriptors COL=, --noise COL=.
    """
    study = gapminer.open_study(name, home)
    changes |= {key: value for key, value in (("t1", t1), ("t2", t2)) if value is not None}
    study.configure(settings=settings, **changes)
    print_columns(study)


def print_columns(study: "gapminer.Study") -> None:
    from gapminer.studies.search.offer import offer_of
    from gapminer.studies.state.links import by_leader
    from gapminer.studies.views.data.columns import column_views
    from gapminer.studies.views.data.knowledge import known_lines

    snapshot = study.handle.snapshot()
    print(printable(f"{snapshot.header.name}: {counted(snapshot.row_count, 'row')}"))
    rows = [
        [
            snapshot.settings.label(view.name),
            view.role,
            view.goal and view.goal_text + f", weight {view.weight:g}" * (view.weight != 1),
            view.kind,
            view.allowed or view.why,
        ]
        for view in column_views(snapshot.measured)
    ]
    print_table(["column", "role", "goal", "kind", "allowed"], rows)
    for rule in snapshot.settings.constraints:
        found = " (found in the rows)" * (rule in snapshot.settings.found_constraints)
        print(printable(f"Constraint: {rule}{found}"))
    if broken := int(snapshot.measured.breaks_a_rule.sum()) if snapshot.settings.constraints else 0:
        print(f"The constraints are broken by {counted(broken, 'row')}, left out of the best.")
    for leader, names in by_leader(snapshot.settings.follows).items():
        print(printable(f"{leader} fixes {', '.join(names)}"))
    for name, rule in snapshot.settings.when.items():
        print(printable(f"{name} applies only when {rule}"))
    if offer := offer_of(snapshot):
        print(printable(str(offer)))
    for line in known_lines(snapshot):
        # Those on descriptors have come as warnings, when the table was given.
        print(printable(" ".join([line.text, *line.notes * (line.kind != "descriptors")])))


def example(
    which: Annotated[
        str, typer.Argument(help="cache, wine, filesystems, digits or blobs.")
    ] = "cache",
    home: HomeOption = None,
) -> None:
    """Make an example study."""
    print_columns(gapminer.create_example(which, home=home))


def exclude(
    name: Name,
    ids: Annotated[list[int], typer.Argument(metavar="ID...", help="As 'export --ids' gives.")],
    undo: Annotated[bool, typer.Option("--undo", help="Bring the rows back.")] = False,
    home: HomeOption = None,
) -> None:
    """Leave measured rows out of the best results and the model."""
    study = gapminer.open_study(name, home)
    (study.include if undo else study.exclude)(ids)
    print(f"{'Included' if undo else 'Excluded'} {counted(len(set(ids)), 'row')}.")


def image(
    name: Name,
    id: Annotated[int, typer.Argument(metavar="ID", help="Of a row or a trial.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="PNG, JPEG or WebP.")],
    home: HomeOption = None,
) -> None:
    """Give a row or a trial an image, which the pages show."""
    gapminer.open_study(name, home).set_images({id: file})


def list_all(
    archived: Annotated[bool, typer.Option("--archived", help="The archived ones.")] = False,
    home: HomeOption = None,
) -> None:
    """List the studies."""
    if said_to_be_absent(home, "study"):
        return
    for name in gapminer.list_studies(home, archived=archived):
        print(name)


def rename(
    name: Name, new: Annotated[str, typer.Argument(metavar="NEW")], home: HomeOption = None
) -> None:
    """Rename a study. Links to its old name keep working."""
    gapminer.open_study(name, home).rename(new)
    print(printable(f"Renamed {name} to {new}."))


def archive(
    name: Name,
    undo: Annotated[bool, typer.Option("--undo", help="Restore it.")] = False,
    home: HomeOption = None,
) -> None:
    """Put a study away. It can still be read, but not changed."""
    study = gapminer.open_study(name, home)
    (study.restore if undo else study.archive)()
    print(printable(f"{'Restored' if undo else 'Archived'} {name}."))


def report(
    name: Name,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="[default: NAME-report.html]")
    ] = None,
    home: HomeOption = None,
) -> None:
    """Save a study's review as one HTML file."""
    path = output or Path(f"{name}-report.html")
    gapminer.write_report(gapminer.open_study(name, home), path)
    say(f"Saved {path}.")


def status(name: Name, as_json: Json = False, home: HomeOption = None) -> None:
    """Show a study's best rows, trials, model and jobs."""
    state = gapminer.open_study(name, home).status()
    if as_json:
        print_json(state)
        return
    for label, value in _summary(state).items():
        print(printable(f"{label + ':':<13}{value}"))
    _print_lessons(state["learn_from"])
    if front := state["front"][:_FRONT_SHOWN]:
        print()
        print_table(["id", *front[0]["values"]], [[r["id"], *r["values"].values()] for r in front])
    if state["front_size"] > _FRONT_SHOWN:
        print("...  'gapminer export --front' gives all of the best.")


def _print_lessons(lessons: list[dict[str, Any]]) -> None:
    from gapminer.studies.search.lessons import Lesson

    for lesson in lessons:
        print(printable(f"{'Earlier:':<13}{Lesson(**lesson)}"))


def _model_text(stage: str, error: float) -> str:
    from gapminer.studies.state.stages import STAGE_WORDS

    return f"{STAGE_WORDS[stage]}; it typically misses by {error:.1%} of the results' range"


def _summary(state: dict[str, Any]) -> dict[str, str]:
    goals = ", ".join(state["aims"])
    trials = ", ".join(f"{count:,} {name}" for name, count in state["trials"].items() if count)
    error = state["error"]
    unmeasured = {word: state[f"{word}_rows"] for word in ("failed", "planned")}
    rows = [f"{state['rows'] - sum(unmeasured.values()):,} measured"]
    rows += [f"{count:,} {word}" for word, count in unmeasured.items() if count]
    lines = {
        "Study": state["name"],
        "Rows": f"{', '.join(rows)}, {state['excluded']:,} excluded",
        "Settings": listing(state["parameters"], 20) or "none",
        "Goals": goals or "none",
        "Trials": trials or "none",
        "Model": "not trained" if error is None else _model_text(state["stage"], error),
    }
    if (left := state["candidates_left"]) is not None:
        lines["Candidates"] = f"{left:,} left to propose" if left else "used up"
    if broken := state["rows_breaking_rules"]:
        lines["Rules"] = f"broken by {counted(broken, 'row')}, which cannot count among the best"
    if (inside := state["rows_in_windows"]) is not None:
        lines["Windows"] = f"all met by {counted(inside, 'row')}" if inside else "not met yet"
    if goals:
        lines["Best"] = counted(state["front_size"], "row")
        lines["Best"] += " that no other beats on every goal" * (state["front_size"] > 1)
        if state["rows"] and not state["feasible_rows"]:
            lines["Best"] = "none: no measured row meets the constraints"
        elif inside == 0 and state["front_size"]:
            lines["Best"] += ", the nearest to the windows"
    if goals and inside != 0:
        figures = (state["first_hypervolume"], state["hypervolume"], state["hypervolume_estimated"])
        lines["Progress"] = f"the best results {gain_text(*figures)}"
    if state["budget"] is not None:
        lines["Budget"] = f"{state['spent']:,.6g} of {state['budget']:,.6g} spent"
    for job in state["jobs"][:1]:
        lines["Last job"] = f"{job['kind']}, {job['status']}. {job['message']}"
    return lines


def trust(name: Name, as_json: Json = False, home: HomeOption = None) -> None:
    """Show how well the model predicts, and which settings matter."""
    from gapminer.studies.state.cells import rows_of

    found = gapminer.open_study(name, home).trust()
    if found.summary.empty:
        raise GapMinerError("There is no model yet; measure a result for five different rows.")
    if as_json:
        tables = {"summary": rows_of(found.summary.reset_index()), "unseen": rows_of(found.unseen)}
        tables["sources"] = rows_of(found.sources)
        print_json(tables | {"importance": found.importance.to_dict()})
        return
    words = {"rows": "unseen rows", "held": "in likely range", "trials_held": "of those, in range"}
    summary = found.summary.rename(columns=words)
    for title, table in (("result", summary), ("importance of", found.importance)):
        rows = [
            [name, *row.values()]
            for name, row in zip(table.index, rows_of(table.round(3)), strict=True)
        ]
        print_table([title, *table.columns], rows)
        print()
    _print_lessons(rows_of(found.sources))
