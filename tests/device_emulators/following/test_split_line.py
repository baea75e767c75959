"""A dispenser line whose devices are shared between two plants."""

import pytest

from tests.control.test_dispensers import site
from tests.device_emulators.following import split
from wcs.protocol.work import NewOrder, Scheduled
from wcs.site.layout import Layout

LINES = [{"sku": sku, "quantity": 9} for sku in ("gum", "tea", "ink")]
WORK = [Scheduled(5.0 * n, NewOrder(id=f"o{n}", lines=LINES)) for n in range(8)]


class SplitLine(split.Split):
    def _pass_on(self, out):
        super()._pass_on(out)
        for plant in self.plants:
            while plant.requests:
                self._tell_controller(plant.requests.popleft())


@pytest.mark.parametrize("only", ["L1.belt", "L1.dispenser-2"])
@pytest.mark.parametrize("loss", [0.0, 0.1])
def test_late_news_of_a_real_dispenser_blocks_no_window_and_miscounts_no_restock(
    monkeypatch, only, loss
):
    monkeypatch.setattr(split, "SITE", line := site())
    monkeypatch.setattr(split, "LAYOUT", Layout(line))
    monkeypatch.setattr(split, "made_up", lambda site, seed: ([], WORK))
    run = SplitLine(only, 0, loss=loss, lateness=loss).run()
    assert run.troubles() == []
    assert sum(move.quantity or 0 for side in run.moves for move in side) == 8 * 27
    assert not [event for event in run.events if event.type == "task.rejected"]
