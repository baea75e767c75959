import os
import signal
import sys

import httpx
import pytest

from adapters.mqtt.address import Address
from tests.fixtures.aisle import read_moves
from tests.fixtures.client import plain_client
from tests.fixtures.ports import listens

TOTALS = ("lines_read", "lines_skipped", "units_picked", "orders_completed", "unfinished")


def test_demo_fills_an_order_file_and_leaves_nothing_behind(wcs, tmp_path):
    flags = ("--speed", 500, "--port", 0, "--moves", "moves.jsonl", "--json")
    demo = wcs("demo", "--orders", "orders.csv", *flags)
    report = demo.json()
    assert [report[key] for key in TOTALS] == [4, 1, 12, 2, 0]
    assert sum(move.get("quantity", 0) for move in read_moves(tmp_path / "moves.jsonl")) == 12
    assert "alarm" not in demo.stderr
    assert not list(tmp_path.glob("wcs-demo-*"))


def test_demo_runs_the_start_of_a_real_day(wcs, real_data, tmp_path):
    lines = (real_data / "online-retail" / "2010-12-01.csv").read_bytes().splitlines(keepends=True)
    (tmp_path / "day.csv").write_bytes(b"".join(lines[:47]))
    flags = ("--speed", 1000, "--port", 0, "--json")
    report = wcs("demo", "--site", "ecommerce", "--orders", "day.csv", *flags).json()
    units = sum(int(line.split(b",")[-5]) for line in lines[1:47])
    assert [report[key] for key in TOTALS] == [46, 0, units, 6, 0]


def test_demo_ends_after_its_duration(wcs):
    report = wcs("demo", "--speed", 100, "--duration", 0.3, "--port", 0, "--json").json()
    assert report["elapsed_s"] > 0


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
async def test_ctrl_c_ends_made_up_work_with_a_report(wcs):
    demo = wcs("demo", "--speed", 200, "--port", 0, "--json")
    broker = Address.parse(await demo.says(r"mqtt://\S+"))
    async with httpx.AsyncClient(base_url=await demo.says(r"http://\S+"), trust_env=False) as web:
        assert (await web.get("/readyz")).status_code == 200
    async with plain_client(broker, "demo", "events") as wms:
        await wms.hear("events", type="order.completed")
    os.killpg(demo.popen.pid, signal.SIGINT)  # as a terminal does
    assert demo.json()["units_ordered"] > 0
    assert not listens(broker.port)
