"""What a column's name says about whether it was set or measured."""

import re
import unicodedata
from collections.abc import Iterable
from re import Pattern

from gapminer.studies.setup.guessing import words as known

# Evidence, here and for values and position: above zero for a result, below it for a setting.
SURE, LIKELY = 3.5, 1.5

_BRACKETS = re.compile(r"\([^()]*\)|\[[^][]*\]")
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_SET = re.compile(
    r"(params?|config|cfg|hp|hparams?|args) (?!(count|[kmb]|millions?|total|size)$).+"
    r"|(x|factor|input|param|parameter|setting) ?\d+( .*)?|x|[a-z] lr"
    r"|(max|min|n|num) (iter|iteration|step|depth|sample|feature|leaf|child|tree|len|length"
    r"|token|component|timestep|episode)s?( .*)?|learning rate.*|random state|top [kp]"
    r"|(.* )?(ionic|field|reg|regulari[sz]ation|l[12]|aug|augmentation|noise) strength"
)
_MEASURED = re.compile(
    r"metrics? .+|.* per (s|sec|second)|(tok|token|sample|img|image|op|req)s? (s|sec)"
    r"|(best|stopped|stop|last|final) (epoch|iter|iteration|step)|epochs (run|trained|completed)"
    r"|(.* )?(band gap|r squared|(win|hit|miss|success) (rate|ratio)|top ?[15]|p value)"
    r"|(specimen|rep|replicate|repeat|trial|run|fold|split|seed|measurement|reading) ?\d+"
)
_SPLIT = re.compile(r"(train|training|val|valid|validation|test|eval|dev|cv)")
_AMOUNT = re.compile(r"samples|examples|size|split|ratio|frac|fraction|folds|steps|episodes")
_LEVEL_OF = re.compile(r"(max|min|initial|init|start|inlet|set|nominal)")
_LONGEST = 200


def words_of(name: str) -> list[str]:
    """In lower case, without accents, and without a unit in brackets."""
    name = name[-_LONGEST:]
    bare = _BRACKETS.sub(" ", name).strip() or name
    plain = unicodedata.normalize("NFKD", re.sub(r"R\^2", "R2", bare))
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", _HUMP.sub(" ", plain).casefold())


def has_word(name: str, among: Pattern[str]) -> bool:
    return any(map(among.fullmatch, words_of(name)))


def is_computing(names: Iterable[str]) -> bool:
    """Whether the table comes from software, where a time is read off a clock and not chosen."""
    # In a plant, a batch is a lot, a layer is printed and a seed is sown.
    found = (w for name in names for w in words_of(name.replace("atch_size", "atchsize")))
    return any(known.COMPUTING.fullmatch(w) and w not in ("batch", "layer", "seed") for w in found)


def name_evidence(name: str, *, computing: bool = False) -> float:
    words = words_of(name)
    phrase = " ".join(words)
    if not words:
        return 0
    if _SET.fullmatch(phrase):
        return -SURE
    if _MEASURED.fullmatch(phrase) or name.endswith(("\N{UPWARDS ARROW}", "\N{DOWNWARDS ARROW}")):
        return SURE
    if _SPLIT.fullmatch(phrase.partition(" ")[0]) and _AMOUNT.fullmatch(words[-1]):
        return -SURE
    if (metric := _last(known.RESULTS, words)) >= 0:
        before = metric > 0 and words[0] != "log" and known.KNOBS_BEFORE.fullmatch(words[0])
        knob = metric < len(words) - 1 and known.KNOBS.fullmatch(words[metric + 1])
        return -SURE if before or knob else SURE
    if (clock := _last(known.TIMES, words)) >= 0 and _last(known.KNOBS, words) < clock:
        if _last(known.HELD, words) >= 0:
            return -2
        if _last(known.TIMED, words[:clock]) >= 0:
            return SURE if computing else LIKELY
        if computing and not _LEVEL_OF.fullmatch(words[0]):
            return LIKELY
        if len(words) == 1:
            return -LIKELY / 2
    return _weak_evidence(name, words)


def _weak_evidence(name: str, words: list[str]) -> float:
    if re.fullmatch(r"y\d*|target|\w{3,}[+-]", name.casefold()):
        return LIKELY
    measured = _last(known.PROPERTIES, words)
    if _last(known.SETTINGS, words) > measured:
        return 0 if measured == 0 else -SURE
    knob = len(words) > 1 and known.KNOBS.fullmatch(words[-1])
    if measured >= 0 and not _LEVEL_OF.fullmatch(words[0]):
        return 0 if knob else LIKELY
    if knob or _last(known.PHYSICAL, words) >= 0 or _last(known.QUANTITIES, words) >= 0:
        return -2
    return 1 if len(words) > 1 and _SPLIT.fullmatch(words[0]) else 0


def _last(among: Pattern[str], words: list[str]) -> int:
    return max((at for at, word in enumerate(words) if among.fullmatch(word)), default=-1)


def evidence_of_names(names: list[str], company: Iterable[str] = ()) -> dict[str, float]:
    """For each name, in the company of the others."""
    company = [*names, *company]
    computing = is_computing(company)
    found = {name: name_evidence(name, computing=computing) for name in names}
    phrases = {name: " ".join(words_of(name)) for name in names}
    said = {word for name in company for word in words_of(name)}
    after: set[str] = set()
    result_follows = False
    for name in reversed(names):
        phrase = phrases[name]
        if phrase == "cost" and said & {"gamma", "kernel", "svm", "epsilon", "sigma", "degree"}:
            found[name] = -SURE  # a support vector machine's C
        elif phrase == "y" and "x" in phrases.values() and after:
            found[name] = -SURE if result_follows or "z" in after else 0  # a coordinate
        elif phrase == "epoch" and "epochs" in said:
            found[name] = LIKELY  # the one that was reached, beside the number allowed
        after.add(phrase)
        result_follows |= found[name] > 0
    return found
