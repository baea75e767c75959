import re
import tomllib
from pathlib import Path

import pytest

from adapters.files.errors import FileError
from adapters.files.sites import load_site, shipped_sites, site_path
from wcs.site.site import Site

DEMO = site_path("demo").read_text()


@pytest.mark.parametrize("name", shipped_sites())
def test_a_shipped_site_has_the_name_of_its_file(name):
    assert load_site(name).name == name


def test_an_unknown_name_lists_the_shipped_sites():
    with pytest.raises(FileError, match=r"'dmeo': there is no such site.*demo.*ecommerce"):
        load_site("dmeo")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_site_saved_on_windows_is_the_same_site(tmp_path, encoding):
    (path := tmp_path / "site.toml").write_text(f"# Süd\n{DEMO}", encoding, newline="\r\n")
    assert load_site(str(path)) == load_site("demo")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tiers = 6", "teirs = 6", "[[shuttle_aisles]] A2: unknown key 'teirs'; the nearest"),
        ("tiers = 6", "", "[[shuttle_aisles]] A2, tiers: is missing"),
        ("lift_speed = 1.0", "lift_speed = 0", "C1, crane.lift_speed: should be greater than 0"),
        ("[0.7, 0.5", "[0.7, -1", "A1, tier_heights (value 2): should be greater than 0"),
        ('id = "S2"', "", "[[stations]] number 2, id: is missing"),
        ("speed = 1.0\n", 'speed = "fast"\n', "conveyor.speed: should be a valid number"),
        ("[[crane_aisles]]", "[crane_aisles]", "[[double brackets]]"),
        ("= 1.16", "= 1,16", "Write decimals with a point"),
        ('"demo"', "“demo”", "line 3, column 8: Invalid value. Use straight quotes"),
        ('"demo"', "[" * 5000, "site.toml"),
    ],
    ids=range(10),
)
def test_a_mistake_is_named_by_table_id_and_key(tmp_path, old, new, message):
    (path := tmp_path / "site.toml").write_text(DEMO.replace(old, new), "utf-8")
    with pytest.raises(FileError, match=re.escape(message)) as refusal:
        load_site(str(path))
    assert str(refusal.value).startswith(str(path))


def test_the_examples_in_the_reference_make_a_valid_site():
    page = (Path(__file__).parents[3] / "docs/site.md").read_text("utf-8")
    examples = "".join(re.findall(r"```toml\n(.*?)```", page, re.DOTALL))
    assert Site.model_validate(tomllib.loads(examples)).stations
