"""Other people's clients read an emulated device from each PLC: mbpoll, nodes7 and node-opcua.

`wcs emulate --plc` serves a shuttle on loopback, and through `wcs gateway` it is told to pick a
tote. Each client must then find that tote, its place, the step's number, and the boot that the
shuttle reports over MQTT. Needs Mosquitto, mbpoll, and npm, which installs the other two clients.
"""

import argparse
import asyncio
import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import aiomqtt
from live.processes import LIMIT_S, free_port, mosquitto

from adapters.mqtt.embedded import dying_with_parent
from adapters.plc.layout import lay_out
from adapters.plc.map import PlcMap
from adapters.plc.numbers import STATUSES
from wcs.site.site import Site

PEERS = Path(__file__).with_name("peers")
PACKAGES = ("nodes7@0.3.18", "node-opcua-client@2.182.2")
SITE = Path(__file__).parents[1] / "config" / "sites" / "demo.toml"
DEVICE, LOCATION, LOAD = "A1.shuttle-1", "A1.1.2.L1", "TOTE-4711"
SEQ = 0x9234_5678  # four different bytes, and the top bit set

# The device's place in the PLC, and the PLC's own keys.
HOST = 'host = "127.0.0.1"\nport = {port}'
MAPS = {
    "modbus": ("base = 100", HOST),
    "s7": ("db = 7", HOST),
    "opcua": ('node = "Shuttle1."', 'url = "opc.tcp://127.0.0.1:{port}"'),
}


def output_of(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=LIMIT_S, **options
    )
    if done.returncode:
        sys.exit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def node(modules, script, *arguments):
    # node-opcua makes itself a certificate under XDG_CONFIG_HOME.
    folders = {"NODE_PATH": str(modules / "node_modules"), "XDG_CONFIG_HOME": str(modules)}
    said = output_of("node", PEERS / script, *arguments, env=os.environ | folders)
    return json.loads(re.search(r"(?m)^\[.*\]$", said)[0])  # among the client's own log lines


def mbpoll(endpoint, tags, _modules):
    def poll(tag, form, count):
        where = ("-p", endpoint.port, "-a", endpoint.unit, "-0", "-r", tag.address, "-c", count)
        said = output_of("mbpoll", "-1", "-B", "-t", form, *where, endpoint.host)
        return re.findall(r"(?m)^\[\d+\]:\s+(\S+)", said)

    def value(tag):
        if tag.type == "text":
            words = poll(tag, "4:hex", (tag.length + 1) // 2)
            return bytes.fromhex("".join(word[2:] for word in words)).rstrip(b"\0").decode()
        (number,) = poll(tag, "4:int" if tag.type == "u32" else "4", 1)
        return int(number) % 2**32  # mbpoll prints 32 bits with a sign

    return [value(tag) for tag in tags]


def nodes7(endpoint, tags, modules):
    forms = {"u16": "WORD{0.address}", "u32": "DWORD{0.address}", "text": "S{0.address}.{0.length}"}
    addresses = [f"DB{tag.block},{forms[tag.type].format(tag)}" for tag in tags]
    return node(modules, "read_s7.js", endpoint.port, *addresses)


def node_opcua(endpoint, tags, modules):
    names = [tag.address for tag in tags]
    return node(modules, "read_opcua.js", endpoint.url, endpoint.namespace, *names)


CLIENTS = {"modbus": mbpoll, "s7": nodes7, "opcua": node_opcua}


@contextmanager
def wcs(log, *arguments):
    command = [Path(sys.executable).with_name("wcs"), *map(str, arguments)]
    with subprocess.Popen(command, stdout=log, stderr=log, preexec_fn=dying_with_parent()) as child:
        try:
            yield
        finally:
            child.terminate()


async def pick(broker_port):
    """The device's state over MQTT, once it holds the tote."""
    topic = f"wcs/v1/demo/devices/{DEVICE}"
    step = {"op": "pick", "epoch": 1, "seq": SEQ, "location": LOCATION, "load": LOAD}
    async with aiomqtt.Client("127.0.0.1", broker_port) as client, asyncio.timeout(60):
        await client.subscribe(f"{topic}/state")
        while (state := json.loads((await anext(client.messages)).payload))["status"] != "done":
            if state["seq"] != SEQ:
                await client.publish(f"{topic}/command", json.dumps(step | {"boot": state["boot"]}))
    return state


def write_map(path, protocol):
    place, keys = MAPS[protocol]
    path.write_text(
        f'site = "demo"\n[[devices]]\nid = "{DEVICE}"\n{place}\n'
        f'[[endpoints]]\nid = "plc"\nprotocol = "{protocol}"\n{keys.format(port=free_port())}\n'
    )
    site = Site.model_validate(tomllib.loads(SITE.read_text()))
    (plc,) = lay_out(PlcMap.model_validate(tomllib.loads(path.read_text())), site)
    return plc


async def agrees(protocol, folder, modules):
    plc_map, stock, log_path = folder / "map.toml", folder / "stock.csv", folder / "wcs.log"
    plc = write_map(plc_map, protocol)
    stock.write_text(f"load,location\n{LOAD},{LOCATION}\n")
    async with mosquitto(folder) as port:
        broker = "--broker", f"mqtt://127.0.0.1:{port}"
        with (
            log_path.open("w") as log,
            wcs(log, "emulate", "demo", *broker, "--plc", plc_map, "--stock", stock),
            wcs(log, "gateway", plc_map, *broker),
        ):
            try:
                state = await pick(port)
            except TimeoutError:
                sys.exit(f"{DEVICE} did not pick:\n{log_path.read_text()}")
            expected = {
                "boot": int(state["boot"], 16),
                "state_location": LOCATION,
                "state_load_1": LOAD,
                "state_seq_low": SEQ,
                "state_status": STATUSES["done"],
            }
            client, tags = CLIENTS[protocol], [plc.blocks[0].tags[name] for name in expected]
            found = dict(zip(expected, client(plc.endpoint, tags, modules), strict=True))
    verdict = "right" if found == expected else f"WRONG, expected {expected}"
    print(f"{protocol}: {client.__name__.replace('_', '-')} read {found}: {verdict}")
    return found == expected


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--protocol", choices=CLIENTS, action="append", help="default: all")
    parser.add_argument("--modules", type=Path, help="keep the npm packages in this folder")
    options = parser.parse_args()
    protocols = options.protocol or list(CLIENTS)
    programs = {"mbpoll" if protocol == "modbus" else "npm" for protocol in protocols}
    if missing := [program for program in programs if not shutil.which(program)]:
        sys.exit(f"Install {' and '.join(missing)} first.")
    with TemporaryDirectory() as scratch:
        modules = (options.modules or Path(scratch)).absolute()
        if "npm" in programs:
            quiet = "--no-save", "--no-package-lock", "--no-audit", "--no-fund", "--ignore-scripts"
            output_of("npm", "install", "--prefix", modules, *quiet, *PACKAGES)
        results = [asyncio.run(agrees(protocol, Path(scratch), modules)) for protocol in protocols]
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
