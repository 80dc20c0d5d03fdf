"""The flags that overrule how a file is read."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

Text = str | None
Sheet = Annotated[Text, typer.Option(metavar="NAME", help="The sheet. [default: the fullest]")]
Encoding = Annotated[Text, typer.Option(metavar="NAME", help="Such as cp1251.")]
Separator = Annotated[
    Text, typer.Option(metavar="NAME", help="comma, semicolon, tab, bar, space or a character.")
]
Skip = Annotated[int | None, typer.Option(metavar="N", help="The lines above the table.")]
Header = Annotated[int | None, typer.Option(metavar="0|1|2", help="The rows of the header.")]
Decimal = Annotated[Text, typer.Option(metavar=".|,", help="The decimal mark.")]
AsText = Annotated[
    list[str] | None, typer.Option("--text", metavar="COL", help="Read it just as it is written.")
]
AsNumbers = Annotated[
    list[str] | None,
    typer.Option("--number", metavar="COL", help="Read it as numbers; words become missing."),
]
KeepCase = Annotated[
    bool, typer.Option("--keep-case", help="Keep levels apart that differ in case alone.")
]
READING_FLAGS = {
    "sheet": Sheet,
    "encoding": Encoding,
    "separator": Separator,
    "skip": Skip,
    "header": Header,
    "decimal": Decimal,
    "text_columns": AsText,
    "number_columns": AsNumbers,
    "keep_case": KeepCase,
}


def reads_a_file(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command these flags, and hands them to it as `read`, the options of `read_table`."""

    @functools.wraps(command)
    def with_flags(**given: Any) -> None:
        flags = {name: given.pop(name) for name in READING_FLAGS}
        command(**given, read={name: flag for name, flag in flags.items() if flag is not None})

    own = [each for name, each in inspect.signature(command).parameters.items() if name != "read"]
    added = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=False if kind is KeepCase else None,
            annotation=kind,
        )
        for name, kind in READING_FLAGS.items()
    ]
    with_flags.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
    with_flags.__annotations__ = {each.name: each.annotation for each in (*own, *added)}
    return with_flags
