"""Sound input reads back as written; damaged input is read or refused, and never crashes."""

import csv
from contextlib import suppress
from datetime import date, datetime
from io import StringIO
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adapters.cli.sweep.settings import read_settings
from adapters.files.cells import counts
from adapters.files.dates import seconds_of
from adapters.files.expiry import iso_readings
from adapters.files.orders import parse_orders
from adapters.files.tables import Table
from adapters.mqtt.address import Address
from adapters.store.opening import locate
from tests.adapters.files.parsers import DEMO, PARSERS, damaged
from wcs.service.store import StoreError
from wcs.site.layout import Layout

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=50)

LAYOUT = Layout(DEMO)
IDS = st.text("0019aAßЖ-_ ,;|\"'", min_size=1, max_size=8).map(str.strip).filter(bool)
IDS = IDS.filter(lambda text: not text.replace(",", "").isdigit() or "," not in text)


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


@seeded
@given(day=st.dates(date(1970, 1, 1), date(2069, 12, 31)))
def test_a_date_that_reads_both_ways_is_never_taken_for_one(day):
    readings = iso_readings(f"{day:%d/%m/%Y}", None)
    assert day.isoformat() in readings
    assert len(readings) == (2 if day.month != day.day <= 12 else 1)


@seeded
@given(units=st.integers(0, 10**9), marks=st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_quantity_survives_any_grouping(units, marks):
    cell = f"{units:,.2f}".translate(str.maketrans(",.", marks))
    assert counts(Table("f", {}, {"n": [cell]}, [1], None), "n", 10**9) == [units]


@seeded
@given(host=st.ip_addresses().map(str) | st.just("a.example"), port=st.integers(1, 65535))
def test_a_brokers_address_reads_back_as_it_is_shown(host, port):
    assert Address.parse(str(Address(host, port))) == Address(host, port)


@seeded
@given(password=st.text("ab1:@/?#[]% ", max_size=6))
def test_a_stores_password_is_never_shown(password):
    try:
        shown = str(locate(f"postgresql://wcs:SECRET{password}SECRET@db:5432/plant"))
    except StoreError as error:
        shown = str(error)
    assert "SECRET" not in shown


@seeded
@given(values=st.lists(st.integers(1, 99) | st.floats(0.1, 9), min_size=1, max_size=4, unique=True))
def test_set_gives_the_values_that_were_listed(values):
    (setting,) = read_settings(DEMO, [f" A1.tiers = {', '.join(map(str, values))}"])
    assert setting.values == values


@seeded
@given(tier=st.integers(0, 12), column=st.integers(0, 99), side=st.sampled_from(["L1", "R2", "X1"]))
def test_the_quick_reader_of_slots_agrees_with_the_full_one(tier, column, side):
    place = LAYOUT.find(name := f"A1.{tier}.{column}.{side}")
    assert LAYOUT.slot(name) == (place and (place.owner, place.tier, place.lane, place.depth))


@pytest.mark.parametrize("name", PARSERS)
def test_damaged_input_is_read_or_clearly_refused(tmp_path, name):
    parser, rng = PARSERS[name], Random(name)
    for sample in parser.samples:
        parser.parse(sample, tmp_path)
    for _ in range(40):
        with suppress(*parser.refusals):
            parser.parse(damaged(rng.choice(parser.samples), rng), tmp_path)
