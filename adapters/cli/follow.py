"""Play the WMS for `send` and `demo`: send the work, show progress, keep the tally."""

import asyncio
import time
from collections.abc import Iterable, Sized
from typing import Any

import structlog

from adapters.cli.live import first_of
from adapters.cli.progress import Show, progress
from adapters.cli.report import clock_time
from adapters.mqtt.address import Address
from adapters.mqtt.wms import Wms
from device_emulators.tally import Tally
from wcs.protocol.events import Event
from wcs.protocol.work import Scheduled
from wcs.site.site import Site

log = structlog.get_logger()


class Follower:
    """It can report however `follow` has ended."""

    def __init__(self, site: Site, speed: float) -> None:
        self.tally = Tally(site)
        self._site, self._speed = site, speed
        self._elapsed_s = 0.0
        self._unfinished = 0

    async def follow(self, address: Address, work: Iterable[Scheduled]) -> None:
        total = len(work) if isinstance(work, Sized) else None
        async with Wms(address, self._site.name, asked=self.tally.asked, heard=self._heard) as wms:
            began_s = time.monotonic()
            try:
                with progress(total) as show:
                    await first_of(wms.follow(work, self._speed), self._show(show, wms, began_s))
            finally:
                self._elapsed_s = (time.monotonic() - began_s) * self._speed
                self._unfinished = (wms.sent if total is None else total) - wms.ended

    def report(self) -> dict[str, Any]:
        return self.tally.report(self._elapsed_s) | {"unfinished": self._unfinished}

    def _heard(self, event: Event) -> None:
        self.tally.event(event)
        if event.type == "alarm.raised" or event.type.endswith((".rejected", ".failed")):
            log.warning(event.type, id=event.id, reason=event.reason, detail=event.detail)

    async def _show(self, show: Show, wms: Wms, began_s: float) -> None:
        while True:
            plant_time = clock_time((time.monotonic() - began_s) * self._speed)
            remark = f"{wms.sent - wms.ended:,} under way at plant time {plant_time}"
            if not wms.controller_ready:
                remark += f"; no controller is ready for {self._site.name}"
            show(wms.ended, remark)
            await asyncio.sleep(0.25)
