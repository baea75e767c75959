"""A site whose waves go only by hand."""

from adapters.files.sites import site_path


def test_the_demo_says_so_and_releases_the_end_of_its_order_file(wcs, tmp_path):
    site = site_path("demo").read_text()
    (tmp_path / "by-hand.toml").write_text(f"{site}\n[waves]\n")
    flags = ("--speed", "500", "--port", "0", "--duration", "60", "--json")
    run = wcs("demo", "--site", "by-hand.toml", "--orders", "orders.csv", *flags)
    assert (run.json()["units_picked"], run.json()["unfinished"]) == (12, 0)
    assert "waits for `wcs release-wave`" in run.stderr
