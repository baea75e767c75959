import json
import re
import tomllib
from pathlib import Path

import pytest

from adapters.cli.endings import Mistake
from adapters.cli.gateway.maps import load_plcs
from adapters.cli.gateway.run import print_layout
from adapters.files.errors import FileError
from adapters.files.sites import load_site, shipped_sites
from adapters.plc.block import GATEWAY_WRITES
from adapters.plc.layout import lay_out
from adapters.plc.map import MapError, PlcMap
from adapters.plc.numbers import MODES, OPS, STATUSES
from adapters.plc.values import CHECK_FACTOR, CHECK_MODULUS, checksum, command_values
from device_emulators.equipment.carrier import Carrier
from device_emulators.plant import Plant
from tests.fixtures.aisle import SITE
from wcs.protocol.devices import Command
from wcs.site.layout import Layout
from wcs.site.site import Site

ROOT = Path(__file__).parents[3]
EXAMPLES = ROOT / "config" / "plc"
DOCS = ROOT / "docs" / "gateway.md"
MODBUS = 'protocol = "modbus", host = "127.0.0.1"'
S7 = 'protocol = "s7", host = "127.0.0.1"'
OPCUA = 'protocol = "opcua", url = "opc.tcp://127.0.0.1"'
ONE, TWO = 'id = "A1.shuttle-1"', 'id = "A1.shuttle-2"'


@pytest.fixture
def load(tmp_path):
    def load(endpoint, *devices, top='site = "north.toml"', encoding="utf-8"):
        (tmp_path / "north.toml").write_text(SITE)
        listed = ", ".join(f"{{ {device} }}" for device in devices)
        text = f'{top}\r\nendpoints = [{{ id = "plc", {endpoint} }}]\r\ndevices = [{listed}]\r\n'
        (tmp_path / "map.toml").write_text(text, encoding=encoding, newline="")
        return load_plcs(tmp_path / "map.toml")[1][0].blocks[0].tags

    return load


@pytest.mark.parametrize("protocol", ["modbus", "s7", "opcua"])
def test_an_example_map_holds_the_whole_demo_site_on_loopback(protocol):
    site, (plc,) = load_plcs(EXAMPLES / f"{protocol}.toml")
    assert {block.device for block in plc.blocks} == set(Layout(site).devices)
    assert (plc.endpoint.protocol, plc.endpoint.host) == (protocol, "127.0.0.1")


def test_a_moved_tag_leaves_the_others_in_place(load):
    usual = load(S7, f"{ONE}, db = 3, base = 10", encoding="utf-16")
    moved = load(S7, f'{ONE}, db = 3, base = 10, tags = {{ ack = 0, state_mode = "DB7.4" }}')
    changed = {name: (tag.block, tag.address) for name, tag in moved.items() if tag != usual[name]}
    assert changed == {"ack": (3, 0), "state_mode": (7, 4)}


def test_a_node_is_a_prefix_or_a_pattern(load):
    assert load(OPCUA, f'{ONE}, node = "One."')["ack"].address == "One.ack"
    tags = load(OPCUA, f"""{ONE}, node = 'ns=3;s="One"."{{tag}}"'""")
    assert tags["ack"].address == 'ns=3;s="One"."ack"'


@pytest.mark.parametrize(
    ("endpoint", "devices", "words"),
    [
        (MODBUS, [f"{ONE}, base = 0", f"{TWO}, base = 100"], "overlaps .* is 210"),
        (MODBUS, [f"{ONE}, base = 0, tags = {{ ack = 2 }}"], "ack at 2 overlaps command_boot"),
        (MODBUS, [f"{ONE}, base = 0, signals = 5"], "overlaps"),
        (S7, [f"{ONE}, db = 1", f"{TWO}, db = 1"], "DB1.0 overlaps"),
        (OPCUA, [f'{ONE}, node = "a"', f'{TWO}, node = "a"'], "overlaps"),
        (MODBUS, [f"{ONE}, base = 65400"], "past address 65535"),
        (MODBUS, [ONE], "needs base"),
        (MODBUS, [f"{ONE}, base = 0, db = 1"], "db means nothing on modbus"),
        (MODBUS, [f"{ONE}, bsae = 0"], "nearest known one is 'base'"),
        (MODBUS, [f"{ONE}, base = 0, tags = {{ tiket = 900 }}"], "nearest known one is 'ticket'"),
        (MODBUS, [f"{ONE}, base = 0, tags = {{ ack = true }}"], "should be a register"),
        (OPCUA, [f'{ONE}, node = "ns=2;i=5"'], "is no node id"),
        (MODBUS, ['id = "A1.shutle-1", base = 0'], "nearest is 'A1.shuttle-1'"),
        (MODBUS, [f"{ONE}, base = 0", f"{ONE}, base = 400"], "listed 2 times"),
        (MODBUS, [f'{ONE}, base = 0, endpoint = "x"'], "endpoint to one of plc"),
        (MODBUS, ['id = "A1.storage-lift", base = 0, loads = 1'], "raise loads to 2"),
        (MODBUS, [f"{ONE}, base = 0, location_length = 8"], "raise location_length to 15"),
        (MODBUS, [f"{ONE}, base = 0, detail_length = 8"], "raise detail_length"),
        (MODBUS, [], "devices: is empty"),
        ('protocol = "profinet"', [ONE], 'plc: set protocol to "modbus"'),
        (f"{MODBUS}, port = 0", [ONE], r"\[\[endpoints\]\] plc, port: should be greater"),
    ],
)
def test_a_mistake_is_named_with_its_place_and_cure(load, endpoint, devices, words):
    with pytest.raises((Mistake, FileError), match=f"map.toml, .*{words}"):
        load(endpoint, *devices)


