"""The small arithmetic language of constraints and derived columns. Nothing here calls `eval`."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NoReturn

from gapminer.compute.errors import GapMinerError, listing, unknown
from gapminer.compute.input_limits import EXPRESSION_DEPTH, EXPRESSION_LENGTH
from gapminer.compute.space.expression import NONE, Expression, Step, Type

FUNCTIONS = ("abs", "sqrt", "exp", "log", "log2", "log10", "min", "max", "count")
_COMPARISONS = ("<=", ">=", "<", ">", "==", "!=")
_NOT, _COMPARE, _SIGN = 3, 4, 7
_BINDING = {"or": 1, "and": 2, "+": 5, "-": 5, "*": 6, "/": 6, "%": 6, "^": 8}
_BINDING.update(dict.fromkeys(_COMPARISONS, _COMPARE))
_SPELLINGS = {"=": "==", "**": "^", "≤": "<=", "≥": ">=", "≠": "!="}
_TOKEN = re.compile(
    r"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | `(?P<column>(?:[^`]|``)+)`
      | (?P<text>"[^"]*"|'[^']*')
      | (?P<symbol>\*\*|[<>=!]=|[-+*/%^<>=(),≤≥≠])
      | (?P<word>[^\W\d]\w*)""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Token:
    kind: str
    text: str
    start: int
    end: int


def parse(text: str, columns: Mapping[str, Type]) -> Expression:
    """Parse `text`, in which the keys of `columns` may stand bare or between backticks."""
    if not isinstance(text, str):
        raise GapMinerError(f"An expression must be text such as 'a <= b', not {text!r}.")
    EXPRESSION_LENGTH.check(len(text), "The expression")
    return _Parser(text.strip(), columns).parse()


def tokens(text: str, columns: Iterable[str]) -> Iterator[Token]:
    # The longest name wins, so that "free sulfur dioxide" and "Latency-" need no quoting.
    names = sorted((name for name in columns if name and name in text), key=len, reverse=True)
    at = 0
    while at < len(text):
        if text[at].isspace():
            at += 1
            continue
        yield (token := token_at(text, at, names))
        at = token.end
    yield Token("end", "", at, at)


def token_at(text: str, at: int, longest_first: Iterable[str]) -> Token:
    match = _TOKEN.match(text, at)
    end = match.end() if match else at
    name = next((name for name in longest_first if _stands_at(text, at, name)), "")
    if at + len(name) > end:
        return Token("column", name, at, at + len(name))
    if match and match.lastgroup:
        kind, found = match.lastgroup, match[match.lastgroup]
        return Token(kind, found.replace("``", "`") if kind == "column" else found, at, end)
    return Token("stray", text[at], at, at + 1)


def _stands_at(text: str, at: int, name: str) -> bool:
    """Whether `name` starts here and does not end in the middle of a word."""
    end = at + len(name)
    return text.startswith(name, at) and not re.fullmatch(r"\w\w", text[end - 1 : end + 1])


class _Parser:
    """Precedence climbing, which checks types as it writes the steps."""

    def __init__(self, text: str, columns: Mapping[str, Type]) -> None:
        self.text = text
        self.columns = columns
        self.tokens = list(tokens(text, columns))[::-1]
        self.steps: list[Step] = []
        self.depth = 0

    def parse(self) -> Expression:
        result = self.expression(0)
        if self.tokens[-1].kind != "end":
            self.unexpected("an operator")
        parsed = Expression(self.text, result, tuple(self.steps))
        if not parsed.columns:
            self.fail("it names no column; use one at least")
        return parsed

    def fail(self, reason: str) -> NoReturn:
        raise GapMinerError(f"Cannot read {self.text!r}: {reason}.")

    def unexpected(self, wanted: str) -> NoReturn:
        token = self.tokens[-1]
        found = "the end" if token.kind == "end" else repr(token.text)
        self.fail(f"expected {wanted} but found {found}")

    def operator(self) -> str:
        token = self.tokens[-1]
        return _SPELLINGS.get(token.text, token.text) if token.kind in ("symbol", "word") else ""

    def take(self, symbol: str) -> bool:
        found = self.operator() == symbol
        if found:
            self.tokens.pop()
        return found

    def close(self) -> None:
        if not self.take(")"):
            self.unexpected("')'")

    def apply(self, operation: str, wanted: Type, *given: Type) -> None:
        for found in given:
            if found != wanted:
                self.fail(f"{operation!r} works on {wanted}s, but was given a {found}")
        self.steps.append(("apply", operation))

    def nested(self, above: int = 0) -> Type:
        """What follows a bracket, a sign, `not` or `^`: the only ways to recurse without end."""
        self.depth += 1
        EXPRESSION_DEPTH.check(self.depth, "The expression")
        inner = self.expression(above)
        self.depth -= 1
        return inner

    def expression(self, above: int) -> Type:
        start = len(self.steps)
        left = self.operand()
        while _BINDING.get(operator := self.operator(), 0) > above:
            if operator in _COMPARISONS:
                left = self.comparisons(left, self.steps[start:])
                continue
            self.tokens.pop()
            right = self.nested(_SIGN) if operator == "^" else self.expression(_BINDING[operator])
            wanted: Type = "condition" if operator in ("and", "or") else "number"
            self.apply(operator, wanted, left, right)
            left = wanted
        return left

    def comparisons(self, left: Type, left_steps: list[Step]) -> Type:
        """A chain such as a < b <= c, which means a < b and b <= c."""
        chained = False
        while (operator := self.operator()) in _COMPARISONS:
            self.tokens.pop()
            if chained:
                self.steps += left_steps
            start = len(self.steps)
            right = self.expression(_COMPARE)
            left_steps = self.steps[start:]
            if "text" in (left, right) and operator in ("==", "!="):
                if left != right:
                    self.fail("it compares text with a number; put levels in quotes")
                self.steps.append(("apply", "same"))
                if operator == "!=":
                    self.steps.append(("apply", "not"))
            else:
                self.apply(operator, "number", left, right)
            if chained:
                self.steps.append(("apply", "and"))
            left, chained = right, True
        return "condition"

    def operand(self) -> Type:
        if self.take("("):
            inner = self.nested()
            self.close()
            return inner
        if self.take("not"):
            self.apply("not", "condition", self.nested(_NOT - 1))
            return "condition"
        if self.take("-"):
            self.apply("negate", "number", self.nested(_SIGN))
            return "number"
        if self.take("+"):
            self.steps.append(("value", 0.0))
            self.apply("+", "number", self.nested(_SIGN))
            return "number"
        if self.tokens[-1].kind not in ("number", "text", "column", "word"):
            self.unexpected("a number or a column")
        token = self.tokens.pop()
        if token.kind == "number":
            self.steps.append(("value", float(token.text)))
            return "number"
        if token.kind == "text":
            self.steps.append(("value", token.text[1:-1]))
            return "text"
        if token.kind == "word" and self.take("("):
            return self.call(token.text)
        if token.text in self.columns:
            self.steps.append(("column", token.text))
            return self.columns[token.text]
        if token.text == NONE:
            self.steps += [("value", NONE), ("apply", "limit")]
            return "number"
        if token.text.lower() in ("true", "false"):
            self.steps.append(("value", float(token.text.lower() == "true")))
            return "number"
        reason = str(unknown("column", token.text, self.columns))
        raise GapMinerError(f"Cannot read {self.text!r}: t{reason[1:]}")

    def count(self, given: Type) -> None:
        if given != "condition":
            self.fail("count takes conditions; write them as in count(a > 0, b > 0)")
        self.steps.append(("apply", "count"))

    def call(self, function: str) -> Type:
        if function not in FUNCTIONS:
            self.fail(f"there is no function {function!r}; choose from {listing(FUNCTIONS)}")
        first = self.nested()
        if function in ("min", "max"):
            if self.operator() != ",":
                self.unexpected("','")
            while self.take(","):
                self.apply(function, "number", first, self.nested())
        elif function == "count":
            self.count(first)
            while self.take(","):
                self.count(self.nested())
                self.steps.append(("apply", "+"))
        else:
            self.apply(function, "number", first)
        self.close()
        return "number"
