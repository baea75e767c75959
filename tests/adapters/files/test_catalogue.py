import pytest

from adapters.files.catalogue import read_catalogue
from adapters.files.errors import FileError
from adapters.files.sites import load_site, site_path
from tests.sites import combined
from wcs.site.site import Site


def figures(site, sku):
    packing = site.catalogue.of(sku)
    return packing.units_per_tote, packing.units_per_pallet, packing.safety_stock


def read(folder, text):
    (file := folder / "skus.csv").write_text(text)
    return read_catalogue(file, combined())


def test_blanks_and_unlisted_skus_take_the_figures_of_the_site(tmp_path):
    header = "Item No;Qty/Tote;Pallet Qty;Totes per pallet;Min. stock\n"
    site = read(tmp_path, f"{header}007;12;1.200;;30\nB;5;;8;\nC;20;;;\nD;;6;;0\nTotal;37;6;8;30\n")
    assert list(site.catalogue.skus) == ["007", "B", "C", "D"]
    assert [figures(site, sku) for sku in ("007", "B", "C", "D", "other")] == [
        (12, 1200, 30),
        (5, 40, 0),
        (20, 80, 0),
        (6, 6, 0),
        (10, 40, 0),
    ]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("sku,name\nA,mug\n", "Add a column headed one of: units per tote"),
        ("sku,units per tote\nA,5\nA,6\n", "line 3.*also on line 2"),
        ("sku,units per tote\nA,0\n", "line 2.*Give 1 or more"),
        ("sku,units per tote\n,4\n", "line 2.*Give every row its SKU"),
        ("sku,safety stock\nA,-1\n", "line 2.*Give 0 or more"),
        ("sku,units per tote,units per pallet\nA,24,16\n", "line 2.*Give units, not totes"),
        ("sku,units per tote,totes per pallet\nA,900000,900000\n", "line 2.*above the limit"),
    ],
)
def test_a_mistake_names_its_line_and_its_cure(tmp_path, text, told):
    with pytest.raises(FileError, match=told):
        read(tmp_path, text)


def test_a_site_finds_its_catalogue_beside_it_and_a_recording_needs_no_file(tmp_path):
    path = tmp_path / "north.toml"
    path.write_text(f'{site_path("combined").read_text()}\n[catalogue]\nfile = "skus.csv"\n')
    with pytest.raises(FileError, match=r"north.toml, catalogue.file: .*skus.csv"):
        load_site(str(path))
    (other := tmp_path / "other.csv").write_text("sku,units per tote\nA,7\n")
    assert figures(load_site(str(path), other), "A") == (7, 112, 0)
    read(tmp_path, "sku,units per tote\nA,5\n")
    recorded = load_site(str(path)).model_dump(mode="json", by_alias=True, exclude_unset=True)
    assert figures(Site.model_validate(recorded), "A") == (5, 80, 0)


def test_more_skus_than_the_limit_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("adapters.files.catalogue.MAX_SKUS", 2)
    with pytest.raises(FileError, match="3 SKUs are more than the limit of 2"):
        read(tmp_path, "sku,safety stock\na,1\nb,1\nc,1\n")
