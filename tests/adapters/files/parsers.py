"""Every parser that we wrote, with sound input, the error it may raise, and ways to damage it."""

import gzip
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from io import BytesIO
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from openpyxl import Workbook
from pydantic import ValidationError

from adapters.cli.endings import Mistake
from adapters.cli.gateway.maps import load_plcs
from adapters.cli.inputs import start_time
from adapters.cli.reading_values import reading_of
from adapters.cli.sweep.settings import read_settings, with_values
from adapters.files.catalogue import read_catalogue
from adapters.files.dates import seconds_of, sure_date
from adapters.files.errors import FileError
from adapters.files.expiry import iso_readings
from adapters.files.flows import read_flows
from adapters.files.orders import is_order_file, read_orders
from adapters.files.recording import read_entries, read_header
from adapters.files.recording_lines import Header, Message
from adapters.files.sites import load_site, shipped_sites, site_path
from adapters.files.stock import read_stock
from adapters.files.tasks import read_tasks
from adapters.files.toml_file import read_toml
from adapters.mqtt.address import Address, BrokerError
from adapters.store.opening import locate
from wcs.planning.cross_aisle.brief import Brief as BlockBrief
from wcs.planning.design.brief import Brief as DesignBrief
from wcs.planning.slotting.area import Area
from wcs.protocol.devices import decode_command, decode_state
from wcs.protocol.events import decode_event
from wcs.protocol.work import decode_request
from wcs.service.store import StoreError
from wcs.site.layout import Layout, UnknownLocation

CONFIG = Path(__file__).parents[3] / "config"
DEMO = load_site("demo")
LAYOUTS = [Layout(load_site(name)) for name in shipped_sites()]

_TOKENS = (
    *'\n\r\t\0 ,;|."\'=:/-+@#%[]{}()\\0²٣ß\u2028\ufeff',
    *("", "-1", "0.0", "1e999", "-1e300", "1e-320", "nan", "inf", "9" * 20, "9" * 400, "9" * 5000),
    *("null", "true", "[]", "{}", '""', "[[1]]", "\\ud800", "\\u0000", "[" * 2000, " " * 3000),
    *("0001-01-01", "9999-12-31T23:59:59-23:00", "24:00", "00/0000", "1.200", '="', "a" * 3000),
)  # fmt: skip
_PIECE = re.compile(rb'"[^"\n]*"|[0-9.]+|[A-Za-z_]+')


class Parser(NamedTuple):
    read: Callable
    refusals: tuple[type[Exception], ...]
    samples: list[bytes]
    takes: type = Path  # or str, or bytes

    def parse(self, data, folder):
        if self.takes is Path:
            (folder / "file").write_bytes(data)
            return self.read(folder / "file")
        # As the system hands over a command line.
        return self.read(data.decode(errors="surrogateescape") if self.takes is str else data)


def workbook(**sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved := BytesIO())
    return saved.getvalue()


def damaged(data, rng):
    """With a few edits; in a workbook, mostly to the XML inside."""
    if data.startswith(b"PK") and rng.random() < 0.8:
        with ZipFile(BytesIO(data)) as old, ZipFile(saved := BytesIO(), "w") as new:
            names = old.namelist()
            hit = rng.choice(names + [name for name in names if "sheet2" in name] * 10)
            for name in names:
                new.writestr(name, damaged(old.read(name), rng) if name == hit else old.read(name))
        return saved.getvalue()
    for _ in range(rng.choice((1, 1, 2, 4))):
        start = rng.randint(0, len(data))
        end, how = start + rng.choice((0, 0, 1, 3, 12)), rng.random()
        if rng.random() < 0.6 and (pieces := list(_PIECE.finditer(data))):
            start, end = rng.choice(pieces).span()
        if how < 0.65:
            new = rng.choice(_TOKENS).encode()
        elif how < 0.9:
            new = rng.choice(_PIECE.findall(data) + data.splitlines(keepends=True) or [b""])
        else:
            new = rng.randbytes(rng.randint(1, 4))
        data = data[:start] + new + data[end:]
    return data


def _file(read, *samples):
    data = [sample.encode() if isinstance(sample, str) else sample for sample in samples]
    return Parser(read, (FileError, Mistake), data)


def _plan(name, model):
    return _file(lambda path: read_toml(path, model), (CONFIG / f"plans/{name}.toml").read_text())


def _words(read, refusal, *samples, takes=str):
    return Parser(read, refusal, [sample.encode() for sample in samples], takes)


def _work(read):
    def both(path):
        with suppress(FileError):
            is_order_file(path)
        return read(path)

    return both


def _date(text):
    sure_date(text), iso_readings(text, None)
    with suppress(ValueError):
        seconds_of(text, "month-first")


def _location(name):
    for layout in LAYOUTS:
        layout.slot(name)
        with suppress(UnknownLocation):
            assert layout[name].name == name


def _set(flag):
    settings = read_settings(DEMO, [flag])
    return [with_values(DEMO, settings, [value]) for value in settings[0].values]


