"""A study's pages, in the order of the navigation bar."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from gapminer.callbacks import levels, members, navigate, projection, review, subspaces
from gapminer.callbacks.data import page as data
from gapminer.callbacks.discover import page as discover
from gapminer.callbacks.trials import page as trials

_T = TypeVar("_T")
_MODULES = (data, trials, discover, levels, subspaces, projection, navigate, review, members)


def merged(tables: Iterable[Mapping[str, _T]]) -> dict[str, _T]:
    """Pages may share an entry, but none may take the name of another's."""
    whole: dict[str, _T] = {}
    for table in tables:
        for name, entry in table.items():
            if whole.setdefault(name, entry) is not entry:
                raise ValueError(f"Two pages give different meanings to {name!r}; rename one.")
    return whole


PAGES = merged({module.PAGE.name: module.PAGE} for module in _MODULES)
NAVIGATION = {name: page.about for name, page in PAGES.items() if page.about}
ANSWERS = merged(page.answers for page in PAGES.values())
JOBS = merged(page.jobs for page in PAGES.values())


def page_at(parts: Sequence[str], has_query: bool) -> str | None:
    """The study's page that an address shows. `parts` are its `path_parts`."""
    match parts:
        case ["studies", _]:
            # A link with a view in it dates from when studies opened on Discover.
            return "discover" if has_query else "trials"
        case ["studies", _, page] if page in PAGES:
            return page
    return None
