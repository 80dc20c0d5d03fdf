"""Keeping text that looks like a formula from being run by a spreadsheet."""

import re

import pyarrow as pa
import pyarrow.compute as pc

# Text that is already guarded gains another apostrophe, so that removing one is always right.
_RISKY = r"'*[=+\-@\t\r]"
_NEEDS_GUARD = re.compile(_RISKY)
# Other programs guard negative numbers too. An export tells its text from those by quotes.
GUARDED_NUMBER = re.compile(r"'[+-][0-9.]")
QUOTED_GUARD = re.compile(rb"""(?:^|[,\n])"'[+-][0-9.][^",]*"(?:[,\r\n]|$)""")


def guard(text: str) -> str:
    return f"'{text}" if _NEEDS_GUARD.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _NEEDS_GUARD.match(text) else text


def unguard_column(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    if not pc.any(pc.starts_with(cells, "'")).as_py():
        return cells
    return pc.replace_substring_regex(cells, f"^'({_RISKY})", r"\1", max_replacements=1)
