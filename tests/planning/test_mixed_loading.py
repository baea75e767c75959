import json

import numpy as np
import pytest
from typer.testing import CliRunner

from adapters.cli.endings import Mistake
from adapters.cli.plan.flags import plan
from wcs.planning.mixed_loading.cycles import mean_cycle
from wcs.planning.mixed_loading.rack import grid_trips
from wcs.planning.mixed_loading.study import own_demand, paper_demands, study
from wcs.planning.mixed_loading.traffic import Traffic
from wcs.policies.mixing import dedicate


def test_shared_pallet_costs_a_second_trip_and_the_mixing_time():
    moves = Traffic(np.array([1, 0, 1]), np.array([0]), np.ones(2), 0.5, 0)
    cycle = mean_cycle("nearest", moves, np.array([10.0]), 2, 3.0)
    assert (cycle.time, cycle.mixed) == pytest.approx(((23 + 23 + 10) / 3, 2 / 3))


def test_dedicated_storage_pairs_no_more_than_it_must():
    turnover = np.array([1.0, 50.0, 2.0, 20.0])
    assert dedicate(turnover, 3, 2, 0.5, False).tolist() == [2, 0, 2, 1]
    assert dedicate(turnover, 3, 2, 0.5, True).tolist() == [2, 0, 1, 0]


@pytest.mark.parametrize("share", [0.5, 0.9])
def test_items_are_in_stock_for_the_share_asked(share):
    for traffic in paper_demands(100, 20_000, share, 0, seed=1).values():
        stock, total = set(traffic.opening.tolist()), 0
        for item in traffic.moves.tolist():
            stock ^= {item}
            total += len(stock)
        assert total / len(traffic.moves) == pytest.approx(100 * share, abs=2.5)
        assert stock == set(traffic.opening.tolist())


def test_adaptive_storage_does_not_see_the_turnover_to_come():
    traffic = own_demand([f"k{n * n % 23}" for n in range(500)], 0.5, 0)
    misled = Traffic(traffic.moves, traffic.opening, -traffic.turnover, 0.5, 0)
    cycles = [mean_cycle("adaptive", each, grid_trips(9), 2, 1.0) for each in (traffic, misled)]
    assert cycles[0] == cycles[1]


def test_adaptive_storage_matches_the_better_rival_everywhere_and_beats_it_on_average():
    settings = study(paper_demands(100, 50_000, 0.5, 25_000, 0), grid_trips(75), 2, [0.0, 1.0, 2.0])
    savings = [setting.saving for setting in settings]
    assert len(savings) == 24
    assert min(savings) > -0.01
    assert np.mean(savings) > 0.05
    nearest_wins = {
        s.demand for s in settings if s.cycles["nearest"].time < s.cycles["dedicated"].time
    }
    assert "1.000" in nearest_wins
    assert "0.065" not in nearest_wins


def test_command_runs_on_orders_with_the_crane_of_a_site(tmp_path):
    orders, page = tmp_path / "orders.csv", tmp_path / "report.html"
    orders.write_text("order,sku,quantity\n" + "".join(f"{n},k{n % 9},1\n" for n in range(60)))
    flags = ["combined", "--orders", str(orders), "--json", "--report", str(page)]
    figures = json.loads(CliRunner().invoke(plan, ["mixed-loading", *flags]).stdout)
    assert (figures["items"], figures["cycles"], figures["unit"]) == (9, 120, "s")
    assert 20 < figures["mean_cycle"]["adaptive"] < 40
    assert "Mixed loading" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        ("--items 200 --locations 75", "do not fit"),
        ("--in-stock nan", "give a share"),
        ("--mixing-time -1", "give a time"),
        ("--locations 20000 --cycles 2000000", "too long"),
        ("demo --aisle Z", "no crane aisle 'Z'"),
    ],
)
def test_impossible_question_is_refused_with_its_cure(flags, says):
    error = CliRunner().invoke(plan, ["mixed-loading", *flags.split()]).exception
    assert isinstance(error, Mistake)
    assert says in str(error)
