"""The registered evaluators, kept up to date with the operator's file."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from gapminer.studies.storage.cache import Recent
from gapminer.studies.storage.home import EVALUATORS_FILE
from gapminer.studies.trials.evaluators.base import Evaluator
from gapminer.studies.trials.evaluators.registry import load_evaluators


class Registered:
    """Call it for the evaluators by name. An edit to the file needs no restart."""

    def __init__(self, folder: Path, file: Path | None = None) -> None:
        self._default, self._file = folder / EVALUATORS_FILE, file
        self._loaded: Recent[dict[str, Evaluator]] = Recent(1)

    def __call__(self) -> Mapping[str, Evaluator]:
        path = self._file or (self._default if self._default.exists() else None)
        changed = None
        with suppress(OSError):
            changed = path and path.stat().st_mtime_ns
        return self._loaded.get((path, changed), lambda: load_evaluators(path))
