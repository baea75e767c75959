"""`wcs gateway`: the bridge between a site's device topics and its PLCs."""

import gc
import json
from pathlib import Path

import structlog

from adapters.cli.endings import Mistake
from adapters.cli.gateway.maps import load_plcs
from adapters.cli.live import first_of, log_to_stderr, run_live
from adapters.files.reading import NO_FLAGS, Reading
from adapters.mqtt.address import Address
from adapters.mqtt.gateway_link import GatewayLink
from adapters.plc.addresses import address_text
from adapters.plc.block import GATEWAY_WRITES
from adapters.plc.bridge import Bridge
from adapters.plc.tags import SetupError
from wcs.protocol.devices import Command

log = structlog.get_logger()


def run(map_path: Path, url: str, reading: Reading) -> None:
    log_to_stderr()
    try:
        run_live(_bridge(map_path, url, reading))
    except SetupError as error:
        raise Mistake(f"{map_path}: {error}.") from None


async def _bridge(map_path: Path, url: str, reading: Reading) -> None:
    address, (site, plcs) = Address.parse(url), load_plcs(map_path, None, reading)
    bridges: list[Bridge] = []
    owner = {block.device: n for n, plc in enumerate(plcs) for block in plc.blocks}

    def offer(command: Command) -> None:
        bridges[owner[command.device]].offer(command)

    def set_beating(linked: bool) -> None:
        for bridge in bridges:
            bridge.beating = linked

    link = GatewayLink(address, site.name, owner, offer, set_beating)
    bridges += [Bridge(plc, site.timing, link.publish) for plc in plcs]
    gc.freeze()
    async with link.connection:
        log.info("bridging", site=site.name, broker=str(address), devices=len(owner))
        await first_of(*(bridge.run() for bridge in bridges))


def print_layout(map_path: Path, as_json: bool, reading: Reading = NO_FLAGS) -> None:
    rows = [
        {
            "endpoint": plc.endpoint.id,
            "device": block.device,
            "tag": name,
            "type": f"text[{tag.length}]" if tag.type == "text" else tag.type,
            "writer": "gateway" if name in GATEWAY_WRITES else "PLC",
            "address": address_text(plc.endpoint, tag),
        }
        for plc in load_plcs(map_path, None, reading)[1]
        for block in plc.blocks
        for name, tag in block.tags.items()
    ]
    if as_json:
        print(json.dumps({"tags": rows}))
        return
    rows.insert(0, {column: column for column in rows[0]})
    widths = {column: max(len(row[column]) for row in rows) for column in rows[0]}
    for row in rows:
        print("  ".join(row[column].ljust(width) for column, width in widths.items()).rstrip())
