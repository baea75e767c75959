from pathlib import Path

import pytest

from adapters.files.sites import load_site
from adapters.files.toml_file import read_toml
from tests.planning.test_slotting import cost_of
from wcs.planning.slotting.area import Area

EXAMPLE = Path(__file__).parents[3] / "config" / "plans" / "slotting.toml"
PLAN = ("plan", "slotting")


def recomputed(file, found):
    choices = [(int(row["mode"] == "low_volume"), row["channels"]) for row in found["skus"]]
    return cost_of(read_toml(file, Area), [row["flow"] for row in found["skus"]], choices)


def test_the_papers_case_comes_out_as_printed_and_whole_numbers_beat_its_rounding(wcs, real_data):
    file, flows = (real_data.parent / "cases" / n for n in ("slotting.toml", "slotting-flows.csv"))
    if not flows.exists():
        pytest.skip("there is no cases/slotting-flows.csv beside WCS_TEST_DATA")
    found = wcs(*PLAN, str(file), "--flows", str(flows), "--json").json()
    fluid, rounded = found["methods"]["fluid"], found["methods"]["rounded"]
    assert (fluid["high_volume"]["skus"], round(fluid["alpha"], 4)) == (33, 0.6775)
    assert round(rounded["cost"]) == 180_997
    assert found["lower_bound"] <= found["cost"] <= 161_883
    assert found["cost"] == pytest.approx(recomputed(file, found))


def test_orders_become_a_site_with_the_planned_channels(wcs, tmp_path):
    (tmp_path / "day.csv").write_text('order,sku,quantity\n1,pen,90\n1,"<b>""ink",2\n2,pen,10\n')
    flags = ("--orders", "day.csv", "--write-site", "my line.toml", "--report", "plan.html")
    found = wcs(*PLAN, str(EXAMPLE), *flags, "--json").json()
    assert [row["flow"] for row in found["skus"]] == pytest.approx([0.04, 0.0008])
    assert found["cost"] == pytest.approx(recomputed(EXAMPLE, found))
    (line,) = load_site(str(tmp_path / "my line.toml")).dispenser_lines
    pieces = {"high_volume": 150, "low_volume": 35}
    assert [(each.sku, each.mode, each.capacity) for each in line.dispensers()] == [
        (row["sku"], row["mode"], row["channels"] * pieces[row["mode"]]) for row in found["skus"]
    ]
    assert "<b>" not in (tmp_path / "plan.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("volume", "flags", "told"),
    [
        ("0.04", (), "0.016 m³ of picking volume is missing"),
        ("0.09", ("--method", "rounded"), "more than picking_volume"),
        ("12.0", ("--method", "fluid", "--write-site", "out.toml"), "needs whole channels"),
    ],
)
def test_what_cannot_be_built_is_a_mistake_with_a_cure(wcs, tmp_path, volume, flags, told):
    (tmp_path / "area.toml").write_text(EXAMPLE.read_text().replace("= 12.0", f"= {volume}"))
    (tmp_path / "flows.csv").write_text("sku,flow\na,90\nb,1\nc,1\nd,1\n")
    run = wcs(*PLAN, "area.toml", "--flows", "flows.csv", *flags)
    assert run.wait() == 2
    assert told in run.stderr
