PLAN = ("plan", "replenishment")


def test_files_run_in_a_row_at_the_sites_wave_size(wcs):
    twice = ("--orders", "orders.csv") * 2
    found = wcs(*PLAN, "combined", *twice, "--compare-sizes", "1,2", "--json").json()
    assert found["cycle_s"] == {"crane": 86.24, "shuttle": 56.11, "lift": 14.11}
    assert list(found["hours"]) == ["on_demand", "full_pallets", "best_share", "per_sku"]
    assert [each["wave_size"] for each in found["by_wave_size"]] == [1, 2, 25]
    assert found["hours"] == found["by_wave_size"][-1]["hours"]
    assert (found["lines_read"], found["structure"]["units"]) == (8, 24)


def test_waves_that_do_not_fit_are_named_in_the_answer_and_the_page(wcs, tmp_path):
    (tmp_path / "big.csv").write_text("order,sku,quantity\n1,pen,5000\n")
    (tmp_path / "bulky.csv").write_text("sku,units per tote,units per pallet\npen,1,9000\n")
    flags = ("--orders", "big.csv", "--catalogue", "bulky.csv", "--report", "plan.html")
    found = wcs(*PLAN, "combined", *flags, "--json").json()
    assert set(found["overfull_waves"].values()) == {1}
    assert "do not fit the 4,200 tote slots" in found["answer"]
    assert "5,000 (1 overfull)" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_a_site_without_cranes_is_a_mistake_with_a_cure(wcs):
    run = wcs(*PLAN, "north.toml", "--orders", "orders.csv")
    assert run.wait() == 2
    assert "[[crane_aisles]]" in run.stderr
