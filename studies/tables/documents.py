"""JSON and JSON Lines, in the shapes that programs write tables in."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from gapminer.compute.errors import GapMinerError, listing
from gapminer.compute.input_limits import COLUMNS, ROWS
from gapminer.studies.tables.decoding import Text
from gapminer.studies.tables.frames import read_loose_frame
from gapminer.studies.tables.options import Wishes
from gapminer.studies.tables.reading import Reading

_FILLER = r"(?:\s|(?:#|//|```)[^\r\n]*+)*+"  # between values: space, comments, Markdown's fences
_VALUE = r'\{\s*["}]|\[\s*(?:[\[{]|\]\s*\Z|(?:"[^"\n]*"|[-+.\deE]+)\s*(?:,|\]\s*\Z))'
_START = re.compile(f"{_FILLER}({_VALUE})".encode())
_SPACE = re.compile(_FILLER)
_MOST_DEPTH = 20

Columns = list[tuple[str, list[Any]]]


def looks_like_json(head: bytes) -> bool:
    return _START.match(head) is not None


def row_depth(head: bytes) -> int:
    """How deep the brackets of a row lie, at the least."""
    start = _START.match(head)
    return 1 if start and start[1].startswith(b"{") else 2


def read_json(text: Text, shown: str, wishes: Wishes) -> Reading:
    notes = [*text.notes]
    try:
        values = list(_values(text.utf8.decode(), shown, notes))
        lines = len(values) > 1
        columns = _from_rows(values, shown, notes) if lines else _table(values[0], shown, notes)
    except RecursionError:
        raise GapMinerError(f"{shown} is nested too deeply to be a table; flatten it.") from None
    if not columns:
        raise GapMinerError(f"{shown} is empty; give a table with a header and rows.")
    frame = pd.concat([pd.Series(cells, dtype=object) for _, cells in columns], axis=1)
    frame.columns = [name for name, _ in columns]
    kind = "JSON Lines" if lines else "JSON"
    reading = read_loose_frame(frame, wishes, shown, f"{kind}, {text.encoding}")
    return replace(reading, notes=(*dict.fromkeys(notes), *reading.notes))


def _values(text: str, shown: str, notes: list[str]) -> Iterator[Any]:
    def keep_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(merged := dict(pairs)) == len(pairs):
            return merged
        COLUMNS.check(len(pairs), shown)
        merged = {}
        for key, value in pairs:
            merged[_free(key, merged, notes)] = value
        return merged

    decoder, at = json.JSONDecoder(object_pairs_hook=keep_repeats, strict=False), 0
    while (at := _SPACE.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        try:
            value, at = decoder.raw_decode(text, at)
        except json.JSONDecodeError as error:
            raise GapMinerError(
                f"Line {error.lineno:,} of {shown} is not valid JSON at character "
                f"{error.colno:,} ({error.msg.removesuffix(' at')}); mend it."
            ) from None
        except ValueError:
            raise GapMinerError(f"{shown} holds a number too long to read; remove it.") from None
        yield value


def _free(name: str, taken: dict[str, Any], notes: list[str]) -> str:
    chosen, copy = name, 1
    while chosen in taken:
        chosen = f"{name}_{(copy := copy + 1)}"
    if copy > 1:
        notes.append(f"A value that repeats an earlier name was renamed {chosen!r:.60}.")
    return chosen


def _table(value: Any, shown: str, notes: list[str]) -> Columns:
    if isinstance(value, list):
        return _from_rows(value, shown, notes)
    names, data = value.get("columns"), value.get("data")
    if isinstance(names, list) and isinstance(data, list):
        return _from_lists(data, [str(name) for name in names], shown)
    tables = [k for k, v in value.items() if v and isinstance(v, list) and _all(v, dict | list)]
    if tables and not (len(value) > 1 and _are_columns(value)):
        key = max(tables, key=lambda key: len(value[key]))
        others = f", and {listing(value.keys() - {key})} left out" * (len(value) > 1)
        notes.append(f"The rows were taken from {key!r:.60}{others}.")
        return _from_rows(value[key], shown, notes)
    if value and _all(value.values(), list):
        if not _are_columns(value):
            raise GapMinerError(
                f"The lists in {shown} differ in length, so they are no columns; "
                "give each a value for every row."
            )
        return list(value.items())
    if value and _all(value.values(), dict):
        return _from_keyed(value, shown, notes)
    return _from_rows([value], shown, notes)


def _all(values: Any, kind: Any) -> bool:
    return all(isinstance(value, kind) for value in values)


def _are_columns(value: dict[str, Any]) -> bool:
    return _all(value.values(), list) and len({len(cells) for cells in value.values()}) == 1


def _from_keyed(value: dict[str, dict[str, Any]], shown: str, notes: list[str]) -> Columns:
    """pandas writes columns by row number, or rows by it; other programs write rows by name."""
    inner = list(dict.fromkeys(key for part in value.values() for key in part))
    if all(map(str.isdecimal, inner)):
        return [(name, [cells.get(key) for key in inner]) for name, cells in value.items()]
    if len(inner) == sum(map(len, value.values())) and not all(map(str.isdecimal, value)):
        return _from_rows([value], shown, notes)  # one row, with its values in groups
    columns = _from_rows(list(value.values()), shown, notes)
    if all(map(str.isdecimal, value)):
        return columns
    notes.append(f"Each of the keys {listing(value, 3)} was taken as a row, not as a column.")
    return [("", list(value)), *columns]


def _from_rows(rows: list[Any], shown: str, notes: list[str]) -> Columns:
    ROWS.check(len(rows), shown)
    if not any(isinstance(row, dict) for row in rows):
        rows = [row if isinstance(row, list) else [row] for row in rows]
        if rows and _all(rows[0], str) and (len(rows) == 1 or not _all(rows[1], str)):
            return _from_lists(rows[1:], rows[0], shown)
        notes.append("The rows have no names, so the columns were numbered.")
        width = len(rows[0]) if rows else 0
        return _from_lists(rows, [f"column_{place + 1}" for place in range(width)], shown)
    columns: dict[str, list[Any]] = {}
    most = COLUMNS.value
    for place, row in enumerate(rows):
        if not isinstance(row, dict):
            raise GapMinerError(
                f"Row {place + 1:,} of {shown} is not an object as the others are; "
                "mend or remove it."
            )
        for name, cell in flattened(row, notes).items():
            if name not in columns:
                if len(columns) == most:
                    raise COLUMNS.refusal(shown)
                columns[name] = [None] * len(rows)
            columns[name][place] = cell
    return list(columns.items())


def flattened(row: dict[str, Any], notes: list[str], depth: int = 0) -> dict[str, Any]:
    """With {"a": {"b": 1}} as {"a.b": 1}."""
    if depth == _MOST_DEPTH or dict not in map(type, row.values()):
        return row
    flat: dict[str, Any] = {}
    for key, value in row.items():
        if isinstance(value, dict):
            for inner, cell in flattened(value, notes, depth + 1).items():
                flat[_free(f"{key}.{inner}", flat, notes)] = cell
        else:
            flat[_free(key, flat, notes)] = value
    return flat


def _from_lists(rows: Sequence[Any], names: list[str], shown: str) -> Columns:
    COLUMNS.check(len(names), shown)
    for place, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != len(names):
            raise GapMinerError(
                f"Row {place:,} of {shown} is not a list of {len(names):,} values as the others "
                "are; mend or remove it."
            )
    return [(name, [row[place] for row in rows]) for place, name in enumerate(names)]
