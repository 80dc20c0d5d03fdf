"""Finding a column by its name as people see it, and so as they type it."""

import re
import unicodedata
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

from gapminer.compute.errors import GapMinerError, listing
from gapminer.compute.lazy import cached_property

T = TypeVar("T")

_LOOK_ALIKES = {
    "-": "\u2010\u2011\u2012\u2013\u2014\u2015\u2212\ufe58",
    "'": "\u2018\u2019\u201a\u201b\u2032\u02bc\u00b4",
    '"': "\u201c\u201d\u201e\u201f\u2033",
    "°": "\u00ba\u02da",
}
_PLAIN = str.maketrans({each: plain for plain, alike in _LOOK_ALIKES.items() for each in alike})
_BESIDE_A_SIGN = re.compile(r"(?<!\w) | (?!\w)")
_LAST_BRACKETS = re.compile(r"(?:\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\])$")
_BACKTICKED = re.compile(r"`((?:[^`]|``)+)`")


def look_of(text: str) -> str:
    """Equal for texts that differ only in spacing, invisible characters and look-alikes."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_PLAIN)).translate(_PLAIN)
        text = "".join(each for each in text if unicodedata.category(each) != "Cf")
    return _BESIDE_A_SIGN.sub("", " ".join(text.split()))


def _stems(look: str) -> Iterator[str]:
    """Without its last brackets, as for a unit, then without the ones before, and so on."""
    while (found := _LAST_BRACKETS.search(look[-200:])) and (look := look[: -len(found[0])]):
        yield look


class Names:
    """Some columns' names. `aliases` gives other names that stand for them."""

    def __init__(self, names: Iterable[str], aliases: Mapping[str, str] | None = None) -> None:
        self.exact = {name: name for name in names}
        others = {alias: name for alias, name in (aliases or {}).items() if name in self.exact}
        self._spelled = others | self.exact

    @cached_property
    def _indexes(self) -> list[dict[str, dict[str, None]]]:
        """By look, by look in any case, and the same for stems: the surest comes first."""
        indexes: list[dict[str, dict[str, None]]] = [defaultdict(dict) for _ in range(4)]
        for spelling, name in self._spelled.items():
            look = look_of(spelling)
            for rank, key in [(0, look), *((2, stem) for stem in _stems(look))]:
                indexes[rank][key][name] = indexes[rank + 1][key.casefold()][name] = None
        return indexes

    @cached_property
    def _sorted(self) -> list[str]:
        return sorted(self._indexes[1])

    def may_begin(self, text: str) -> bool:
        """Whether some name starts like this."""
        start = look_of(text).casefold()
        at = bisect_left(self._sorted, start)
        return at < len(self._sorted) and self._sorted[at].startswith(start)

    def candidates(self, given: str) -> list[str]:
        """The columns that `given` fits best."""
        if given in self._spelled:
            return [self._spelled[given]]
        if quoted := _BACKTICKED.fullmatch(given.strip()):
            return self.candidates(quoted[1].replace("``", "`"))
        look = look_of(given)
        keys = zip(self._indexes, (look, look.casefold()) * 2, strict=True)
        return next(([*index[key]] for index, key in keys if key in index), [])

    def find(self, given: str) -> str | None:
        """The column that is meant, if any. Refuses a name that fits several equally well."""
        found = self.candidates(given) if isinstance(given, str) else []
        if len(found) > 1:
            raise ambiguous(given, found)
        return next(iter(found), None)

    def spelled(self, given: str) -> str:
        """One that fits no column comes back as it is, for the caller to refuse or to add."""
        return self.find(given) or given

    def keyed(self, given: Mapping[str, T]) -> dict[str, T]:
        return rekeyed(given, self.spelled)

    def among(self, headers: Iterable[str], *, strict: bool = True) -> dict[str, str]:
        """The headers that stand for a column which has none of its own, with that column.

        With `strict`, it refuses a doubtful one; without, it leaves that out.
        """
        given = dict.fromkeys(headers)
        matched: dict[str, str] = {}  # by column

        def sureness(header: str) -> tuple[bool, ...]:
            look = look_of(header)
            keys = (header, look, look.casefold())
            indexes: tuple[Mapping[str, object], ...] = (self._spelled, *self._indexes[:2])
            return tuple(key not in index for key, index in zip(keys, indexes, strict=True))

        for header in sorted((each for each in given if each not in self.exact), key=sureness):
            found = self.candidates(header)
            free = [name for name in found if name not in given and name not in matched]
            if len(free) > 1 and strict:
                raise ambiguous(header, free)
            # Beside 'time (s)', a plain 'time' is no more likely to be 'time (min)'.
            if len(free) == 1 and (len(found) == 1 or not all(sureness(header))):
                matched[free[0]] = header
        return {header: name for name, header in matched.items()}


def ambiguous(given: str, found: Iterable[str]) -> GapMinerError:
    names = list(found)
    # Spelled with escapes where nothing else would show the difference.
    alike = len({look_of(name) for name in names}) < len(names)
    shown = ", ".join(map(ascii, names[:8])) if alike else listing(names)
    return GapMinerError(
        f"{given!r} fits several columns ({shown}); write one of them exactly, or rename it."
    )


def rekeyed(given: Mapping[str, T], spelled: Callable[[str], str]) -> dict[str, T]:
    """Refuses two spellings of one column that say different things."""
    result: dict[str, T] = {}
    for key, value in given.items():
        if (name := spelled(key)) in result and repr(result[name]) != repr(value):
            raise GapMinerError(f"The column {name!r} is named twice, once as {key!r}; keep one.")
        result[name] = value
    return result