def _flag(given):
    name, _, value = given.partition(" ")
    return reading_of({name if name in ("sheet", "encoding", "date_order") else "column": [value]})


_ORDERS = 'order,sku,qty,date,time\n1,"Größe",6,13/03/2026,9:00\n2,Y,1.0,2/4/26,\nTotal,,7\n'
_SHEET = [["order", "sku", "qty", "date"], [1, "007", 6.0, datetime(2026, 3, 2, 9)]]
_SHEET.append([2, None, "#N/A"])
_ORDER = '{"at":1,"id":"a","lines":[{"sku":"X","quantity":6}],"due":"2026-03-02T09:00"}'
_TASK = '{"at":1,"id":"a","type":"store","load":"L","height":0.3,"expires":"2027-01-01"}'
_TASKS = "at;id;type;load;priority;due;expires\n1,5;a;retrieve;L;2;60;\n2;b;store;M;;;13.1.27\n"
_STOCK = "load;location;qty;height;expires;held\nT;A1.1.1.L1;6;0,3;03/2027;x\nU;A1.1.2.L1;;;46477;"
_HEADER = Header(started="2026-03-02T09:00:00Z", speed=1, site={"name": "north"})
_ENTRIES = (_HEADER, Message.of(1, "tasks", _TASK.encode()), Message.of(2, "tasks", b"\xff"))
_RECORDING = "".join(f"{x.model_dump_json(exclude_none=True)}\n" for x in _ENTRIES).encode()
_DATES = ("2026-03-02T09:14:07+01:00", "3/13/26 9:14 PM", "Mon, 2nd March 2026", "03/2027", "46477")
_COMMAND = '{"op":"pick","epoch":1,"boot":"b","seq":2,"location":"A1.1.1.L1","load":"T"}'
_STATE = '{"boot":"b","n":3,"status":"failed","loads":["T"],"fault":{"code":7,"detail":"jam"}}'
_EVENT = '{"type":"task.completed","id":"a","cycle_s":1.5,"cures":["retry"],"seq":1}'

PARSERS = {
    "order table": _file(_work(read_orders), *(_ORDERS.encode(x) for x in ("cp1252", "utf-16"))),
    "order numbers": _file(read_orders, 'order,sku,qty,date\n1,X,"1,200",46083.5\n2,Y,(6),46084'),
    "workbook": _file(_work(read_orders), workbook(Lines=_SHEET)),
    "order lines": _file(_work(read_orders), _ORDER, f"[{_ORDER}]"),
    "task lines": _file(_work(read_tasks), f"# one\n{_TASK}\n"),
    "task table": _file(_work(read_tasks), _TASKS),
    "stock": _file(lambda path: read_stock(path, DEMO), _STOCK),
    "catalogue": _file(lambda x: read_catalogue(x, DEMO), "sku,qty/tote,totes/pallet\nA,4,12\n"),
    "flows": _file(read_flows, "sku\tflow\nКружка\t1.650,5\n".encode("cp1251")),  # noqa: RUF001
    "site": _file(
        lambda x: load_site(str(x)), *(site_path(x).read_text() for x in shipped_sites())
    ),
    "slotting": _plan("slotting", Area),
    "cross-aisle": _plan("cross-aisle", BlockBrief),
    "design": _plan("design", DesignBrief),
    "PLC map": _file(load_plcs, *(x.read_text() for x in sorted(CONFIG.glob("plc/*.toml")))),
    "recording": _file(
        lambda x: (read_header(x), [*read_entries(x)]),
        _RECORDING,
        gzip.compress(_RECORDING, mtime=0),
    ),
    "date": _words(_date, (), *_DATES),
    "--start": _words(start_time, (Mistake,), "2026-03-02T06:00+01:00", "13 March 2026"),
    "--set": _words(_set, (Mistake,), "A1.columns=40,60", "shuttle_aisles.shuttle.speed=2.5,3"),
    "file flags": _words(_flag, (Mistake,), "column stock:sku=A", "encoding site:cp1251"),
    "broker": _words(Address.parse, (BrokerError,), "mqtt://a.example:1883", "mqtt://[::1]:1/"),
    "store": _words(locate, (StoreError,), "postgresql://u:p@[::1]:5432/db?a=b", "north.db"),
    "location": _words(_location, (), "A1.3.17.L1", "A1.3.in", "C1.2.4.R1", "S1.in", "A1.out"),
    "task": _words(lambda x: decode_request("task", x), (), _TASK, takes=bytes),
    "order": _words(lambda x: decode_request("order", x), (), _ORDER, takes=bytes),
    "command": _words(lambda x: decode_command("d", x), (ValidationError,), _COMMAND, takes=bytes),
    "state": _words(lambda x: decode_state("d", x), (ValidationError,), _STATE, takes=bytes),
    "event": _words(decode_event, (ValidationError,), _EVENT, takes=bytes),
}
