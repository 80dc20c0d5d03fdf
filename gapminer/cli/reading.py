"""The flags that overrule how a file is read."""

from typing import Annotated

import typer

from gapminer.cli.flags import Flag, with_flags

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

# A command gets them as `read`, the options of `read_table`.
reads_a_file = with_flags(
    "read",
    {
        "sheet": Flag(Sheet),
        "encoding": Flag(Encoding),
        "separator": Flag(Separator),
        "skip": Flag(Skip),
        "header": Flag(Header),
        "decimal": Flag(Decimal),
        "text_columns": Flag(AsText),
        "number_columns": Flag(AsNumbers),
        "keep_case": Flag(KeepCase, default=False),
    },
)
