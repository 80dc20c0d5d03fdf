"""The keys of a settings file, and reading one."""

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from gapminer.compute.errors import GapMinerError, unknown
from gapminer.compute.input_limits import COLUMNS, MEGABYTE, SETTINGS_MB
from gapminer.compute.space.axis import Level
from gapminer.studies.state.settings import CellType, Role


class _Keys(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)


class StatedColumn(_Keys):
    role: Role | None = None
    type: CellType | None = None
    kind: str | None = None
    unit: str | None = None
    low: int | float | str | None = None
    high: int | float | str | None = None
    step: int | float | str | None = None
    values: list[Level] | None = None
    from_rows: list[Literal["low", "high", "step", "values"]] = []
    when: str | None = None
    follows: str | None = None
    by_level: list[list[Level]] = []  # of a follower: pairs of its leader's level and its value
    failure_values: list[float] = []
    guessed: str = ""
    doubtful: bool = False

    @property
    def allowed(self) -> tuple[Any, ...] | list[Level] | None:
        """As `space` takes it."""
        ends = (self.low, self.high, *([] if self.step is None else [self.step]))
        return ends if any(end is not None for end in ends) else self.values


class Stated(_Keys):
    """A key that the file leaves out is None. `configure` checks the values."""

    description: str | None = None
    constraints: list[str] | None = None
    same: list[str] | None = None
    candidates: str | None = None
    learn_from: list[str] | None = None
    budget: float | Literal[""] | None = None
    trial_cost: str | None = None
    evaluator: str | None = None
    blank_rows: str | None = None
    seed: int | None = None
    explore: float | None = None
    t1: float | None = None
    t2: float | None = None
    dismissed: list[str] | None = None
    found_constraints: list[str] | None = None
    found_follows: list[str] | None = None
    goals: dict[str, Any] | None = None
    weights: dict[str, Any] | None = None
    reference: dict[str, Any] | None = None
    derived: dict[str, str] | None = None
    noise: dict[str, Any] | None = None
    descriptors: dict[str, str] | None = None
    former_names: dict[str, list[str]] | None = None
    columns: dict[str, StatedColumn] = {}

    def beside(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """`changes` with these goals and formulas, which help to guess the roles of a table."""
        both = {k: {**(getattr(self, k) or {}), **changes.get(k, {})} for k in ("goals", "derived")}
        return {**changes, **both}


def read_settings(path: object, name: str | None = None) -> Stated:
    """`name` is what its user calls the file."""
    if not isinstance(path, str | os.PathLike):
        raise GapMinerError(f"settings cannot be a {type(path).__name__}; give a TOML file's path.")
    name = name or str(path)
    try:
        with Path(path).expanduser().open("rb") as file:
            content = file.read(SETTINGS_MB.value * MEGABYTE + 1)
        SETTINGS_MB.check(len(content) / MEGABYTE, name)
        stated = Stated.model_validate(tomllib.loads(content.decode("utf-8-sig")))
    except OSError as error:
        raise GapMinerError(f"Cannot read {name} ({error.strerror}); check its path.") from None
    except UnicodeDecodeError:
        raise GapMinerError(f"{name} is not text in UTF-8; save it as that.") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise GapMinerError(f"{name} is not valid TOML: {error!s:.200}; correct it.") from None
    except ValidationError as error:
        raise _explained(error.errors()[0], name) from None
    COLUMNS.check(len(stated.columns), name)
    for title, column in stated.columns.items():
        if problem := _contradiction(title, column):
            raise GapMinerError(f"In {name}, the column {title!r:.60} {problem}.")
    return stated


def _contradiction(title: str, column: StatedColumn) -> str | None:
    if not title or title != title.strip() or "\0" in title:
        return "has no usable name; give it one with no space at either end"
    if column.values is not None and isinstance(column.allowed, tuple):
        return "has both a range and values; keep one of them"
    if any(len(pair) != 2 for pair in column.by_level):
        return 'needs pairs in by_level; write each as ["level", value]'
    return None


def _explained(problem: Any, name: str) -> GapMinerError:
    place = problem["loc"]
    in_column = place[0] == "columns" and len(place) > 2
    key, where = (place[2], f" of the column {place[1]!r:.60}") if in_column else (place[0], "")
    if problem["type"] == "extra_forbidden":
        keys = (StatedColumn if in_column else Stated).model_fields
        if in_column and key in Stated.model_fields:
            return GapMinerError(
                f"In {name}, {key!r} stands under the column {place[1]!r:.60}; "
                "move it above the first [heading]."
            )
        error = str(unknown("key", key, keys)).replace(";", f"{where};", 1)
        return GapMinerError(f"In {name}, t{error[1:]}")
    if problem["type"] == "model_type":
        return GapMinerError(
            f"In {name}, the column {place[1]!r:.60} is no table; "
            "give it a [columns.NAME] heading, with low and high or with values below."
        )
    wanted = problem["msg"].replace("Input should", "it should").replace("valid ", "")
    return GapMinerError(f"In {name}, {key!r}{where} cannot be {problem['input']!r:.60}; {wanted}.")
