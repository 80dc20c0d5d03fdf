"""One thing that deserves a look, and the answers that its owner can give."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from gapminer.compute.errors import listing
from gapminer.studies.state.formulas import columns_in
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import Settings

# From the most serious on.
KINDS = (
    "penalty",
    "no-outcome",
    "leak",
    "typo",
    "role",
    "relation",
    "broken-rule",
    "together",
    "constant",
)
MOST_COLUMNS = 100  # of each role, that are searched for odd values or compared
MOST_EXCLUDED = 50  # rows in one answer, which a command has to spell out


@dataclass(frozen=True)
class Answer:
    label: str  # as on a button
    changes: dict[str, Any]  # keywords of `configure`, after which the finding is gone


@dataclass(frozen=True)
class Finding:
    kind: str
    message: str
    columns: tuple[str, ...]
    answers: tuple[Answer, ...]  # the likeliest remedy first, and leaving things as they are last
    rows: Sequence[int] = ()  # ids
    serious: bool = False  # Proposals may be wasted until it is answered.

    @property
    def fix(self) -> dict[str, Any] | None:
        """None where there is nothing to do but take note."""
        return self.answers[0].changes if len(self.answers) > 1 else None


def key_of(settings: Settings, kind: str, names: Sequence[str]) -> str:
    """What `dismiss` takes. It outlasts a renaming."""
    return f"{kind}:{','.join(settings.first_names.get(name, name) for name in names)}"


def dismissal(label: str, *keys: str) -> Answer:
    return Answer(label, {"dismiss": [*keys]})


def exclusion(ids: Sequence[int]) -> Answer:
    return Answer(f"Exclude the {'row' if len(ids) == 1 else 'rows'}", {"exclude": [*ids]})


def rows_named(ids: Sequence[int]) -> str:
    """To open a sentence, as "Row 3" or "16 rows (1, 3, 4 and 13 more)"."""
    if len(ids) <= 3:
        return f"{'Row' if len(ids) == 1 else 'Rows'} {joined([*map(str, ids)])}"
    return f"{len(ids):,} rows ({listing(ids, 3)})"


def joined(words: Sequence[str], most: int = 5) -> str:
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def tied_columns(measured: Measured) -> set[str]:
    """Those that an objective or a rule needs in their present role."""
    settings, formulas = measured.settings, measured.formulas
    named = columns_in([*formulas.searched, *formulas.conditions.values()])
    return {*named, *settings.when, *settings.follows, *settings.follows.values()}