def test_a_map_must_name_the_site_that_it_is_used_with(load, tmp_path):
    with pytest.raises(FileError, match=r"map\.toml, site: 'nord': there is no such site"):
        load(MODBUS, ONE, top='site = "nord"')
    load(MODBUS, f"{ONE}, base = 0")
    with pytest.raises(Mistake, match="is for north, not demo"):
        load_plcs(tmp_path / "map.toml", load_site("demo"))


def test_the_layout_lists_every_tag(capsys):
    print_layout(EXAMPLES / "s7.toml", as_json=True)
    rows = json.loads(capsys.readouterr().out)["tags"]
    assert len(rows) == sum(len(b.tags) for b in load_plcs(EXAMPLES / "s7.toml")[1][0].blocks)
    assert list(rows[1].values()) == ["plc", "A1.infeed", "command_boot", "u32", "gateway", "DB1.2"]


def test_the_documented_layout_is_current(load):
    bytes_ = load(S7, f"{ONE}, db = 1")
    due = [
        (
            name,
            f"text[{tag.length}]" if tag.length else tag.type,
            "gateway" if name in GATEWAY_WRITES else "PLC",
            str(tag.address),
            str(bytes_[name].address),
        )
        for name, tag in load(MODBUS, f"{ONE}, base = 0").items()
    ]
    row = r"(?m)^\| `(\w+)` \| (\S+) \| (\w+) \| (\d+) \| (\d+) \|"
    assert re.findall(row, DOCS.read_text()) == due


def test_the_documented_numbers_are_current():
    text = " ".join(DOCS.read_text().split())
    for table in (OPS, MODES, STATUSES):
        assert ", ".join(f"{number} `{word}`" for word, number in table.items()) in text


def test_the_documented_checksum_is_current(load, tmp_path):
    load(MODBUS, f"{ONE}, base = 0")
    block = load_plcs(tmp_path / "map.toml")[1][0].blocks[0]
    values = command_values(block, Command("pick", 7, "0000002a", 1042, "A1.3.17.L2", "T481"))
    assert f"`check` = {checksum(values, 5)}" in DOCS.read_text()


def test_the_structured_text_declares_the_block_and_its_checksum(load):
    text = (EXAMPLES / "device_link.st").read_text()
    declared = re.findall(r"(?m)^ +(\w+) +:", text.split("STRUCT")[1])
    tags = list(load(MODBUS, f"{ONE}, base = 0"))
    assert declared == [*tags[:-1], "state_load"]
    assert f"* {CHECK_FACTOR} +" in text and f"MOD {CHECK_MODULUS}" in text


def combined_block(device, site=None, **keys):
    endpoint = {"id": "plc", "protocol": "modbus", "host": "127.0.0.1"}
    tables = {"site": "combined", "endpoints": [endpoint], "devices": [{"id": device, "base": 0}]}
    return lay_out(PlcMap.model_validate(tables | keys), site or load_site("combined"))[0].blocks[0]


def edited_combined(old, new):
    text = (ROOT / "config" / "sites" / "combined.toml").read_text()
    return Site.model_validate(tomllib.loads(text.replace(old, new)))


def test_a_decant_station_reports_a_pallet_and_a_tote_however_long_its_queue():
    short = edited_combined("buffer_capacity = 8", "buffer_capacity = 1")
    assert combined_block("D1.station").loads == combined_block("D1.station", short).loads == 2
    assert combined_block("rail.vehicle").loads == 1


@pytest.mark.parametrize("device", ["rail.vehicle", "conveyor.merge-A1"])
def test_a_map_must_hold_the_stops_that_belong_to_other_equipment(device):
    site = edited_combined('"D1"', '"decant-station-by-the-north-door"')
    with pytest.raises(MapError, match="raise location_length"):
        combined_block(device, site)


def test_the_structured_text_has_room_for_the_loads_of_every_example_device():
    room = re.search(r"WCS_LOADS : INT := (\d+)", (EXAMPLES / "device_link.st").read_text())
    (plc,) = load_plcs(EXAMPLES / "s7.toml")[1]
    assert max(block.loads for block in plc.blocks) <= int(room[1])


def test_a_port_written_into_the_host_is_refused(load):
    with pytest.raises(FileError, match="use the key port"):
        load('protocol = "modbus", host = "127.0.0.1:502"', f"{ONE}, base = 0")


@pytest.mark.parametrize("name", shipped_sites())
def test_a_carrier_reports_as_many_loads_as_it_can_carry(name):
    site = load_site(name)
    devices = Plant(site, (), publish=lambda state: None, log=lambda move: None)._devices
    one_of_each = {type(d): (id, d) for id, d in devices.items() if isinstance(d, Carrier)}
    for device, carrier in one_of_each.values():
        places = carrier.deck.capacity or 1  # a shuttle lift has no deck, and names its rider
        assert combined_block(device, site).loads == places, device
