from adapters.web.room import trails
from tests.sites import one_aisle
from wcs.inventory.load import Load
from wcs.site.layout import Layout


def test_loads_that_left_are_forgotten_first_and_one_that_returns_keeps_its_moves(monkeypatch):
    monkeypatch.setattr(trails, "GONE", 2)
    kept, layout = trails.Trails(), Layout(one_aisle())
    moves = [("stays", "in"), ("a", "out"), ("a", "in"), ("b", "out"), ("c", "out"), ("d", "out")]
    for load, end in moves:
        kept.note(Load(load), layout[f"A1.{end}"])
    assert [len(kept.of(load)) for load in ("stays", "a", "b", "c", "d")] == [1, 2, 0, 1, 1]
