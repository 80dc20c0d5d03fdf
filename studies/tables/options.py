"""What a user can overrule in the reading of a table, and what a study expects of one."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypedDict

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from gapminer.compute.errors import GapMinerError, unknown

SPACES = " "
# On a tie the earlier wins: commas are common inside cells, tabs are not.
SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma"}
SEPARATOR_NAMES = {**SEPARATORS, SPACES: "space"}
_ALLOWED = {
    "sheet": "the name of a sheet",
    "encoding": "the name of a text encoding, such as 'cp1251'",
    "separator": "comma, semicolon, tab, bar, space or one punctuation mark",
    "skip": "a number of lines",
    "header": "0, 1 or 2 rows",
    "decimal": "'.' or ','",
    "keep_case": "true or false",
}


class ReadOptions(TypedDict, total=False):
    """The keywords of `read_table`; docs/files.md explains each."""

    sheet: str | None
    encoding: str | None
    separator: str | None
    skip: int | None
    header: int | None
    decimal: str | None
    text_columns: Collection[str]
    number_columns: Collection[str]
    keep_case: bool


class Options(BaseModel):
    """None leaves a matter to the reader. They are stored as JSON, so fields are only added."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    skip: int | None = Field(default=None, ge=0, lt=2**31)
    header: int | None = Field(default=None, ge=0, le=2)
    decimal: Literal[".", ","] | None = None
    text_columns: tuple[str, ...] = ()
    number_columns: tuple[str, ...] = ()
    keep_case: bool = False

    @field_validator("text_columns", "number_columns", mode="before")
    @classmethod
    def _names(cls, given: Any) -> Any:
        return (given,) if isinstance(given, str) else given

    @field_validator("separator")
    @classmethod
    def _character(cls, given: str | None) -> str | None:
        named = {name: mark for mark, name in SEPARATOR_NAMES.items()} | {r"\t": "\t"}
        mark = named.get(str(given), given)
        if mark is not None and not is_separator(mark):
            raise ValueError(mark)
        return mark

    @field_validator("encoding")
    @classmethod
    def _codec(cls, given: str | None) -> str | None:
        try:
            b"a".decode(given or "ascii", errors="replace")
        except LookupError:
            raise ValueError(given) from None
        return given

    @classmethod
    def of(cls, given: "Options | Mapping[str, Any] | None") -> "Options":
        if isinstance(given, Options):
            return given
        if not isinstance(given, Mapping | None):
            raise GapMinerError(f"Reading options cannot be {given!r:.60}; give a dict of them.")
        for name in (given or {}).keys() - cls.model_fields.keys():
            raise unknown("reading option", name, cls.model_fields)
        chosen = {n: v for n, v in (given or {}).items() if v is not None and not _is_blank(v)}
        try:
            options = cls.model_validate(chosen)
        except ValidationError as error:
            name = str(error.errors()[0]["loc"][0])
            allowed = _ALLOWED.get(name, "a list of column names")
            raise GapMinerError(f"{name} cannot be {chosen[name]!r:.60}; give {allowed}.") from None
        for name in {*options.text_columns} & {*options.number_columns}:
            raise GapMinerError(f"{name!r} cannot be read as both text and numbers; choose one.")
        return options

    def stored(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)


def _is_blank(value: object) -> bool:
    return isinstance(value, str) and not value


def is_separator(mark: str) -> bool:
    return len(mark) == 1 and mark in "\t ,;|:~^!$%&*/=@`"


@dataclass(frozen=True)
class Wish:
    """How one column is to be read. Where it is `forced`, what is no number becomes missing."""

    kind: Literal["text", "number"] | None = None
    unit: str = ""
    forced: bool = False
    may_fail: bool = False  # whether "failed" and the like may stand among its numbers


@dataclass(frozen=True)
class Wishes:
    options: Options = field(default_factory=Options)
    expected: Mapping[str, Wish] = field(default_factory=dict)  # by the name in any case

    def of(self, name: str) -> Wish:
        if name in self.options.text_columns:
            return Wish("text")
        wish = self.expected.get(name) or self.expected.get(name.casefold(), Wish())
        return (
            replace(wish, kind="number", forced=True)
            if name in self.options.number_columns
            else wish
        )
