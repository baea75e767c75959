"""A soak's samples, and how far its last third lies from its second. The first is warm-up."""

from statistics import median
from typing import NamedTuple

# The growth that still counts as flat. Times get more, as they vary with the machine's load.
TOLERANCE = {"memory_mb": 0.03, "store_mb": 0.1, "median_ms": 0.25, "p99_ms": 0.5}


class Row(NamedTuple):
    at: int
    decisions: int
    memory_mb: float
    store_mb: float
    median_ms: float
    p99_ms: float


class Table:
    def __init__(self, title, unit):
        self.rows = []
        print(f"{title}\n{unit:>7}" + "".join(f"{name:>11}" for name in Row._fields[1:]))

    def add(self, row):
        self.rows.append(row)
        print("{:7}{:11,}{:11.1f}{:11.1f}{:11.3f}{:11.3f}".format(*row), flush=True)

    def is_flat(self):
        third, flat = max(1, len(self.rows) // 3), True
        for name, tolerance in TOLERANCE.items():
            figures = [getattr(row, name) for row in self.rows]
            before, after = median(figures[-2 * third :][:third]), median(figures[-third:])
            grows = after > before * (1 + tolerance)
            print(f"{name}: {before:.4g}, then {after:.4g}: {'GROWS' if grows else 'flat'}")
            flat &= not grows
        return flat
