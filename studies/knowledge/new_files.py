"""Tables that settings name before they are on disk."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import pandas as pd

from gapminer.studies.storage import files


class NewFiles:
    def __init__(self) -> None:
        self.tables: dict[str, pd.DataFrame] = {}

    def add(self, table: pd.DataFrame) -> str:
        name = f"{secrets.token_hex(8)}.parquet"
        self.tables[name] = table
        return name

    @contextmanager
    def written(self, folder: Path) -> Iterator[None]:
        """The files go again if the block fails."""
        try:
            self.write(folder)
            yield
        except BaseException:
            for name in self.tables:
                with suppress(OSError):
                    (folder / name).unlink(missing_ok=True)
            raise

    def write(self, folder: Path) -> None:
        for name, table in self.tables.items():
            if not (folder / name).exists():
                files.write(folder / name, partial(table.to_parquet, index=False))
