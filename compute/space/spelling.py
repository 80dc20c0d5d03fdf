"""The names in an expression: from how they were typed to how the columns spell them.

Only exact names are stored, so a column that comes later cannot make a stored rule ambiguous.
"""

import re
from collections.abc import Callable, Collection, Iterator
from itertools import pairwise

from gapminer.compute.errors import GapMinerError, nearest, unknown
from gapminer.compute.input_limits import EXPRESSION_LENGTH
from gapminer.compute.names import Names, look_of
from gapminer.compute.space.expression import NONE
from gapminer.compute.space.parser import FUNCTIONS, Token, token_at, tokens

_JOINING = ("and", "or", "not")
_PIECE = re.compile(r"\w+|\S")
_CURLY = re.compile("\u2018[^\u2019]*\u2019|\u201c[^\u201d]*\u201d")
_PHRASE_PART = re.compile(r"\s*(?:(?P<word>\w+)|\((?P<inner>[^()]*)\)|\[[^\[\]]*\])")


def quoted(name: str, *, always: bool = False) -> str:
    """As an expression can hold it."""
    reserved = name.lower() in (*_JOINING, *FUNCTIONS, "true", "false", NONE.lower())
    bare = re.fullmatch(r"[^\W\d]\w*", name) and not (reserved or always)
    return name if bare else f"`{name.replace('`', '``')}`"


def _is_operand(token: Token) -> bool:
    return token.kind in ("number", "text", "column", "word") and not _joins(token)


def _joins(token: Token) -> bool:
    return token.kind == "word" and token.text in _JOINING


def _calls(token: Token, text: str) -> bool:
    return token.kind == "word" and text[token.end :].lstrip().startswith("(")


def _is_strange(token: Token, text: str, columns: Collection[str]) -> bool:
    if token.kind not in ("word", "column") or _joins(token):
        return token.kind == "stray"
    if _calls(token, text):
        return token.text not in FUNCTIONS
    return not (
        token.text in columns or token.text == NONE or token.text.lower() in ("true", "false")
    )


def is_plain(text: str, columns: Collection[str]) -> bool:
    """Whether it has exact names only, and an operator between each two."""
    found = list(tokens(text, columns))
    return not any(_is_strange(token, text, columns) for token in found) and not any(
        _is_operand(left) and not _calls(left, text) and (_is_operand(right) or right.text == "(")
        for left, right in pairwise(found)
    )


def respelled(text: str, names: Names) -> str:
    """With the exact name for each that only looks like one. What is exact stays as it is."""
    if not isinstance(text, str):
        return text
    EXPRESSION_LENGTH.check(len(text), "The expression")
    return text if is_plain(text, names.exact) else "".join(_respelled(text, names))


def _respelled(text: str, names: Names) -> Iterator[str]:
    present = sorted((name for name in names.exact if name and name in text), key=len, reverse=True)
    at = 0
    while at < len(text):
        if not look_of(text[at]):
            yield text[at] if text[at].isspace() else ""
            at += 1
            continue
        token = token_at(text, at, present)
        end, written = token.end, text[at : token.end]
        if loose := _loose_name(text, token, names, present):
            end, written = loose[0], quoted(loose[1])
            # Two backticks in a row would read as one inside a name.
            written += " " * text.startswith("`", end)
        elif curly := _CURLY.match(text, at):
            end, mark = curly.end(), look_of(text[at])
            written = mark + curly[0][1:-1] + mark
        elif token.kind == "stray":
            written = look_of(written)
        if text[at] != "`" and _is_operand(token):
            _refuse_near_miss(text, at, end if loose else at, names, present)
        yield written
        at = end


def _loose_name(
    text: str, token: Token, names: Names, present: list[str]
) -> tuple[int, str] | None:
    """The end of the longest name that starts here and is not exact, and its column."""
    if token.kind == "column" and text[token.start] == "`":
        name = None if token.text in names.exact else names.find(token.text)
        return (token.end, name) if name else None
    ends = []
    for piece in _PIECE.finditer(text, token.start):
        if not names.may_begin(text[token.start : piece.end()]):
            break
        ends.append(piece.end())
    shortest = token.end + (not _is_strange(token, text, present))
    for end in reversed(ends):
        span = text[token.start : end]
        if end >= shortest and names.candidates(span) and not is_plain(span, present):
            return end, names.spelled(span)
    return None


def _refuse_near_miss(text: str, start: int, known: int, names: Names, present: list[str]) -> None:
    """The parser would stumble over one word of a wrong name, and could suggest nothing.

    Up to `known`, the text is a name already.
    """
    end = known
    while part := _PHRASE_PART.match(text, end):
        inner = part["inner"]
        if (part["word"] or "").lower() in _JOINING or (inner and is_plain(inner, present)):
            break
        if part["word"] in FUNCTIONS and text[part.end() :].lstrip().startswith("("):
            break
        end = part.end()
    phrase, first = text[start:end], token_at(text, start, present)
    if end <= max(known, first.end) or not nearest(phrase, names.exact):
        return
    if any(_is_strange(token, phrase, present) for token in tokens(phrase, present)):
        reason = str(unknown("column", phrase, names.exact))
        raise GapMinerError(f"Cannot read {text!r}: t{reason[1:]}")


def rewritten(text: str, columns: Collection[str], spell: Callable[[str], str | None]) -> str:
    """An exact expression with `spell(name)` in the place of each name, unless that is None."""
    pieces, done = [], 0
    for token in tokens(text, columns):
        named = token.kind in ("word", "column") and not (_joins(token) or _calls(token, text))
        if named and token.text in columns and (new := spell(token.text)):
            # A bare name needs the gap that backticks did not, as in `a`and`b`.
            before = " " * bool(re.match(r"\w", text[max(token.start - 1, 0) : token.start]))
            after = " " * bool(re.match(r"\w", text[token.end :]))
            pieces += [text[done : token.start], before, new, after]
            done = token.end
    return "".join([*pieces, text[done:]])
