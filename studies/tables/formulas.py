"""Keeping text that looks like a formula from being run by a spreadsheet."""

import re

import pyarrow as pa
import pyarrow.compute as pc

# Text that is already guarded gains another apostrophe, so that removing one is always right.
_RISKY = r"'*[=+\-@\t\r]"
_NEEDS_GUARD = re.compile(_RISKY)


def guard(text: str) -> str:
    return f"'{text}" if _NEEDS_GUARD.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _NEEDS_GUARD.match(text) else text


def unguard_column(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    if not pc.any(pc.starts_with(cells, "'")).as_py():
        return cells
    return pc.replace_substring_regex(cells, f"^'({_RISKY})", r"\1", max_replacements=1)
