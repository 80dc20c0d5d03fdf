"""How numbers are spelled in text."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

PROBE = 1000
# No one would give a level these names, unlike "None" or "-".
FAILURES = ("nan", "-nan", "#n/a", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!")
# These promise a number. The others for "not yet" may as well be the states of runs.
AWAITED = (
    *("pending", "tbd", "t.b.d.", "tba", "tbc", "tbm", "to be determined", "to be measured"),
    *("not yet", "not yet measured", "not measured", "not measured yet", "unmeasured"),
)
PENDING = (
    *AWAITED,
    *("todo", "to do", "to-do", "to be done", "to be run", "planned", "scheduled", "queued"),
    *("running", "in progress", "ongoing", "wip", "waiting", "awaiting", "awaiting results"),
    *("not run", "not run yet", "not yet run", "not done", "not started", "not tested", "untested"),
    *("not determined", "n.d.", "n/d", "..."),
)
NOT_YET = "not yet measured"  # what a note says that those were taken as
MISSING = (
    *FAILURES,
    *PENDING,
    *("na", "n/a", "n.a.", "<na>", "null", "none", "nil", "missing", r"\n"),
    *("?", "-", "--", ".", "\N{EN DASH}", "\N{EM DASH}"),
)
_MINUS = "\N{MINUS SIGN}"
_SPACERS = " '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{RIGHT SINGLE QUOTATION MARK}"
_OTHER_MARK = {".": ",", ",": "."}


def _pattern(mark: str) -> str:
    groupings = (f"(?:[{spacer}][0-9]{{3}})+" for spacer in (_OTHER_MARK[mark], _SPACERS))
    whole = f"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{'|'.join(groupings)}))"
    digits = f"(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?"
    return f"^[+{_MINUS}-]?(?:{digits}|(?i:inf|infinity))$"


_PATTERNS = {mark: _pattern(mark) for mark in ".,"}
ANY_NUMBER = "|".join(_PATTERNS.values())
_ANY_NUMBER = re.compile(ANY_NUMBER)


@dataclass(frozen=True)
class Convention:
    """The decimal marks that a file's columns prove to be in use, and its separator."""

    proven: frozenset[str] = frozenset(".")
    separator: str = ","
    stated: str | None = None  # by the user
    typed: bool = False  # The source has numbers of its own, which are spelled with a point.
    guards_text: bool = False  # As in an export, '-1 is text and no number.

    @property
    def doubts_points(self) -> bool:
        """Whether 1.234 might be a thousand and more."""
        if self.typed or self.stated:
            return not self.typed and self.stated == ","
        return "," in self.proven or (self.separator == ";" and not self.proven)

    @property
    def marks(self) -> str:
        """The decimal marks to try on a column, likeliest first."""
        if self.stated:
            return self.stated
        return ",." if self.proven == {","} and not self.typed else ".,"


def is_number(cell: str) -> bool:
    return _ANY_NUMBER.match(cell) is not None


def is_missing(cell: str) -> bool:
    return not cell or cell.lower() in MISSING


def among(cells: pa.ChunkedArray, words: Iterable[str]) -> pa.ChunkedArray:
    return pc.is_in(pc.ascii_lower(cells), pa.array(words, cells.type))


def all_fit(cells: pa.ChunkedArray, mark: str) -> bool:
    """Whether every cell that is not null is a number with this decimal mark."""
    return all(
        pc.all(pc.match_substring_regex(part, _PATTERNS[mark]), min_count=0).as_py()
        for part in (cells[:PROBE], cells[PROBE:])
    )


def are_sizes(cells: pa.ChunkedArray) -> bool:
    """Whether these are lists of round sizes, such as "64,32" and "100,50", and no numbers."""
    size = "(?:4|8|16|32|64|128|256|512|1024|2048|4096|[1-9][0-9]*0)"
    return bool(pc.all(pc.match_substring_regex(cells[:PROBE], f"^{size}(?:,{size})?$")).as_py())


def proven_marks(columns: Iterable[pa.ChunkedArray]) -> frozenset[str]:
    proven: set[str] = set()
    for column in columns:
        probe = column[:PROBE]
        marks = (mark for mark in ".," if pc.any(pc.match_substring(probe, mark)).as_py())
        # What has no comma can prove no more than the point.
        if {*marks} <= proven & {"."}:
            continue
        probe = probe.filter(pc.invert(among(probe, ("", *MISSING))))
        fitting = [mark for mark in ".," if all_fit(probe, mark)]
        if len(fitting) == 1:
            proven.add(fitting[0])
    return frozenset(proven)


def usual_spelling(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """Full-width digits made narrow, and accountants' (1.5) and 1.5- made -1.5."""
    wide = pc.match_substring_regex(cells, r"^[\x{ff0b}-\x{ff19}0-9.,+-]+$")
    cells = pc.if_else(wide, pc.utf8_normalize(cells, "NFKC"), cells)
    # Only with a point: "(64,32)" is a pair, "(3)" a footnote and "3-" a range.
    amount = r"([0-9][0-9,]*\.[0-9]+)"
    cells = pc.replace_substring_regex(cells, rf"^\({amount}\)$", r"-\1")
    return pc.replace_substring_regex(cells, f"^{amount}-$", r"-\1")


def plain_spelling(cells: pa.ChunkedArray, mark: str) -> pa.ChunkedArray:
    """Numbers that fit `mark`, respelled with a decimal point and no grouping."""
    cells = pc.replace_substring_regex(cells, rf"^\+|[{_OTHER_MARK[mark]}{_SPACERS}]", "")
    return pc.replace_substring(pc.replace_substring(cells, _MINUS, "-"), ",", ".")


def cast_plain(cells: pa.ChunkedArray, floats: bool = False) -> pa.ChunkedArray | None:
    """Plainly spelled numbers as int64 or float64, or None if any cell is something else."""
    for kind in (pa.int64(), pa.float64())[floats:]:
        try:
            # Arrow is slow to fail, so each kind is first tried on a few cells.
            pc.cast(cells[:PROBE], kind)
            return pc.cast(cells, kind)
        except pa.ArrowInvalid:
            continue
    return None


def first_code(cells: pa.ChunkedArray) -> str | None:
    """The first of these plain numbers that is a code, such as 007 or 0x1F."""
    # Far faster than a pattern: a second digit or an "x" sorts after "0" and "0.5".
    positive = pc.and_(pc.greater_equal(cells, "00"), pc.less(cells, "1"))
    suspects = cells.filter(pc.or_(positive, pc.starts_with(cells, "-0")))
    codes = suspects.filter(pc.match_substring_regex(suspects, "^-?0[0-9xX]"))
    return codes[0].as_py() if len(codes) else None


def first_too_long(cells: pa.ChunkedArray, numbers: pa.ChunkedArray) -> str | None:
    """The first of these plain numbers whose digits a float column would lose."""
    if numbers.type == pa.int64() and not numbers.null_count:
        return None
    large = cells.filter(pc.greater_equal(pc.abs(pc.cast(numbers, pa.float64(), False)), 2.0**53))
    for cell in pc.unique(large).to_pylist():
        digits = cell.lstrip("+-")
        if digits[0] in "iI":
            continue
        value = float(digits)
        if value == float("inf") or (digits.isdecimal() and int(value) != int(digits)):
            return str(cell)
    return None
