import pytest

PLAN = ("plan", "aisle")
AISLE = """
[[shuttle_aisles]]
id = "{}"
tiers = 16
columns = 192
depth = 2
tier_height = 0.5
column_width = 0.55
shuttles = 8
shuttle = {{ speed = 4.0, acceleration = 1.5, handling = 4.0, deep_handling = 6.0 }}
tote_lift = {{ speed = 4.0, acceleration = 6.0, handling = 1.75, capacity = 2 }}
shuttle_lift = {{ speed = 3.0, acceleration = 3.0, handling = 5.0 }}
"""


@pytest.fixture(autouse=True)
def _site(tmp_path):
    (tmp_path / "site.toml").write_text('name = "north"' + AISLE.format("A1") + AISLE.format("A2"))


def test_without_a_rate_the_figures_are_those_at_the_throughput(wcs, tmp_path):
    found = wcs(*PLAN, "site.toml", "--json", "--report", "aisle.html").json()
    assert found["throughput_per_hour"] == pytest.approx(2 * 297, rel=0.01)
    assert found["utilization"]["shuttle"] == pytest.approx(0.9)
    assert 100 < found["store_cycle_s"] < found["retrieve_cycle_s"] < 400
    assert "What more shuttles would do" in (tmp_path / "aisle.html").read_text(encoding="utf-8")


def test_an_overloaded_aisle_names_its_bottleneck_and_the_cure(wcs):
    found = wcs(*PLAN, "site.toml", "--aisle", "A2", "--rate", "430", "--json").json()
    assert (found["overloaded"], found["bottleneck"]) == (True, "shuttle")
    assert found["store_cycle_s"] is found["retrieve_cycle_s"] is None
    assert "the shuttles would have to be" in found["answer"]
    assert "The rate needs 11 shuttles." in found["answer"]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("site.toml", "--fill", "80"), "--fill"),
        (("site.toml", "--rate", "nan"), "--rate"),
        (("site.toml", "--aisle", "A3"), "one of A1, A2"),
        (("cross-aisle",), "has no shuttle aisle"),
    ],
)
def test_a_mistake_is_named(wcs, arguments, said):
    run = wcs(*PLAN, *arguments)
    assert run.wait() == 2
    assert said in run.stderr
