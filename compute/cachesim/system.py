"""The throughput and the price of a three-tier storage system."""

from dataclasses import dataclass

from gapminer.compute.cachesim.accesses import BLOCK_BYTES
from gapminer.compute.cachesim.replay import Counts

BACKING_STORE_MB = 16_000.0
DOLLARS_PER_GB_AT_1_US = 200.0


@dataclass(frozen=True)
class Device:
    megabytes: float
    read_us: float  # for one block
    write_us: float

    @property
    def blocks(self) -> int:
        return int(self.megabytes * 1e6 // BLOCK_BYTES)

    @property
    def dollars(self) -> float:
        """An illustrative price: by the gigabyte, and higher the faster the device is."""
        latency = (self.read_us * self.write_us) ** 0.5
        return self.megabytes / 1000 * DOLLARS_PER_GB_AT_1_US / latency


def throughput(counts: Counts, l1: Device, l2: Device, l3: Device) -> float:
    """Megabytes a second, with one access at a time."""
    from_l1, from_l2, from_l3 = counts.reads
    microseconds = (
        from_l1 * l1.read_us
        + from_l2 * (l2.read_us + l1.write_us)
        + from_l3 * (l3.read_us + l1.write_us)
        + sum(counts.writes) * l1.write_us
        + counts.demotions * (l1.read_us + l2.write_us)
        + counts.write_backs * (l2.read_us + l3.write_us)
    )
    return sum(counts.reads + counts.writes) * BLOCK_BYTES / microseconds
