"""No command writes over a file that it reads, or writes one file twice."""

import os
from pathlib import Path

import pytest
from typer.testing import CliRunner

from adapters.cli.endings import Mistake
from adapters.cli.main import app
from adapters.cli.outputs import check_outputs
from tests.fixtures.aisle import write_files

PLANS = Path(__file__).parents[3] / "config" / "plans"
UNUSED = "--broker unused"  # no URL, so a command that got past its check would still stop


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    write_files(tmp_path)
    for plan in PLANS.iterdir():
        (tmp_path / plan.name).write_bytes(plan.read_bytes())
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "line",
    [
        "simulate north.toml --tasks tasks.jsonl --moves tasks.jsonl",
        "demo --orders orders.csv --moves orders.csv",
        f"emulate north.toml {UNUSED} --stock stock.csv --moves stock.csv",
        f"conform north.toml {UNUSED} --device A1.shuttle-1 --stock stock.csv --junit stock.csv",
    ],
)
def test_an_input_is_never_written_over(wcs, line):
    file = Path(line.split()[-1])
    before = file.read_bytes()
    assert f"{file} is an input" in wcs(*line.split()).mistake()
    assert file.read_bytes() == before


@pytest.mark.parametrize(
    "line",
    [
        "sweep north.toml --tasks tasks.jsonl --csv tasks.jsonl",
        "plan aisle north.toml --report north.toml",
        "plan design design.toml --write-site design.toml",
        "plan cross-aisle cross-aisle.toml --write-site cross-aisle.toml",
        "plan slotting slotting.toml --orders orders.csv --report orders.csv",
        "plan replenishment combined --orders orders.csv --report orders.csv",
        "plan mixed-loading --orders orders.csv --report orders.csv",
    ],
)
def test_an_input_of_a_study_is_never_written_over(line):
    error = CliRunner().invoke(app, line.split()).exception
    assert f"{line.split()[-1]} is an input" in str(error)


def test_an_input_is_known_under_another_name():
    os.link("stock.csv", "linked.csv")
    with pytest.raises(Mistake, match="is an input"):
        check_outputs({"--moves": Path("linked.csv")}, Path("stock.csv"))


def test_two_outputs_share_no_file_but_may_share_a_device():
    with pytest.raises(Mistake, match=r"is the file of --report, .* Give --write-site another"):
        check_outputs({"--report": Path("out"), "--write-site": Path("out").absolute()})
    check_outputs({"--report": Path(os.devnull), "--moves": Path(os.devnull)})


@pytest.mark.parametrize("name", [".", "no/folder", "stock.csv/file", "x" * 300])
def test_a_file_that_cannot_be_written_is_found_before_the_work(name):
    with pytest.raises(Mistake, match="cannot be written"):
        check_outputs({"--report": Path(name)})
