"""Tables for the examples that are made from a formula, not measured."""

import numpy as np
import pandas as pd

_SETTINGS: dict[str, list[str]] = {
    "workload": ["database", "files", "mail", "web"],
    "file system": ["btrfs", "ext4", "xfs"],
    "device": ["hard disk", "SATA SSD", "NVMe"],
    "block size": ["1KB", "4KB", "16KB"],
    "journal": ["data", "ordered", "writeback"],
    "scheduler": ["deadline", "fair", "none"],
    "access times": ["off", "on"],
}
_REPEATS = 4


def file_systems() -> pd.DataFrame:
    """Most combinations of seven settings, four runs each, with effects that interact."""
    rng = np.random.default_rng(0)
    table = pd.MultiIndex.from_product(_SETTINGS.values(), names=_SETTINGS).to_frame(index=False)
    work, system, device, block, journal, scheduler, times = (table[name] for name in _SETTINGS)
    small_writes, disk = work.isin(["database", "mail"]), device == "hard disk"
    speed = work.map({"database": 210, "files": 330, "mail": 150, "web": 420}).to_numpy(float)
    speed = speed * device.map({"hard disk": 0.45, "SATA SSD": 1.0, "NVMe": 1.5})
    speed *= system.map({"btrfs": 0.85, "ext4": 1.0, "xfs": 1.05})
    size = block.map({"1KB": -1, "4KB": 0, "16KB": 1})
    speed *= 1 + size * np.where(small_writes, -0.12, 0.16)
    speed *= np.where(small_writes & (journal == "data"), 0.65, 1.0)
    speed *= np.where((scheduler == "none") == disk, 0.9, 1.0)
    speed *= np.where((work == "web") & (times == "on"), 0.88, 1.0)
    noise = np.where(journal == "writeback", 0.1, 0.03) * np.where(system == "btrfs", 0.5, 1.0)
    left_out = ((system == "xfs") & (block == "16KB")) | ((work == "mail") & (device == "NVMe"))
    rows = np.flatnonzero(~left_out & (rng.random(len(table)) < 0.9)).repeat(_REPEATS)
    measured = speed.to_numpy()[rows] * rng.lognormal(0, noise[rows])
    return table.iloc[rows].reset_index(drop=True).assign(throughput=measured.round(1))


def blobs(rows: int = 100_000, columns: int = 12) -> pd.DataFrame:
    """Ten Gaussian blobs, each made of three smaller ones that only a closer look parts."""
    rng = np.random.default_rng(0)
    centres = rng.uniform(-10, 10, (10, 1, columns)) + rng.normal(0, 1.2, (10, 3, columns))
    blob, part = rng.integers(10, size=rows), rng.integers(3, size=rows)
    table = pd.DataFrame(rng.normal(centres[blob, part], 0.6).round(3))
    return table.rename(columns=lambda number: f"x{number + 1}").assign(blob=blob + 1)
