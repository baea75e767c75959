import tomllib

import pytest

from adapters.files.sites import load_site
from device_emulators.meter import Meter
from device_emulators.simulation import simulate
from device_emulators.steady_run import steady_run
from tests.fixtures.aisle import SITE
from wcs.protocol.work import RetrieveTask, Scheduled
from wcs.site.site import Site
from wcs.site.stock import StockRow

NORTH = Site.model_validate(tomllib.loads(SITE.replace("columns = 8", "columns = 40")))
BASELINE = NORTH.with_strategy("baseline")


def test_a_modest_rate_is_held_and_is_the_throughput():
    run = steady_run(BASELINE, rate_per_hour=60, fill=0.6, hours=4, warm_up_hours=1, seed=1)
    assert run.held and not run.ended_early
    assert run.throughput_per_hour == pytest.approx(60, rel=0.1)
    assert run.retrieve.count == pytest.approx(180, rel=0.15)  # none from the warm-up
    assert run.retrieve.mean_s < run.retrieve.p95_s <= run.retrieve.max_s
    riding = run.occupancy["shuttle"] - run.utilization["shuttle"]
    assert riding >= run.utilization["shuttle-lift"] / 2 - 1e-9 > 0


def test_an_overloaded_run_ends_early_and_names_its_bottleneck():
    run = steady_run(BASELINE, rate_per_hour=500, fill=0.6, hours=48, warm_up_hours=24, seed=1)
    assert run.ended_early and not run.held and run.hours < 3
    assert "Overloaded" in run.why_not
    assert run.bottleneck == "shuttle" and 0 < run.throughput_per_hour < 0.8 * 500


def test_a_growing_queue_is_not_held_though_the_run_reaches_its_end():
    run = steady_run(BASELINE, rate_per_hour=260, fill=0.6, hours=1.5, warm_up_hours=0, seed=1)
    assert not run.held and not run.ended_early


def test_a_site_with_totes_and_pallets_gets_both():
    site = load_site("demo").with_strategy("baseline")
    run = steady_run(site, rate_per_hour=40, fill=0.5, hours=1, warm_up_hours=0, seed=1, skew=0.8)
    assert run.held and {"crane", "shuttle"} <= run.utilization.keys()


def test_a_blocker_is_one_relocation_and_a_bare_tier_one_transfer():
    stock, meter = [StockRow("T1", "A1.3.4.L2"), StockRow("T2", "A1.3.4.L1")], Meter(BASELINE)
    tally = simulate(BASELINE, stock, [Scheduled(5, RetrieveTask(id="t", load="T1"))], meter=meter)
    assert (len(meter.relocations_s), len(meter.transfers_s)) == (1, 1)
    shares = tally.report()["utilization"]
    assert meter.utilization(0, meter.last_s) == pytest.approx(shares, abs=0.001)
