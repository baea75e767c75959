"""What the loads of a trial hold, and when it expires."""

from datetime import UTC, datetime
from random import Random

SKUS = [f"sku{n}" for n in range(6)]
LOTS = ["A", "B", "C"]
WORK_S = 600.0  # work comes, and faults strike, for this long
UNIX_START_S = 1_800_000_000.0


class Goods:
    def __init__(self, rng: Random, speed: float) -> None:
        self._rng = rng
        self.with_lots = rng.sample(SKUS, rng.choice([0, 2, 6]))
        times_s = [UNIX_START_S + rng.uniform(-0.1, 1.5) * WORK_S / speed for _ in LOTS]
        dates = [datetime.fromtimestamp(int(time_s), UTC).isoformat() for time_s in times_s]
        self._expiry = {
            (sku, lot): rng.choice([None, "2030-01-01", date])
            for sku in self.with_lots
            for lot, date in zip(LOTS, dates, strict=True)
        }

    def draw(self) -> tuple[str, str | None, str | None]:
        """A SKU, its lot and its expiry date."""
        sku = self._rng.choice(SKUS)
        lot = self._rng.choice(LOTS) if sku in self.with_lots else None
        return sku, lot, self._expiry.get((sku, lot or ""))
