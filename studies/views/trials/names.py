"""Long column names, in the little room that a table's header and a sentence have."""

import re
from collections import Counter

from gapminer.studies.state.settings import Settings

_ASIDE = re.compile(r"([^([]*[^([\s])\s*([([].*[)\]])\s*", re.DOTALL)
_LAST = re.compile(r"(?:^|[)\]]\s*)[([]([^()\[\]]*)[)\]]$")


def _split(label: str) -> tuple[str, str]:
    found = _ASIDE.fullmatch(label)
    if not found:
        return label, ""
    last = _LAST.search(found[2])
    return found[1], last[1] if last else found[2]


class ShortNames:
    """Water (kg per m3) is just Water, unless another column would then be called the same."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        parts = {name: _split(settings.label(name)) for name in settings.known}
        uses = Counter(head for head, _ in parts.values())
        self._parts = {
            name: pair if uses[pair[0]] == 1 else (settings.label(name), "")
            for name, pair in parts.items()
        }

    def __call__(self, name: str) -> str:
        return self._parts.get(name, (name, ""))[0]

    def aside(self, name: str) -> str:
        """The last of what was cut off, which is mostly the unit."""
        return self._parts.get(name, (name, ""))[1]
