"""The scripts, styles and fonts that pages load, in folders that each have a fingerprint.

The fingerprint is a folder's and not a file's, so that a module finds those that it imports, and a
library its own chunks, under the same one, with no build step to rewrite their names.
"""

import hashlib
import posixpath
import re
import threading
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from gapminer.compute.lazy import cached_property
from gapminer.web.compressing import packed

MEDIA_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".svg": "image/svg+xml",
    ".woff": "font/woff",
    ".woff2": "font/woff2",
}
STYLES = "all.css"  # every sheet of assets/, the shared ones first
_IMPORT = re.compile(rb'^(?:import|export)\s(?:[^;"]*\sfrom\s)?"(\.[^"]+)"', re.MULTILINE)
# Chromium then compiles Plotly on another thread as it arrives, not bit by bit as it runs.
_HINTS = {"package_data/plotly.min.js": b"//# allFunctionsCalledOnLoad\n"}
_KEPT_VERSIONS = 4
_LEVEL = 6  # 9 takes twice as long, for 0.5% less.


def _fingerprint(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


class CodeFile:
    def __init__(self, content: bytes) -> None:
        self.content = content

    @cached_property
    def compressed(self) -> bytes:
        return packed(self.content, _LEVEL)

    @cached_property
    def tag(self) -> str:
        return _fingerprint(self.content)


@dataclass(frozen=True)
class AssetsVersion:
    """All of assets/ at one moment, so that a page never gets parts of two versions."""

    fingerprint: str
    files: Mapping[str, CodeFile]

    def needed_by(self, module: str) -> list[str]:
        """The module, and all that it imports, however indirectly."""
        found = [module] if module in self.files else []
        for name in found:
            for relative in _IMPORT.findall(self.files[name].content):
                other = posixpath.normpath(f"{posixpath.dirname(name) or '.'}/{relative.decode()}")
                if other in self.files and other not in found:
                    found.append(other)
        return found


def _listed(folder: Path) -> dict[str, Path]:
    paths = (path for path in folder.rglob("*") if path.suffix in MEDIA_TYPES and path.is_file())
    return {path.relative_to(folder).as_posix(): path for path in sorted(paths)}


class Assets:
    """GapMiner's own. The fingerprint follows their content, so all machines agree on it."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._lock = folder, threading.Lock()
        self._stamps: object = None
        self._versions: list[AssetsVersion] = []

    def current(self) -> AssetsVersion:
        with self._lock:
            paths = _listed(self._folder)
            stats = {name: path.stat() for name, path in paths.items()}
            stamps = {name: (stat.st_mtime_ns, stat.st_size) for name, stat in stats.items()}
            if stamps != self._stamps:
                self._versions = [_read(paths), *self._versions][:_KEPT_VERSIONS]
                self._stamps = stamps
            return self._versions[0]

    def file(self, name: str, fingerprint: str | None = None) -> CodeFile | None:
        known = (each for each in self._versions if each.fingerprint == fingerprint)
        found = next(known, None) or self.current()
        return found.files.get(name) if fingerprint in (None, found.fingerprint) else None


def _read(paths: Mapping[str, Path]) -> AssetsVersion:
    files = {name: CodeFile(path.read_bytes()) for name, path in paths.items()}
    sheets = sorted((name for name in files if name.endswith(".css")), key=lambda n: "/" in n)
    styles = (f"/* {name} */\n".encode() + files[name].content for name in sheets)
    files[STYLES] = CodeFile(b"\n".join(styles))
    listing = " ".join(f"{name} {file.tag}" for name, file in files.items())
    return AssetsVersion(_fingerprint(listing.encode()), files)


class Package:
    """Files of an installed package, which change only with its version."""

    def __init__(
        self,
        package: str,
        distribution: str,
        inside: str = "",
        names: Collection[str] | None = None,
    ) -> None:
        """`names` are the only files that it gives out; without them, all in the folder."""
        spec = find_spec(package)
        assert spec is not None
        self._folder = Path(str(spec.origin)).parent / inside
        self._names = _listed(self._folder) if names is None else names
        self._files: dict[str, CodeFile] = {}
        self.fingerprint = _fingerprint(version(distribution).encode())

    def file(self, name: str, fingerprint: str | None = None) -> CodeFile | None:
        if fingerprint not in (None, self.fingerprint) or name not in self._names:
            return None
        path = self._folder / name
        if name not in self._files and path.suffix in MEDIA_TYPES and path.is_file():
            self._files.setdefault(name, CodeFile(_HINTS.get(name, b"") + path.read_bytes()))
        return self._files.get(name)
