"""Play the WMS for `send` and `demo`: send the work, show progress, keep the tally."""

import asyncio
from collections.abc import Iterable, Sized
from typing import Any

import structlog

from adapters.cli.live import first_of
from adapters.cli.progress import Show, progress
from adapters.cli.words import clock_time
from adapters.mqtt.address import Address
from adapters.mqtt.wms import Wms
from device_emulators.tally import Tally
from wcs.protocol.events import Event
from wcs.protocol.work import NewOrder, Request, Scheduled
from wcs.service.pace import Pace
from wcs.site.site import Site

log = structlog.get_logger()


def is_of_the_plant(event: Event) -> bool:
    """A report counts it, though it tells of no task or order."""
    return event.reason == "shipped" or event.type.startswith(("restock.", "line."))


class Follower:
    """It can report however `follow` has ended."""

    def __init__(self, site: Site, speed: float) -> None:
        self.tally = Tally(site)
        self._site, self._pace = site, Pace(speed)
        self._wms: Wms | None = None
        self._elapsed_s = 0.0
        self._unfinished = 0
        self._total: int | None = None
        self._has_ordered = False

    @property
    def waves_need_a_hand(self) -> bool:
        waves = self._site.waves
        return self._has_ordered and waves is not None and waves.interval is None

    @property
    def has_sent_all(self) -> bool:
        return self._wms is not None and self._wms.sent == self._total

    async def follow(self, address: Address, work: Iterable[Scheduled]) -> None:
        total = self._total = len(work) if isinstance(work, Sized) else None
        async with Wms(address, self._site.name, asked=self._asked, heard=self._heard) as wms:
            self._wms, self._pace = wms, Pace(self._pace.speed)
            try:
                with progress(total) as show:
                    await first_of(self._send(wms, work), self._show(show, wms))
            finally:
                self._elapsed_s = self._pace.now_s
                self._unfinished = (wms.sent if total is None else total) - wms.ended

    def set_speed(self, speed: float) -> None:
        self._pace.set_speed(speed)
        if self._wms:
            self._wms.set_speed(speed)

    def report(self) -> dict[str, Any]:
        return self.tally.report(self._elapsed_s) | {"unfinished": self._unfinished}

    def _asked(self, request: Request) -> None:
        self.tally.asked(request)
        if isinstance(request, NewOrder) and not self._has_ordered:
            self._has_ordered = True
            if (waves := self._site.waves) and self.waves_need_a_hand:
                short = f" of fewer than {waves.size} orders" if waves.size else ""
                log.warning(f"a wave{short} waits for `wcs release-wave`", site=self._site.name)

    def _heard(self, event: Event) -> None:
        self.tally.event(event)
        if event.type == "alarm.raised" or event.type.endswith((".rejected", ".failed")):
            log.warning(event.type, id=event.id, reason=event.reason, detail=event.detail)

    async def _send(self, wms: Wms, work: Iterable[Scheduled]) -> None:
        await wms.follow(work, self._pace.speed)  # read only now, as it may just have changed

    async def _show(self, show: Show, wms: Wms) -> None:
        while True:
            plant_time = clock_time(self._pace.now_s)
            remark = f"{wms.sent - wms.ended:,} under way at plant time {plant_time}"
            if not wms.controller_ready:
                remark += f"; no controller is ready for {self._site.name}"
            elif self.waves_need_a_hand:
                remark += "; orders may be waiting for `wcs release-wave`"
            show(wms.ended, remark)
            await asyncio.sleep(0.25)
