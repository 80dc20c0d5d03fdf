"""A study's index. A large one is built by a job into files, which each web process maps."""

import secrets
import shutil
from contextlib import suppress
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError, counted
from gapminer.compute.input_limits import MEGABYTE
from gapminer.compute.navigation.index import Index, build
from gapminer.compute.progress import Progress
from gapminer.studies.explore.encoding import Encoding
from gapminer.studies.storage.cache import Recent
from gapminer.studies.storage.database import StorageError
from gapminer.studies.storage.disposable import private_folder
from gapminer.studies.views.points.table import PointTable

INSTANT_VALUES = 500_000  # A table with no more is indexed in memory, as its page opens.
_KEPT = 3  # indexes of one study, for different columns or earlier rows
_ATTEMPTS = 3
_BYTES_A_ROW = 20  # beside its vector


@dataclass(frozen=True)
class Indexed:
    key: str
    encoding: Encoding
    index: Index
    ids: Array  # by position in the table as it was


@dataclass(frozen=True)
class _Stored:
    encoding: Encoding
    folder: str


_OPEN: Recent[Indexed] = Recent(4)


def _root(table: PointTable) -> Path:
    return table.snapshot.home.path / "indexes"


def _built(table: PointTable, *others: Any) -> Index:
    encoding, rows = table.encoding, table.rows[table.names]
    seed = table.snapshot.settings.seed
    return build(lambda some: encoding.encode(rows, some), len(rows), seed, *others)


def _mapped(table: PointTable, key: str | None) -> Indexed | None:
    stored = table.cached("index").get(key, remember=False)
    if key is None or stored is None or not (folder := _root(table) / stored.folder).is_dir():
        return None

    def load(name: str) -> Array:
        return np.asarray(np.load(folder / f"{name}.npy", mmap_mode="r"))

    def open_all() -> Indexed:
        index = Index(*(load(field.name) for field in fields(Index)))
        return Indexed(key, stored.encoding, index, load("ids"))

    try:
        return _OPEN.get(folder, open_all)
    except (OSError, ValueError, EOFError):  # Damaged, or cleared away just now.
        return None


def index_of(table: PointTable) -> Indexed | None:
    """That of the present rows, or else the newest; None if a job has yet to build one."""
    cached = table.cached("index")
    key = cached.key()
    if len(table.rows) * table.encoding.width > INSTANT_VALUES:
        return _mapped(table, cached.latest(key))
    ids = table.rows.index
    return _OPEN.get(key, lambda: Indexed(key, table.encoding, _built(table), ids.to_numpy()))


def store_index(table: PointTable, progress: Progress) -> str:
    if table.obstacle:
        raise GapMinerError(table.obstacle)
    key, attempts = table.cached("index").key(), 0
    while _mapped(table, key) is None:
        if (attempts := attempts + 1) > _ATTEMPTS:
            raise StorageError(
                f"The index in {_root(table)} was gone each time it had been built; "
                "stop what clears that folder, and try again."
            )
        with suppress(FileNotFoundError):  # The folder was deleted meanwhile.
            _store(table, key, progress)
    return f"Indexed {counted(len(table.rows), 'row')}."


def _store(table: PointTable, key: str, progress: Progress) -> None:
    root, uid = private_folder(_root(table)), table.snapshot.header.uid
    earlier = sorted(root.glob(f"{uid}-*"), key=lambda path: -path.stat().st_mtime)
    for path in earlier[_KEPT - 1 :]:
        shutil.rmtree(path, ignore_errors=True)
    folder = root / f"{uid}-{secrets.token_hex(8)}"
    try:
        _write(table, folder, progress)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    table.cached("index").put(key, _Stored(table.encoding, folder.name))


def _write(table: PointTable, folder: Path, progress: Progress) -> None:
    # Writing to a mapped file on a full disk kills the process.
    needed = len(table.rows) * (4 * table.encoding.width + _BYTES_A_ROW)
    if shutil.disk_usage(folder.parent).free < 1.1 * needed:
        raise StorageError(
            f"The index needs {needed / MEGABYTE:,.0f} MB in {folder.parent}; make room there."
        )
    folder.mkdir()
    files: list[np.memmap[Any, Any]] = []

    def allocate(name: str, shape: tuple[int, ...], kind: Any) -> Array:
        files.append(np.lib.format.open_memmap(folder / f"{name}.npy", "w+", kind, shape))
        return np.asarray(files[-1])

    _built(table, allocate, progress.step)
    allocate("ids", (len(table.rows),), np.int64)[:] = table.rows.index
    progress.step("Saving the index")
    for file in files:
        file.flush()
