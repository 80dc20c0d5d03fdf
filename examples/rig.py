"""A small real experiment: compress some text with zlib, and report how well and how fast.

Try it by hand:  echo '{"level": 6, "window_bits": 15, "memory_level": 8}' | python3 rig.py
"""

import inspect
import json
import sys
import time
import zlib
from collections.abc import Mapping


def measure(parameters: Mapping[str, float]) -> dict[str, float]:
    """Takes `level` (1 to 9), `window_bits` (9 to 15) and `memory_level` (1 to 9)."""
    text = inspect.getsource(inspect).encode() * 10
    compressor = zlib.compressobj(
        level=int(parameters["level"]),
        wbits=int(parameters["window_bits"]),
        memLevel=int(parameters["memory_level"]),
    )
    start = time.perf_counter()
    packed = compressor.compress(text) + compressor.flush()
    seconds = time.perf_counter() - start
    return {"ratio": len(text) / len(packed), "mb_per_second": len(text) / 1e6 / seconds}


if __name__ == "__main__":
    print(json.dumps(measure(json.load(sys.stdin))))
