"""One stock and its work, simulated on a site, with progress shown."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from adapters.cli.endings import Failure
from adapters.cli.figures import Figures
from adapters.cli.inputs import Work
from adapters.cli.progress import progress
from adapters.files.moves import MoveLog
from device_emulators.meter import Meter
from device_emulators.simulation import Stalled, simulate
from wcs.site.site import Site
from wcs.site.stock import StockRow


@dataclass(frozen=True, slots=True)
class Simulated:
    figures: Figures
    meter: Meter

    @property
    def strategy(self) -> str:
        return str(self.figures["strategy"])

    def count(self, *endings: str) -> int:
        return sum(self.figures[f"{of}_{end}"] for of in ("tasks", "orders") for end in endings)


@dataclass(frozen=True, slots=True)
class Scenario:
    stock: Sequence[StockRow]
    work: Work
    seed: int
    start: datetime | None

    def on(self, site: Site, moves: Path | None, metered: bool) -> Simulated:
        """The meter, which only charts need, stays empty unless `metered`."""
        meter = Meter(site)
        with (
            MoveLog(moves, flush=False) if moves else nullcontext() as log,
            progress(len(self.work.requests)) as show,
        ):
            try:
                tally = simulate(
                    site,
                    self.stock,
                    self.work.requests,
                    seed=self.seed,
                    start=self.start,
                    log=log,
                    meter=meter if metered else None,
                    progress=lambda ended: show(ended, site.strategy),
                )
            except Stalled as error:
                raise Failure(f"The work cannot end under {site.strategy}. {error}") from None
        return Simulated(tally.report() | self.work.lines, meter)
