"""The data folder, and what lives in it."""

import os
from pathlib import Path

import platformdirs

from gapminer.compute.errors import GapMinerError
from gapminer.compute.lazy import cached_property
from gapminer.studies.cache import Cache
from gapminer.studies.deployment import Deployment
from gapminer.studies.storage.database import Database

DATABASE_FILE = "gapminer.db"
Location = str | os.PathLike[str]


class Home:
    """Opening a home creates it, and brings its database up to date."""

    def __init__(self, location: Location | None = None) -> None:
        chosen = location or os.environ.get("GAPMINER_HOME")
        self.path = Path(chosen or platformdirs.user_data_path("gapminer")).expanduser().resolve()
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            self.deployment = Deployment.of(self.path)
            self.database = Database(self.deployment.database or self.path / DATABASE_FILE)
        except OSError as error:
            raise GapMinerError(
                f"Cannot use {self.path} as the data folder ({error.strerror}); "
                "name a folder that you can write with --home or GAPMINER_HOME."
            ) from None

    @classmethod
    def of(cls, home: "Home | Location | None") -> "Home":
        return home if isinstance(home, Home) else cls(home)

    @cached_property
    def cache(self) -> Cache:
        return Cache(self.path / "cache", shared=self.deployment.database is not None)

    @property
    def tables(self) -> Path:
        return self.path / "tables"
