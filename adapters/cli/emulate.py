"""`wcs emulate`: a site's devices, as a process of their own."""

import asyncio
import gc
import secrets
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import structlog

from adapters.cli.endings import Mistake
from adapters.cli.live import first_of, log_to_stderr, run_live
from adapters.files.moves import MoveLog
from adapters.files.sites import load_site
from adapters.files.stock import read_stock
from adapters.mqtt.address import Address
from adapters.mqtt.plant_link import PlantLink
from device_emulators.plant import Plant
from wcs.site.site import Site

if TYPE_CHECKING:
    from adapters.cli.emulated_plcs import EmulatedPlcs

log = structlog.get_logger()


def run(
    site_name: str,
    url: str,
    stock: Path | None,
    speed: float,
    moves: Path | None,
    state: Path | None,
    plc_map: Path | None,
) -> None:
    log_to_stderr()
    run_live(_emulate(site_name, url, stock, speed, moves, state, plc_map))


async def _emulate(
    site_name: str,
    url: str,
    stock: Path | None,
    speed: float,
    moves: Path | None,
    state: Path | None,
    plc_map: Path | None,
) -> None:
    address, site = Address.parse(url), load_site(site_name)
    saved = _read(state) if state else None
    if saved is not None and stock:
        log.info("the plant is restored, so the stock file is ignored", state=str(state))
    rows = read_stock(stock, site) if stock and saved is None else []
    plcs = _plcs(plc_map, site) if plc_map else None
    link = PlantLink(address, site.name, plcs)
    resumed = saved is not None
    with MoveLog(moves, flush=True, append=resumed) if moves else nullcontext() as move_log:
        try:
            plant = Plant(
                site,
                rows,
                publish=link.publish,
                log=move_log,
                seed=secrets.randbits(31),
                speed=speed,
                saved=saved,
            )
        except ValueError as error:
            if not resumed:
                raise
            raise Mistake(f"{state}: {error} Name another --state file to start afresh.") from None
        save = partial(_save, plant, state) if state else None
        if save is not None:
            save()  # a path that cannot be written is better found now
        gc.freeze()

        async def announce() -> None:
            await link.connected.wait()
            log.info("emulating", site=site.name, broker=str(address), speed=speed)
            await asyncio.Event().wait()

        try:
            serving = [plcs.run(link.command)] if plcs else []
            await first_of(*serving, link.run(plant, speed, save), announce())
        finally:
            if save is not None:
                save()


def _plcs(plc_map: Path, site: Site) -> "EmulatedPlcs":
    from adapters.cli.emulated_plcs import EmulatedPlcs

    return EmulatedPlcs(plc_map, site)


def _read(state: Path) -> bytes | None:
    try:
        return state.read_bytes() or None
    except FileNotFoundError:
        return None
    except OSError as error:
        raise Mistake(
            f"{state}: {error.strerror}. Give --state a file that you can read."
        ) from None


def _save(plant: Plant, state: Path) -> None:
    """By renaming, so that a kill at any instant leaves a whole file."""
    draft = state.with_name(f"{state.name}.new")
    try:
        draft.write_bytes(plant.save())
        draft.replace(state)
    except OSError as error:
        raise Mistake(
            f"{state}: {error.strerror}. Give --state a file in a folder that you can write to."
        ) from None
