from pathlib import Path

import pytest

from adapters.files.sites import load_site

PLAN = ("plan", "cross-aisle")
EXAMPLE = Path(__file__).parents[3] / "config" / "plans" / "cross-aisle.toml"


def test_the_example_keeps_its_limits_and_becomes_a_site(wcs, tmp_path):
    flags = ("--json", "--write-site", "new block.toml", "--report", "plan.html")
    best = wcs(*PLAN, str(EXAMPLE), *flags).json()["best"]
    assert best["slots"] >= 12_000
    assert best["throughput_per_hour"] * 0.85 >= 1200
    assert best["cycle_s"] <= 150
    assert "cross-shuttle" in best["utilization"]  # as a simulation names the kind
    (block,) = load_site(str(tmp_path / "new block.toml")).cross_aisle_blocks
    for key in ("tiers", "aisles", "columns", "lifts"):
        assert getattr(block, key) == best[key]
    assert block.station.take_s(1) + block.divert_handling == pytest.approx(3600 / 400)
    assert "Cost against throughput" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_the_swarms_design_stands_beside_the_exact_one(wcs):
    found = wcs(*PLAN, str(EXAMPLE), "--method", "swarm", "--seed", "1", "--json").json()
    assert found["method"] == "swarm"
    assert found["best"]["cost"] >= found["cheapest"][0]["cost"]
    assert found["swarm"]["designs_evaluated"] > 30


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("slots = 12000", "slots = 30000", "need.slots: the building holds 23,760 slots"),
        ("max_utilization", "max_utilisation", "the nearest known one is 'max_utilization'"),
    ],
)
def test_a_file_that_cannot_be_planned_is_a_mistake_with_a_cure(wcs, tmp_path, old, new, said):
    (tmp_path / "brief.toml").write_text(EXAMPLE.read_text(encoding="utf-8").replace(old, new))
    run = wcs(*PLAN, "brief.toml", "--json")
    assert run.wait() == 2
    assert "brief.toml" in run.stderr
    assert said in run.stderr
