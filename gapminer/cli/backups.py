"""Commands that save a whole data folder, and bring it back."""

from pathlib import Path
from typing import Annotated

import typer

from gapminer.cli.shared import HomeOption, printable
from gapminer.compute.errors import counted


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The zip file to write.")],
    home: HomeOption = None,
) -> None:
    """Save all studies and users as they stand at one moment. The server may be running."""
    from gapminer.studies.storage.backups.making import back_up
    from gapminer.studies.storage.home import Home

    count = back_up(Home(home, lazy=True), file)
    print(printable(f"Saved {counted(count, 'study', 'studies')} in {file}."))


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="What 'backup' wrote.")],
    home: HomeOption = None,
) -> None:
    """Unpack a backup into a data folder that has no studies or users."""
    from gapminer.studies.storage.backups import restoring
    from gapminer.studies.storage.home import Home

    place = Home(home, lazy=True)
    count = restoring.restore(place, file)
    print(printable(f"Restored {counted(count, 'study', 'studies')} to {place.path}."))
