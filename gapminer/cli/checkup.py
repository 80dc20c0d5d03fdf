"""The checkup on the command line, with a command to copy for each answer."""

import re
import shlex
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import gapminer
from gapminer.cli.shared import LEADING_HOME, HomeOption, Json, Name, print_json, printable, say
from gapminer.compute.errors import counted

if TYPE_CHECKING:
    from gapminer.studies.setup.checkup.finding import Finding

_SHOWN_BY_CREATE = 5
# The flag for each keyword that an answer can have.
_FLAGS = {
    "parameters": "--parameter",
    "outcomes": "--outcome",
    "labels": "--label",
    "ignore": "--ignore",
    "kinds": "--kind",
    "constraints": "--constraint",
    "follows": "--follow",
    "blank_rows": "--blank-rows",
    "failure_values": "--failure-value",
    "exclude": "--exclude",
    "dismiss": "--dismiss",
}


def check(name: Name, as_json: Json = False, home: HomeOption = None) -> None:
    """List what deserves a look before the next trial, most serious first."""
    study = gapminer.open_study(name, home)
    question, findings = _checkup(study)
    if as_json:
        print_json({"question": question, "findings": [_as_json(study, home, f) for f in findings]})
        return
    print(printable(question))
    _print_findings(study, home, findings)
    if not findings:
        print("The checkup found nothing that needs a look.")


def print_understanding(study: "gapminer.Study", home: Path | None) -> None:
    """For a new study: its question, the serious findings, and the relations that were found."""
    question, findings = _checkup(study)
    print(f"\n{printable(question)}")
    shown = [each for each in findings if each.serious][:_SHOWN_BY_CREATE]
    shown += [each for each in findings if each.kind == "relation"]
    _print_findings(study, home, shown)
    if rest := len(findings) - len(shown):
        count = counted(rest, "more finding" if shown else "minor finding")
        print("\n" + printable(f"For {count}, run: {_command('check', study, home)}"))


def mention_findings(study: "gapminer.Study", home: Path | None) -> None:
    if serious := [each for each in _checkup(study)[1] if each.serious]:
        which = "this" + f" and {len(serious) - 1:,} more" * (len(serious) > 1)
        say(f"{serious[0].message} To answer {which}, run: {_command('check', study, home)}")


def _checkup(study: "gapminer.Study") -> tuple[str, list["Finding"]]:
    from gapminer.studies.setup.checkup.findings import findings_of
    from gapminer.studies.setup.checkup.question import question_of

    measured = study.handle.snapshot().measured
    return question_of(measured), findings_of(measured)


def _print_findings(study: "gapminer.Study", home: Path | None, findings: list["Finding"]) -> None:
    for finding in findings:
        print(f"\n{'!' if finding.serious else '-'} {printable(finding.message)}")
        width = max(len(answer.label) for answer in finding.answers) + 1
        for answer in finding.answers:
            command = _command("configure", study, home, answer.changes)
            print(printable(f"    {answer.label + ':':<{width}}  {command}"))


def _as_json(study: "gapminer.Study", home: Path | None, finding: "Finding") -> dict[str, Any]:
    answers = [
        {
            "label": a.label,
            "fix": a.changes,
            "command": _command("configure", study, home, a.changes),
        }
        for a in finding.answers
    ]
    keys = ("kind", "message", "columns", "rows", "fix", "serious")
    return {key: getattr(finding, key) for key in keys} | {"answers": answers}


def _command(
    verb: str, study: "gapminer.Study", home: Path | None, changes: Mapping[str, Any] | None = None
) -> str:
    words = ["gapminer", verb, study.name]
    for keyword, given in (changes or {}).items():
        for value in _values(given):
            words += [_FLAGS[keyword], value]
    home = home or LEADING_HOME.get()
    return shlex.join(words + (["--home", str(home)] if home else []))


def _values(given: Any) -> Iterator[str]:
    if not isinstance(given, Mapping):
        yield from map(str, given or [""]) if isinstance(given, list) else [given]
        return
    for name, value in given.items():
        column = f"`{name.replace('`', '``')}`" if re.search(r"[=`(\[]", name) else name
        numbers = isinstance(value, list) and ",".join(repr(n).removesuffix(".0") for n in value)
        yield f"{column}={numbers or value or ''}"
