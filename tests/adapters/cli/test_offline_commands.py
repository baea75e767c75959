import subprocess
import sys

import pytest

from tests.fixtures.aisle import delivered
from tests.fixtures.processes import ROOT

NORTH = ("north.toml", "--stock", "stock.csv", "--tasks", "tasks.jsonl")


def imported_by(module):
    code = f"import sys, {module}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split())


def test_help_needs_none_of_the_machinery():
    assert not imported_by("adapters.cli.main") & {"asyncio", "pydantic", "rich", "wcs"}


def test_simulate_loads_nothing_of_the_live_service():
    live = {"aiomqtt", "fastapi", "prometheus_client", "sqlite3", "structlog", "uvicorn"}
    assert not imported_by("adapters.cli.simulate.run") & live


def test_check_counts_slots_devices_and_stock(wcs):
    found = wcs("check", "north.toml", "--stock", "stock.csv", "--json").json()
    assert (found["site"], found["slots"], found["loads"]) == ("north", 96, 3)
    assert found["devices"]["shuttle"] == 2


def test_check_counts_one_of_a_kind_in_the_singular(wcs, tmp_path):
    line = 'id = "L1"\nskus = [{ sku = "GUM", mode = "high_volume" }]\nrestockers.people = 1'
    (tmp_path / "line.toml").write_text(f'name = "line"\n[[dispenser_lines]]\n{line}\n')
    ran = wcs("check", "line.toml")
    assert ran.wait() == 0
    assert "1 SKU in 1 channel and 0 in 0 cartridges, 2 windows and 1 restocker\n" in ran.stdout


def test_simulate_reports_and_logs_every_task(wcs, tmp_path):
    report = wcs("simulate", *NORTH, "--moves", "moves.jsonl", "--json").json()
    assert report["tasks_completed"] == 3
    assert (report["store"]["count"], report["retrieve"]["count"]) == (1, 2)
    assert delivered(tmp_path / "moves.jsonl") == ["T1", "T3"]


def test_strategies_are_reported_side_by_side(wcs):
    both = ("simulate", "demo", "--orders", "orders.csv", "--strategy", "published,baseline")
    as_json, as_table = wcs(*both, "--strategy", "baseline", "--json"), wcs(*both)
    reports = as_json.json()["strategies"]
    assert list(reports) == ["published", "baseline"]
    for report in reports.values():
        assert (report["lines_read"], report["lines_skipped"], report["units_picked"]) == (4, 1, 12)
    assert as_table.wait() == 0
    rows = [line.split() for line in as_table.stdout.splitlines()]
    assert ["published", "baseline"] in rows
    assert ["Units", "picked", "12", "12"] in rows


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        (("check", "nowhere.toml"), "nowhere.toml"),
        (("simulate", "demo"), "Give --tasks FILE or --orders FILE"),
        (("simulate", *NORTH, "--strategy", "best"), "Choose from baseline, published"),
        (("simulate", *NORTH, "--strategy", "baseline,published", "--moves", "m"), "one run"),
        (("simulate", *NORTH, "--moves", "no/such/folder"), "cannot be written"),
        (("simulate", "north.toml", "--orders", "orders.csv"), "has no pick stations"),
        (("simulate", "demo", "--orders", "orders.csv", "--date-order", "x"), "Choose from"),
        (("simulate", *NORTH, "--start", "03/04/2026"), "like 2026-03-02"),
        (("demo", "--speed", "0"), "above 0"),
        (("demo", "--duration", "-1"), "above 0"),
        (("serve", "demo", "--speed", "nan"), "above 0"),
    ],
)
def test_a_mistake_is_answered_with_its_cure(wcs, arguments, cure):
    assert cure in wcs(*arguments).mistake()


def test_a_decanting_site_starts_on_pallets_and_says_how_they_are_packed(wcs, tmp_path):
    (tmp_path / "day.csv").write_text("order,sku,qty\n1,MUG,400\n2,PEN,30\n")
    run = wcs("simulate", "combined", "--orders", "day.csv", "--strategy", "baseline", "--json")
    assert run.json()["replenishment"] == {
        "pallet_visits": 2,
        "totes_filled": 3,
        "units_decanted": 46,
        "pallets_shipped": 1,
    }
    assert "24 units a tote and 16 totes a pallet" in run.stderr


def test_the_start_date_decides_what_has_expired(wcs, tmp_path):
    (tmp_path / "day.csv").write_text("order,sku,qty\n1,MUG,5\n")
    (tmp_path / "lots.csv").write_text("load,slot,sku,qty,expiry\nT1,A1.1.1.L1,MUG,9,03/04/2020\n")
    files = ("--orders", "day.csv", "--stock", "lots.csv", "--start", "2020-03-20", "--json")
    runs = [
        wcs("simulate", "demo", *files, "--date-order", order)
        for order in ("day-first", "month-first")
    ]
    assert [run.json()["units_picked"] for run in runs] == [5, 0]


def test_check_describes_the_chain_and_the_catalogue(wcs, tmp_path):
    (tmp_path / "skus.csv").write_text("SKU,Units per tote\nMUG,12\n")
    found = wcs("check", "combined", "--catalogue", "skus.csv", "--json").json()
    assert (found["decant_stations"], len(found["rail"])) == (["D1", "D2"], 5)
    assert (found["waves"]["size"], found["catalogue"]["skus"]) == (25, 1)


def test_a_dispenser_line_is_slotted_for_the_orders_and_says_so(wcs, tmp_path):
    (tmp_path / "day.csv").write_text("order,sku,qty\n1,MUG,40\n2,PEN,2\n")
    ran = wcs("simulate", "dispensers", "--orders", "day.csv")
    assert ran.wait() == 0
    assert "slotted for the file" in ran.stderr
    assert ["Pieces", "dispensed", "42"] in [row.split() for row in ran.stdout.splitlines()]
