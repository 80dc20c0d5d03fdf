"""Compiled work on several cores.

Numba's own threads cannot be shared by two callers at once, as a server's requests and jobs would.
"""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")
THREADS = min(os.cpu_count() or 1, 8)


def shared(work: Callable[..., T], *arguments: Iterable[Any], worth: bool = True) -> list[T]:
    """`map` on threads, for work that lets go of Python's lock and is `worth` starting them for."""
    if not worth:
        return list(map(work, *arguments))
    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(work, *arguments))
