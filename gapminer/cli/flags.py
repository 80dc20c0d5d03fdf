"""Groups of flags that are declared once, for every command that takes them up."""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

Command = Callable[..., None]


@dataclass(frozen=True)
class Flag:
    annotation: Any  # as Typer takes it
    read: Callable[[Any], Any] = lambda given: given  # to the value of its keyword
    default: Any = None


def with_flags(argument: str, flags: Mapping[str, Flag]) -> Callable[[Command], Command]:
    """Puts `flags` in the place of a command's `argument`, which gets those given as a dict."""
    keyword = inspect.Parameter.KEYWORD_ONLY
    added = [
        inspect.Parameter(name, keyword, default=flag.default, annotation=flag.annotation)
        for name, flag in flags.items()
    ]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gathering(**given: Any) -> None:
            found = {name: given.pop(name) for name in flags}
            given[argument] = {
                name: flags[name].read(value)
                for name, value in found.items()
                if value not in (None, [], ())
            }
            command(**given)

        parameters = [
            each
            for name, own in inspect.signature(command).parameters.items()
            for each in (added if name == argument else [own.replace(kind=keyword)])
        ]
        gathering.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        gathering.__annotations__ = {each.name: each.annotation for each in parameters}
        return gathering

    return decorate
