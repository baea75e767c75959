import pytest

from adapters.files.site_writer import write_site
from adapters.files.sites import load_site, shipped_sites
from tests.sites import combined


@pytest.mark.parametrize("name", [*shipped_sites(), "odd"])
def test_a_written_site_reads_back_the_same(name, tmp_path):
    odd = {"skus": {'a "b"\n.c': {"safety_stock": 2}}}
    site = combined(catalogue=odd) if name == "odd" else load_site(name)
    write_site(tmp_path / "site.toml", site, "A comment\nof two lines.")
    assert load_site(str(tmp_path / "site.toml")) == site
