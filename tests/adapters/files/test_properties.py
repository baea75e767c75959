"""Any sound file reads back as written; any damaged one is read or refused, and never crashes."""

import csv
from contextlib import suppress
from datetime import datetime
from io import StringIO

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adapters.files.dates import seconds_of
from adapters.files.errors import FileError
from adapters.files.orders import is_order_file, parse_orders, read_orders
from adapters.files.sites import load_site, site_path
from adapters.files.stock import read_stock
from adapters.files.tasks import read_tasks

seeded = settings(derandomize=True, deadline=None, database=None)

IDS = st.text("0019aAßЖ-_ ,;|\"'", min_size=1, max_size=8).map(str.strip).filter(bool)
IDS = IDS.filter(lambda text: not text.replace(",", "").isdigit() or "," not in text)
DEMO = load_site("demo")
SAMPLES = {
    "orders": (b'order,sku,qty,date,time\n1,"X",6,13/03/2026,9:00\n2,Y,1.0,2/4/26,\n', read_orders),
    "messages": (b'{"at":1,"id":"a","lines":[{"sku":"X","quantity":6}],"due":9}\n', read_orders),
    "tasks": (b'{"at":1,"id":"a","type":"store","load":"L","expires":"2027-01-01"}', read_tasks),
    "task table": (b"at,id,type,load,priority,due\n1,a,retrieve,L,2,60\n", read_tasks),
    "stock": (b"load;location;qty;height\nT;A1.1.1.L1;6;0,3\n", lambda p: read_stock(p, DEMO)),
    "site": (site_path("demo").read_bytes(), lambda path: load_site(str(path))),
}
TOKENS = [b"\n", b"\xff\xfe", b"1e999", b"9" * 400, b"null", b"[]", b"{}", b"true", b"\\ud800"]
SPLINTERS = st.binary(max_size=3) | st.text('",;.:-/[]{}=019 ', max_size=3).map(str.encode)
EDITS = st.tuples(st.floats(0, 1), st.integers(0, 6), SPLINTERS | st.sampled_from(TOKENS))


@seeded
@given(
    rows=st.lists(st.tuples(IDS, IDS, st.integers(1, 10**9)), min_size=1, max_size=8),
    separator=st.sampled_from(",;\t|"),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le"]),
)
def test_order_lines_survive_any_dialect(rows, separator, end, encoding):
    writer = csv.writer(text := StringIO(), delimiter=separator, lineterminator=end)
    writer.writerows([("Order", "SKU", "Qty"), *rows])
    orders = [each.request for each in parse_orders(text.getvalue().encode(encoding), "f").orders]
    assert sorted((o.id, x.sku, x.quantity) for o in orders for x in o.lines) == sorted(rows)


@seeded
@given(
    when=st.datetimes(datetime(1970, 1, 1), datetime(2069, 12, 31)),
    day=st.sampled_from(["%Y-%m-%dT", "%d/%m/%Y ", "%d.%m.%y ", "%d %b %Y ", "%A, %B %d, %Y "]),
    clock=st.sampled_from(["%H:%M:%S", "%I:%M:%S %p"]),
)
def test_a_time_survives_any_spelling(when, day, clock):
    expected = when.toordinal() * 86_400 + when.hour * 3600 + when.minute * 60 + when.second
    assert seconds_of(when.strftime(day + clock), "day-first") == expected


@pytest.mark.parametrize("kind", SAMPLES)
@seeded
@given(edits=st.lists(EDITS, min_size=1, max_size=4))
def test_a_damaged_file_raises_only_file_error(tmp_path_factory, kind, edits):
    data, read = SAMPLES[kind]
    for share, cut, splinter in edits:
        at = int(share * len(data))
        data = data[:at] + splinter + data[at + cut :]
    (path := tmp_path_factory.getbasetemp() / "damaged").write_bytes(data)
    for attempt in (read, is_order_file):
        with suppress(FileError):
            attempt(path)
