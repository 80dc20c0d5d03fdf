"""The cache's store in a folder that machines share.

diskcache keeps its index in SQLite, whose log does not work over a network file system. Here an
entry is one file that appears by a rename, which needs no lock.
"""

import hashlib
import pickle
import re
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any

_SUFFIX = ".entry"
_STUDY = re.compile(r"(?<=-)[0-9a-f]{32}-")


class FileStore:
    """As much of `diskcache.Cache` as `Cache` uses."""

    def __init__(self, folder: Path, size_limit: int) -> None:
        self.folder, self.size_limit = folder, size_limit

    def _path(self, key: str) -> Path:
        study = "".join(_STUDY.findall(key)[:1])
        return self.folder / (study + hashlib.sha256(key.encode()).hexdigest() + _SUFFIX)

    def forget(self, uid: str) -> None:
        for path in self.folder.glob(f"{uid}-*"):
            path.unlink(missing_ok=True)

    def get(self, key: str, default: Any) -> Any:
        try:
            return pickle.loads(self._path(key).read_bytes())
        except FileNotFoundError:
            return default

    def set(self, key: str, value: object) -> None:
        draft = self._path(secrets.token_hex())
        try:
            draft.write_bytes(pickle.dumps(value, pickle.HIGHEST_PROTOCOL))
            draft.replace(self._path(key))
        finally:
            draft.unlink(missing_ok=True)
        self._cull()

    def _cull(self) -> None:
        entries, total = [], 0
        for path in self.folder.glob("*" + _SUFFIX):
            with suppress(FileNotFoundError):
                status = path.stat()
                entries.append((status.st_mtime_ns, status.st_size, path))
        for _, size, path in sorted(entries, reverse=True):
            if (total := total + size) > self.size_limit:
                path.unlink(missing_ok=True)
