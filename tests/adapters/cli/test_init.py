"""`wcs init` writes a site that runs, and never overwrites."""

import re
from pathlib import Path

import pytest

from adapters.cli.endings import Mistake
from adapters.cli.site.init import init
from adapters.files.sites import load_site

CONFIG = Path(__file__).parents[3] / "config"


def test_the_site_that_it_writes_runs_in_the_demo(wcs, tmp_path):
    written = wcs("init", "south.toml")
    assert written.wait() == 0
    assert "wcs demo --site south.toml" in written.stdout
    flags = ("--port", 0, "--speed", 50, "--duration", 1, "--moves", "moves.jsonl", "--json")
    wcs("demo", "--site", "south.toml", *flags).json()
    assert '"pick"' in (tmp_path / "moves.jsonl").read_text()


@pytest.mark.parametrize(("stem", "name"), [("hall 2", "hall-2"), ("倉庫", "site"), ("a_b", "a_b")])
def test_the_site_is_named_after_its_file(tmp_path, stem, name):
    init(path := tmp_path / "new" / f"{stem}.toml")
    assert load_site(str(path)).name == name


def test_the_table_in_comments_is_valid(tmp_path):
    init(path := tmp_path / "site.toml")
    path.write_bytes(re.sub(rb"(?m)^# (?=\[\[|\w+ = )", b"", path.read_bytes()))
    assert [aisle.id for aisle in load_site(str(path)).aisles] == ["A1", "C1"]


def test_nothing_is_overwritten(tmp_path):
    site, broker = tmp_path / "site.toml", tmp_path / "config" / "mosquitto.conf"
    broker.parent.mkdir()
    for path in (site, broker):
        path.write_text("mine")
    with pytest.raises(Mistake, match="exists already"):
        init(site)
    init(site, examples=True)
    assert site.read_text() == broker.read_text() == "mine"
    for example in ("plans/design.toml", "plc/modbus.toml", "systemd/wcs@.service"):
        assert (broker.parent / example).read_bytes() == (CONFIG / example).read_bytes()


@pytest.mark.parametrize(("name", "why"), [("north", "ends in"), ("file/a.toml", "Cannot write")])
def test_a_bad_place_is_a_mistake(tmp_path, name, why):
    (tmp_path / "file").touch()
    with pytest.raises(Mistake, match=why):
        init(tmp_path / name)
