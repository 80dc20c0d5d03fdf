"""Verify a three-tier cache configuration by replaying a block trace through it."""

import math
import numbers
import threading
from collections.abc import Sequence

from gapminer.compute.cachesim.accesses import Accesses
from gapminer.compute.cachesim.workload import generated_trace
from gapminer.compute.errors import GapMinerError, listing, whole_number
from gapminer.compute.progress import CancelledError
from gapminer.studies.trials.evaluators.base import Attempt, Evaluator, Result
from gapminer.studies.trials.evaluators.options import PathLike, absolute_path
from gapminer.studies.trials.evaluators.traces import read_trace
from gapminer.studies.trials.evaluators.waiting import unless_cancelled

PARAMETER_RANGES: dict[str, tuple[float, float]] = {
    "l1_size_mb": (8.0, 256.0),
    "l1_read_us": (1.0, 20.0),
    "l1_write_us": (1.0, 30.0),
    "l2_size_mb": (32.0, 768.0),
    "l2_read_us": (20.0, 150.0),
    "l2_write_us": (30.0, 200.0),
    "l3_read_us": (150.0, 800.0),
    "l3_write_us": (200.0, 2000.0),
}
OUTCOMES = ("throughput", "cost")


class CacheSimulator(Evaluator):
    """Gives the `throughput` (MB/s) and `cost` (dollars) of two caches before a backing store.

    `trace` is a CloudPhysics or MSR Cambridge CSV file; without one, a generated trace is used.
    The parameters are the keys of `PARAMETER_RANGES`, whose ranges suit the generated trace.
    """

    def __init__(self, trace: PathLike | None = None, *, parallel: int = 1) -> None:
        self._path = None if trace is None else absolute_path("trace", trace)
        self.parallel = whole_number("parallel", parallel, 1)
        self._accesses: Accesses | None = None
        self._lock = threading.Lock()

    @property
    def title(self) -> str:
        return f"cache simulator ({'generated trace' if self._path is None else self._path.name})"

    def known_columns(self) -> Sequence[str]:
        return [*PARAMETER_RANGES, *OUTCOMES]

    def check(self, parameters: Sequence[str], outcomes: Sequence[str]) -> None:
        if missing := [name for name in PARAMETER_RANGES if name not in parameters]:
            raise GapMinerError(
                f"The cache simulator needs parameters that the study lacks: {listing(missing)}; "
                "add them, or choose another evaluator."
            )
        if extra := [name for name in parameters if name not in PARAMETER_RANGES]:
            raise GapMinerError(
                f"The cache simulator cannot vary {listing(extra)}; "
                "ignore such columns, or choose another evaluator."
            )
        if extra := [name for name in outcomes if name not in OUTCOMES]:
            raise GapMinerError(
                f"The cache simulator measures {listing(OUTCOMES)}, not {listing(extra)}; "
                "rename or ignore such columns, or choose another evaluator."
            )
        if self._path is not None:
            # A bad file should refuse the batch, not fail each of its trials.
            self._loaded()

    def evaluate(self, attempt: Attempt) -> Result:
        values = {}
        for name in PARAMETER_RANGES:
            value, is_size = attempt.parameters.get(name), name.endswith("_mb")
            number = float(value) if isinstance(value, numbers.Real) else math.nan
            if not (0 < number < math.inf or (is_size and number == 0)):
                allowed = "zero or a positive number" if is_size else "a positive number"
                return Result(failure=f"{name} must be {allowed}, not {value!r}.")
            values[name] = number
        return unless_cancelled(
            lambda: self._simulate(values, attempt.cancelled), attempt.cancelled
        )

    def _simulate(self, values: dict[str, float], cancelled: threading.Event) -> Result:
        # These import numba, which a process that only lists evaluators should not pay for.
        from gapminer.compute.cachesim.replay import replay
        from gapminer.compute.cachesim.system import BACKING_STORE_MB, Device, throughput

        def stop_if_cancelled() -> None:
            if cancelled.is_set():
                raise CancelledError

        l1 = Device(values["l1_size_mb"], values["l1_read_us"], values["l1_write_us"])
        l2 = Device(values["l2_size_mb"], values["l2_read_us"], values["l2_write_us"])
        l3 = Device(BACKING_STORE_MB, values["l3_read_us"], values["l3_write_us"])
        counts = replay(self._loaded(), l1.blocks, l2.blocks, stop_if_cancelled)
        l1_hits, l2_hits, misses = map(sum, zip(counts.reads, counts.writes, strict=True))
        cost = l1.dollars + l2.dollars + l3.dollars
        return Result(
            {"throughput": throughput(counts, l1, l2, l3), "cost": cost},
            log=f"L1 hits: {l1_hits:,}\nL2 hits: {l2_hits:,}\nMisses: {misses:,}\n"
            f"Write-backs: {counts.write_backs:,}\n",
        )

    def _loaded(self) -> Accesses:
        with self._lock:
            if self._accesses is None:
                self._accesses = generated_trace() if self._path is None else read_trace(self._path)
            return self._accesses
