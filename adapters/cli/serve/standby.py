"""Waiting for a store that another controller holds, and saying so."""

from collections.abc import Callable

import structlog

from wcs.policies.strategies import strategy_of, warm_up
from wcs.service.presence import Presence
from wcs.service.store import Store
from wcs.site.site import Site

log = structlog.get_logger()


class StandbyPresence(Presence):
    """Gives the probes and the API a standby's reason for not being ready."""

    waits_for: str | None = None

    @property
    def trouble(self) -> str | None:
        return f"Standing by: {self.waits_for}" if self.waits_for else super().trouble

    def note(self, cause: str | None) -> None:
        self.waits_for = cause


async def stand_by(
    site: Site,
    store: Store,
    note: Callable[[str | None], None] = lambda cause: None,
    http: str | None = None,
) -> None:
    """Until the store is this controller's, which for a file is at once."""
    last = None

    def waiting(cause: str) -> None:
        nonlocal last
        if last is None:
            warm_up(strategy_of(site))  # now, rather than while the devices wait
        if cause != last:
            note(last := cause)
            log.info("standing by", site=site.name, cause=cause, http=http)

    await store.take(waiting)
    if last is not None:
        note(None)
        log.info("taking over", site=site.name)
