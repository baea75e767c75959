"""Run the emulated plant on a broker, and keep its state."""

import asyncio
import gc
import secrets
from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import structlog

from adapters.cli.endings import Mistake
from adapters.cli.live import first_of
from adapters.cli.outputs import check_outputs
from adapters.files.moves import MoveLog
from adapters.files.reading import Reading
from adapters.files.sites import load_site, site_path
from adapters.files.stock import read_stock
from adapters.mqtt.address import Address
from adapters.mqtt.plant_link import Part, PlantLink, shared_clock_s
from device_emulators.following.selection import select
from device_emulators.plant import Plant
from wcs.protocol.devices import Command
from wcs.site.layout import Layout
from wcs.site.site import Site

if TYPE_CHECKING:
    from adapters.cli.emulate.plcs import EmulatedPlcs

log = structlog.get_logger()


async def emulate(
    site_name: str,
    url: str,
    stock: Path | None,
    reading: Reading,
    speed: float,
    moves: Path | None,
    state: Path | None,
    plc_map: Path | None,
    only: Sequence[str],
    but: Sequence[str],
) -> None:
    check_outputs({"--state": state, "--moves": moves}, site_path(site_name), stock, plc_map)
    address, site = Address.parse(url), load_site(site_name, None, reading)
    part = _part(site, only, but)
    saved = _read(state) if state else None
    if saved is not None and stock:
        log.info("the plant is restored, so the stock file is ignored", state=str(state))
    rows = read_stock(stock, site, reading) if stock and saved is None else []
    plcs = _plcs(plc_map, site, part, reading) if plc_map else None
    link = PlantLink(address, site.name, plcs, part)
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
                emulated=part.devices if part else None,
                assumed=_warn,
                start_s=shared_clock_s(speed) if part else 0.0,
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
            some = {"devices": len(part.devices)} if part else {}
            log.info("emulating", site=site.name, broker=str(address), speed=speed, **some)
            await asyncio.Event().wait()

        try:
            serving = [plcs.run(link.command)] if plcs else []
            await first_of(*serving, link.run(plant, speed, save), announce())
        finally:
            if save is not None:
                save()


def _part(site: Site, only: Sequence[str], but: Sequence[str]) -> Part | None:
    if not only and not but:
        return None
    layout = Layout(site)
    try:
        devices = select(layout, only, but)
    except ValueError as error:
        flags = " and ".join(flag for flag, given in (("--only", only), ("--except", but)) if given)
        raise Mistake(f"{flags}, on site {site.name}: {error}") from None
    whole = all(spec.id in devices for spec in layout.devices.values() if spec.wired)
    return None if whole else Part.of(layout, devices)


def _warn(step: Command) -> None:
    log.warning(
        "news of a real device was missed, so this step takes the controller's word",
        device=step.device,
        op=step.op,
        location=step.location,
        load=step.load,
    )


def _plcs(plc_map: Path, site: Site, part: Part | None, reading: Reading) -> "EmulatedPlcs":
    from adapters.cli.emulate.plcs import EmulatedPlcs

    plcs = EmulatedPlcs(plc_map, site, reading)
    if part and (real := plcs.devices - part.devices):
        raise Mistake(
            f"{plc_map}: {min(real)} is in the map, but is not emulated."
            " Give --plc a map of emulated devices alone."
        )
    return plcs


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
