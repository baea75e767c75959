from pathlib import Path

from adapters.files.sites import load_site

PLAN = ("plan", "design")
EXAMPLE = Path(__file__).parents[3] / "config" / "plans" / "design.toml"


def write_example(folder, *changes):
    text = EXAMPLE.read_text(encoding="utf-8")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (folder / "brief.toml").write_text(text, encoding="utf-8")


def shape_of(site_file):
    aisles = load_site(str(site_file)).shuttle_aisles
    (shape,) = {(aisle.tiers, aisle.columns, aisle.shuttles) for aisle in aisles}
    return dict(zip(("aisles", "tiers", "columns", "shuttles"), (len(aisles), *shape), strict=True))


def test_the_example_keeps_its_limits_and_becomes_a_site(wcs, tmp_path):
    flags = ("--json", "--write-site", "new store.toml", "--report", "plan.html")
    found = wcs(*PLAN, EXAMPLE, *flags).json()
    best = found["best"]
    assert found["designs_evaluated"] >= found["designs_eligible"] == len(found["eligible"])
    assert best["slots"] >= 24_000
    assert max(best["utilization"].values()) <= 0.85
    assert max(best["store_cycle_s"], best["retrieve_cycle_s"]) <= 300
    assert best["max_throughput_per_hour"] >= 1100
    assert shape_of(tmp_path / "new store.toml").items() <= best.items()
    assert "Cost against throughput" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_verifying_writes_the_design_that_the_real_controller_held(wcs, tmp_path):
    smaller = [("slots = 24000", "slots = 1500"), ("rate = 600", "rate = 130")]
    room = [("future_rate = 1100", ""), ("aisles = 5", "aisles = 1"), ("tiers = 16", "tiers = 6")]
    write_example(tmp_path, *smaller, *room)
    effort = ("--verify", "--hours", 1, "--seeds", 2, "--racks", 1, "--jobs", 1)
    flags = ("--json", "--write-site", "site.toml", "--report", "plan.html")
    found = wcs(*PLAN, "brief.toml", *effort, *flags).json()
    verified, best = found["verified"], found["verified"]["best"]
    assert shape_of(tmp_path / "site.toml").items() <= best.items()
    assert verified["cost_saved"] == found["best"]["cost"] - best["cost"]
    assert best["rate_held_per_hour"] >= verified["test_rate_per_hour"] == 152.9
    tested = {
        trial["shuttles"]: (trial["passed"], len(trial["runs"]))
        for trial in verified["trials"]
        if (trial["strategy"], trial["rate_per_hour"]) == ("adaptive", 152.9)
    }
    assert tested[best["shuttles"]] == (True, 2)
    assert not tested[best["shuttles"] - 1][0]
    assert "Every simulation" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_a_file_that_cannot_be_planned_is_a_mistake_with_a_cure(wcs, tmp_path):
    write_example(tmp_path, ("slots = 24000", "slots = 60000"))
    message = wcs(*PLAN, "brief.toml", "--json").mistake()
    assert "brief.toml, need.slots: the building holds 51,200 slots" in message
