"""Work on several cores. Threads are enough, as Arrow and NumPy let go of Python's lock."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import pyarrow as pa

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_THREADS = 8
_LEAST_ROWS = 50_000


def side_by_side(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """In order. Unlike `Executor.map`, it holds only a few items at a time."""
    threads = min(pa.cpu_count(), _MOST_THREADS)
    waiting: deque[Future[Result]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for item in items:
            waiting.append(pool.submit(work, item))
            if len(waiting) > 2 * threads:
                yield waiting.popleft().result()
        yield from (each.result() for each in waiting)


def by_column(work: Callable[[str], Result], names: Iterable[str], rows: int) -> dict[str, Result]:
    names = list(names)
    return dict(
        zip(names, (side_by_side if rows >= _LEAST_ROWS else map)(work, names), strict=True)
    )
