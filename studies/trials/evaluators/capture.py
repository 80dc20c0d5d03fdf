"""Keep what a process prints, in bounded memory."""

import os
import threading
from typing import IO

LOG_CHARACTERS = 64_000
_HEAD_BYTES = 32_000
# Longer than a log, so that a long line of outcomes is still read whole.
_TAIL_BYTES = 256_000
_GAP = "\n[... output left out ...]\n"


class Capture:
    """Drains a pipe in a thread, and keeps the first and the last of what came through."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self._kept = bytearray()
        self._has_gap = False
        self._wanted = True
        self._lock = threading.Lock()
        self._thread = threading.Thread(target=self._drain, args=(pipe,), daemon=True)
        self._thread.start()

    def wait(self, seconds: float) -> None:
        """Wait for the pipe to close, which a background process can put off for ever."""
        self._thread.join(seconds)

    def finish(self) -> str:
        with self._lock:
            self._wanted = False
            if self._has_gap:
                self._kept[_HEAD_BYTES:_HEAD_BYTES] = _GAP.encode()
            return self._kept.decode(errors="replace")

    def _drain(self, pipe: IO[bytes]) -> None:
        with pipe:
            while self._wanted and (chunk := os.read(pipe.fileno(), 65_536)):
                with self._lock:
                    self._kept += chunk
                    if len(self._kept) > _HEAD_BYTES + _TAIL_BYTES:
                        del self._kept[_HEAD_BYTES:-_TAIL_BYTES]
                        self._has_gap = True


def storable(text: str) -> str:
    """`text` without the NULs and lone surrogates that databases refuse."""
    return text.encode(errors="replace").decode().replace("\0", "\N{REPLACEMENT CHARACTER}")


def as_log(text: str, most: int = LOG_CHARACTERS) -> str:
    if len(text) > most:
        text = text[: most // 2] + _GAP + text[-(most // 2) :]
    return storable(text)


def as_line(text: str, most: int = 300) -> str:
    """`text` on one short line, to be part of a failure's sentence."""
    line = " ".join(storable(text).split())
    return line if len(line) <= most else line[: most - 3] + "..."
