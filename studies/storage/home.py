"""The data folder, and what lives in it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from gapminer.compute.errors import GapMinerError
from gapminer.compute.lazy import cached_property
from gapminer.studies.storage.cache import Cache
from gapminer.studies.storage.database import Database
from gapminer.studies.storage.deployment import Deployment

DATABASE_FILE = "gapminer.db"
EVALUATORS_FILE = "evaluators.toml"
Location = str | os.PathLike[str]


class Home:
    """Opening a home creates it, and brings its database up to date.

    With `lazy`, both wait for the first use of `database`.
    """

    def __init__(self, location: Location | None = None, *, lazy: bool = False) -> None:
        chosen = location or os.environ.get("GAPMINER_HOME")
        self.path = Path(chosen or platformdirs.user_data_path("gapminer")).expanduser().resolve()
        with self._explained():
            self.deployment = Deployment.of(self.path)
        if not lazy:
            self.create()

    @classmethod
    def of(cls, home: "Home | Location | None", *, lazy: bool = False) -> "Home":
        return home if isinstance(home, Home) else cls(home, lazy=lazy)

    @classmethod
    def existing(cls, home: "Home | Location | None", missing: str) -> "Home":
        """For whatever has no use for a new folder. `missing` is what there would then be no."""
        place = cls.of(home, lazy=True)
        if not place.exists():
            raise GapMinerError(place.absence(missing))
        return place

    def exists(self) -> bool:
        """Whether there is a database to open. PostgreSQL needs no folder for that."""
        with self._explained(), suppress(FileNotFoundError):
            return bool(self.deployment.database or (self.path / DATABASE_FILE).stat())
        return False

    def absence(self, missing: str) -> str:
        return (
            f"There is no {missing}, as {self.path} is not a data folder; "
            "name the right one with --home or GAPMINER_HOME, or create a study first."
        )

    def create(self) -> Database:
        with self._explained():
            self.path.mkdir(parents=True, exist_ok=True)
        return self.database

    @cached_property
    def database(self) -> Database:
        with self._explained():
            if not self.exists():
                self.path.mkdir(parents=True, exist_ok=True)
            return Database(self.deployment.database or self.path / DATABASE_FILE)

    @cached_property
    def cache(self) -> Cache:
        return Cache(self.path / "cache", shared=self.deployment.database is not None)

    @property
    def tables(self) -> Path:
        return self.path / "tables"

    @property
    def unsaved(self) -> Path:
        """Finished results that wait for the database."""
        return self.path / "unsaved"

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise GapMinerError(
                f"Cannot use {self.path} as the data folder ({error.strerror}); "
                "name a folder that you can write with --home or GAPMINER_HOME."
            ) from None
