"""What a sweep runs and what it says, without its processes."""

import csv
import pickle
import sys
from dataclasses import fields

import pytest

from adapters.cli.endings import Mistake
from adapters.cli.simulate.run import run as run_simulate
from adapters.cli.sweep.demand import DemandFlags
from adapters.cli.sweep.grid import grid_of
from adapters.cli.sweep.journal import Journal
from adapters.cli.sweep.report import report
from adapters.cli.sweep.results import estimate, results_of
from adapters.cli.sweep.run import run
from adapters.cli.sweep.runs import Run, carry_out
from adapters.files.reading import Reading
from tests.fixtures.aisle import write_files


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    write_files(tmp_path)
    monkeypatch.chdir(tmp_path)


def grid(*settings, site="north.toml", strategies=("baseline",), **flags):
    flags = flags if {"tasks", "orders"} & flags.keys() else {"rate": ["20"], "hours": 1.0} | flags
    given = {field.name: None for field in fields(DemandFlags)} | {"reading": Reading()}
    return grid_of(site, None, settings, strategies, DemandFlags(**given | flags), range(2))


def finished(sweep):
    files = pickle.dumps(sweep.demands.files)
    return {
        key: carry_out(Run(case.site, case.demand, seed), files)
        for case in sweep.cases
        for seed, key in zip(sweep.seeds, case.keys, strict=True)
    }


def test_a_lists_name_sets_all_its_tables_and_an_id_sets_one():
    sweep = grid("shuttle_aisles.tier_height=0.6", "A2.shuttle.speed=3,4", site="demo")
    aisles = [case.site.shuttle_aisles for case in sweep.cases]
    assert [[a.shuttle.speed for a in each] for each in aisles] == [[2.5, 3], [2.5, 4]]
    assert {a.heights[1] for each in aisles for a in each} == {0.6}


def test_what_the_site_file_leaves_out_can_be_set():
    (case,) = grid("waves.size=5", "policies.storage=published", "timing.overtake=3").cases
    site = case.site
    assert (site.waves.size, site.policies.storage, site.timing.overtake) == (5, "published", 3)


@pytest.mark.parametrize(
    ("settings", "flags", "told"),
    [
        (["A1.shuttle.sped=3"], {}, "nearest key is A1.shuttle.speed"),
        (["shuttles=3"], {}, "nearest key is shuttle_aisles.shuttles"),
        (["A1.shuttles=2,4"], {}, "A1.shuttles=4: A1: .* 3 tiers cannot take 4"),
        (["policies.lifts=basline"], {}, "nearest is 'baseline'"),
        (["A1.tiers=3", "A1.tiers=4"], {}, "given twice"),
        ([], {"rate": ["1O0"]}, "'1O0' is no number"),
        ([], {"warm_up": 1.0}, "--warm-up"),
        ([], {"rate": [",".join(map(str, range(10, 20_000)))]}, "the limit is 20,000"),
    ],
)
def test_a_mistake_is_refused_with_its_cure(settings, flags, told):
    with pytest.raises(Mistake, match=told):
        grid(*settings, **flags)


def test_stock_must_fit_every_case(tmp_path):
    with pytest.raises(Mistake, match=r"With A1\.columns = 3: .*stock\.csv"):
        grid("A1.columns=8,3", tasks=tmp_path / "tasks.jsonl", stock=tmp_path / "stock.csv")


def test_runs_share_a_key_only_if_they_share_all_inputs(tmp_path):
    tasks, stock = tmp_path / "tasks.jsonl", tmp_path / "stock.csv"
    sweeps = [grid(), grid("A1.shuttles=1"), grid(hours=2.0), grid(warm_up=0.1), grid(skew=[".5"])]
    sweeps += [grid(strategies=["published"]), grid(tasks=tasks), grid(tasks=tasks, stock=stock)]
    tasks.write_text(tasks.read_text().replace('"at": 9', '"at": 8'))
    keys = [key for sweep in (*sweeps, grid(tasks=tasks)) for key in sweep.cases[0].keys]
    assert len(set(keys)) == len(keys)
    assert grid(rate=["20,30"]).cases[0].keys == grid().cases[0].keys


def test_a_torn_line_costs_only_its_own_run(tmp_path):
    path, (first, second) = tmp_path / "runs", finished(grid()).items()
    Journal(path).add(*first)
    path.write_bytes(path.read_bytes() + path.read_bytes()[:50])
    Journal(path).add(*second)
    assert Journal(path).finished == dict([first, second])


def test_the_interval_is_students():
    assert estimate([1.0, 2.0, 3.0]).margin == pytest.approx(4.303 / 3**0.5, abs=0.001)
    assert estimate([1.0]).margin is None


def test_the_answer_names_the_case_that_holds_the_highest_rate():
    sweep = grid("A1.shuttles=1,3", rate=["20,200"], fill=["0.5"], hours=1.0)
    answer = report(sweep, results_of(sweep, finished(sweep))).answer
    assert answer.startswith("Only one case of 2 holds 200 stores an hour")
    assert "A1.shuttles = 3" in answer


def test_users_text_stays_text_in_the_csv(tmp_path):
    site = tmp_path / "north.toml"
    site.write_text(site.read_text().replace('"A1"', '"-A1"'))
    sweep, journal = grid("-A1.shuttles=2"), Journal(tmp_path / "out.csv.runs")
    for each in finished(sweep).items():
        journal.add(*each)
    run(sweep, None, None, tmp_path / "out.csv", None, False)
    (row,) = csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert row['="-A1.shuttles"'] == "2"
    assert float(row["retrieve_mean_s"]) > 0


def test_without_dask_a_cluster_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(Mistake, match=r'pip install ".\[dask\]"'):
        run(grid(), None, "", None, None, False)


def test_a_simulations_page_has_the_answer_the_charts_and_the_inputs(tmp_path):
    files, page = (tmp_path / "stock.csv", tmp_path / "tasks.jsonl", None), tmp_path / "run.html"
    both = ["baseline,published"]
    run_simulate("north.toml", None, *files, Reading(), both, 0, None, None, True, page)
    text = page.read_text(encoding="utf-8")
    for words in ("2 retrievals and 1 store are done", "side by side", "Work done", "tasks.jsonl"):
        assert words in text
