"""docs/limits.md states the limits that the code has, and past each comes a refusal."""

import json
import re
from pathlib import Path

import pytest
from pydantic import ValidationError

from adapters.files import text
from adapters.web import order_files
from tests.control.world import World
from tests.sites import shuttle_aisle, stock, with_stations
from wcs.control.work import holds, intake, ledger, orders
from wcs.protocol import work
from wcs.service import inbox
from wcs.site import catalogue, dispensers, site

PAGE = (Path(__file__).parents[1] / "docs" / "limits.md").read_text(encoding="utf-8")
LIMITS = PAGE.split("## Below the limits")[0]  # what follows is measurements
STATED = {
    what: int(most.replace(",", ""))
    for what, most in re.findall(r"(?m)^\| (.+?) \| ([\d,]+) \|", LIMITS)
}
NESTING = STATED["Levels of nesting"]
CHARACTERS = STATED["Characters in an id, a load, a SKU or a lot"]
LINE = {"sku": "pen", "quantity": 1}


def test_the_page_states_the_limits_of_the_code():
    assert list(STATED.values()) == [
        work.MAX_MESSAGE_BYTES, NESTING, CHARACTERS, work.MAX_LINES, work.MAX_QUANTITY,
        ledger.MAX_BACKLOG, orders.MAX_OPEN_LINES, intake.MAX_HELD, holds.MAX_LOT_HOLDS,
        inbox.MAX_REQUESTS, inbox.MAX_LINES,
        order_files.MAX_FILE_BYTES, text.MAX_FILE_BYTES,
        site.MAX_SLOTS, site.MAX_DEVICES, site.MAX_STATIONS,
        dispensers.MAX_SKUS, dispensers.MAX_WINDOWS, catalogue.MAX_SKUS,
    ]  # fmt: skip


def order(**fields):
    return json.dumps({"id": "o", "lines": [LINE]} | fields).encode()


@pytest.mark.parametrize(
    ("most", "message", "reason"),
    [
        (work.MAX_MESSAGE_BYTES, lambda n: order().ljust(n), "too_large"),
        (NESTING, lambda n: order(x=0).replace(b"0", b"[" * n + b"]" * n), "malformed"),
        (CHARACTERS, lambda n: order(id="o" * n), "malformed"),
        (work.MAX_LINES, lambda n: order(lines=[LINE] * n), "malformed"),
        (work.MAX_QUANTITY, lambda n: order(lines=[LINE | {"quantity": n}]), "malformed"),
    ],
)
def test_a_message_is_read_up_to_a_limit_and_refused_past_it(most, message, reason):
    assert isinstance(work.decode_request("order", message(most)), work.NewOrder)
    assert work.decode_request("order", message(most + 1)).reason == reason


def test_reading_an_order_stops_at_its_first_bad_line():
    detail = work.decode_request("order", order(lines=[{"sku": "pen"}] * 200)).detail
    assert detail == "lines.0.quantity: Field required."


@pytest.fixture
def world():
    return World(with_stations(), stock(T1=("A1.1.1.L1", "pen", 9), T2=("A1.1.2.L1", "pen", 9)))


FULL = ("rejected", "backlog_full")


def test_a_full_backlog_refuses_tasks_and_orders_but_not_cancels(world, monkeypatch):
    monkeypatch.setattr(ledger, "MAX_BACKLOG", 1)
    for n in (1, 2):
        world.store(f"t{n}", f"N{n}")
        world.order(f"o{n}", {"pen": 1})
    world.cancel_order("c", "o1")
    assert [world.outcome(name) for name in ("t2", "o2", "c")] == [FULL, FULL, "completed"]


def test_lines_count_against_the_backlog_only_while_their_order_is_open(world, monkeypatch):
    monkeypatch.setattr(orders, "MAX_OPEN_LINES", 3)
    for name in ("a", "b"):
        world.order(name, [("pen", 1)] * 2)
    world.finish()
    world.order("c", [("pen", 1)] * 3)
    world.finish()
    assert [world.outcome(name) for name in "abc"] == ["completed", FULL, "completed"]


def test_a_message_that_cannot_be_held_is_refused_at_once(world, monkeypatch):
    monkeypatch.setattr(intake, "MAX_HELD", 1)
    world.retrieve("held", "N1")
    world.retrieve("more", "N2")
    assert world.outcome("more") == FULL
    world.store("s", "N1")
    world.finish()
    assert world.outcome("held") == "completed"


def test_a_release_makes_room_for_another_lot_hold(world, monkeypatch):
    monkeypatch.setattr(holds, "MAX_LOT_HOLDS", 1)
    asked = [("hold", "A"), ("hold", "B"), ("hold", "A"), ("release", "A"), ("hold", "B")]
    for n, (kind, lot) in enumerate(asked):
        world.task(f"t{n}", kind, lot=lot)
    assert [world.outcome(f"t{n}") for n in range(5)] == ["completed", FULL, *["completed"] * 3]


def aisles(count, **changes):
    return {"shuttle_aisles": [shuttle_aisle(id=f"A{n}", **changes) for n in range(count)]}


def stations(count):
    return {"stations": [{"id": f"P{n}", "position": n} for n in range(count)]}


def line(skus, channels=1):
    rows = [{"sku": str(n), "mode": "high_volume", "channels": channels} for n in range(skus)]
    return {"dispenser_lines": [{"id": "L1", "skus": rows}]}


@pytest.mark.parametrize(
    ("tables", "told"),
    [
        (lambda: aisles(60, tiers=100, columns=2000), "slots are more than the limit"),
        (lambda: aisles(500, tiers=100, shuttles=100), "more devices than the limit"),
        (lambda: aisles(1) | stations(1001), "1,001 stations"),
        (lambda: line(5001), "at most 5000 items"),
        (lambda: line(2, channels=10_000), "over 2,000 windows"),
    ],
)
def test_a_site_past_a_limit_is_refused(tables, told):
    with pytest.raises(ValidationError, match=told):
        site.Site.model_validate({"name": "north"} | tables())
