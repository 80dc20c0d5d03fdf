"""Which symbols are units, and which of them measure the same thing."""

import re
from collections.abc import Collection, Iterator
from fractions import Fraction

Family = dict[str, Fraction]

CURRENCIES = "$€£¥₹"
FRACTION = "% as fraction"  # 0.115 is kept, and 11.5% is shown, as in a spreadsheet
_PREFIXES = {"p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9}
_METRIC = ("m", "g", "L", "l", "mol", "M", "Hz", "W", "Wh", "J", "V", "A", "N", "Pa", "bar", "Ω")
_SECONDS = {
    1: "s sec secs second seconds",
    60: "m min mins minute minutes",
    3600: "h hr hrs hour hours",
    86_400: "d day days",
}
_ALONE = {
    *CURRENCIES,
    *[
        "%",
        "‰",
        "°",
        "°C",
        "°F",
        "℃",
        "rpm",
        "ppm",
        "ppb",
        "dB",
        "px",
        "x",
        "fps",
        "psi",
        "atm",
        "eq",
        "USD",
        "EUR",
        "GBP",
        "CHF",
    ],
}
# After a number with no space, these more often name a well, a compound or a variant.
_ALSO_LABELS = {*"AJLNPTdlpt"}
_IN_NAME = re.compile(r"[(\[]\s*([^()\[\]]{1,12}?)\s*[)\]]$|_([^\W\d_]{1,7})$")


def _metric(base: str) -> Family:
    return {prefix + base: Fraction(10) ** power for prefix, power in _PREFIXES.items()}


def _multiples(suffix: str, step: int) -> Family:
    return {prefix + suffix: Fraction(step) ** power for power, prefix in enumerate("KMGTP", 1)}


def _families(symbols: Collection[str], doubling: bool) -> Iterator[Family]:
    seconds = {name: Fraction(size) for size, names in _SECONDS.items() for name in names.split()}
    yield seconds | {name: size for name, size in _metric("s").items() if size < 1}
    for rate in ("", "/s"):
        # KB is 1,024 bytes to most who write it, but not to those who write kB or KiB beside it.
        decimal = any(symbol.startswith("kB") or "iB" in symbol for symbol in symbols)
        sizes = _multiples("B", 1000 if decimal else 1024) | _multiples("iB", 1024)
        sizes |= {name.lower(): size for name, size in sizes.items()} | {"kB": Fraction(1000)}
        sizes |= dict.fromkeys(("B", "byte", "bytes"), Fraction(1))
        yield {name + rate: size for name, size in sizes.items()}
    counts = _multiples("", 1024 if doubling else 1000)
    small = {name.lower(): size for name, size in counts.items() if doubling or name == "K"}
    yield counts | small | {"": Fraction(1)}
    yield {"%": Fraction(1, 100), FRACTION: Fraction(1)}
    for base in (*_METRIC, "bps", "bit", "bit/s"):
        family = _metric(base)
        yield family | ({"cm": Fraction(1, 100)} if base == "m" else {})


def sizes_of(symbols: Collection[str], *, doubling: bool = False) -> Family | None:
    """The size of each symbol, if all measure one thing. With `doubling`, a bare K is 1,024."""
    if len(symbols) == 1:
        return dict.fromkeys(symbols, Fraction(1))
    fitting = (family for family in _families(symbols, doubling) if family.keys() >= {*symbols})
    return next(({symbol: family[symbol] for symbol in symbols} for family in fitting), None)


def is_unit(symbol: str) -> bool:
    known = _ALONE.union(*_families((), False)) - {""}
    top, slash, bottom = symbol.partition("/")
    return symbol in known or bool(slash and top and bottom.rstrip("23²³") in known)


def is_plainly_a_unit(symbol: str) -> bool:
    return is_unit(symbol) and symbol not in _ALSO_LABELS


def counts_bytes(symbol: str) -> bool:
    return sizes_of({symbol, "B"}) is not None


def counts_time(symbol: str) -> bool:
    return sizes_of({symbol, "s"}) is not None


def unit_in_name(name: str) -> str:
    """As in "latency (ms)" and "latency_ms"."""
    found = _IN_NAME.search(name)
    symbol = found and (found[1] or found[2])
    return symbol if symbol and is_unit(symbol) else ""
