"""Find the gaps in a table of costly trials, and what to try next.

The public names are listed in __init__.pyi. They load on first use, so importing this is instant.
"""

from importlib import import_module

import lazy_loader

from gapminer.compatibility import keep_old_paths

keep_old_paths()
_load, _, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version("gapminer")
    if name not in __all__:
        raise AttributeError(f"module 'gapminer' has no attribute {name!r}")
    return _load(name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
