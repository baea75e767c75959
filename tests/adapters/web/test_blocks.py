"""A cross-aisle block, as the room's feed and the metrics show it."""

from adapters.metrics.cross_aisle import BlockMetrics
from adapters.web.alarms import alarm_view
from adapters.web.room import equipment
from tests.adapters.web.sites import block_and_line
from tests.adapters.web.test_metrics import DOCS
from tests.control.world import World
from wcs.control.records import Alarm
from wcs.protocol import verbs
from wcs.site.stock import StockRow


def block():
    return World(block_and_line(), [StockRow("T1", "X-A2.2.3.L1", "pen", 4)])


def test_a_tote_in_a_buffer_shows_on_its_tier_and_in_the_metrics():
    world = block()
    world.retrieve("r", "T1")
    world.run_to(lambda: world.where("T1") == "X-A2.2.out")
    controller = world.controller
    tier = equipment.part(controller, "X.2")
    assert tier["lines"] == {"X-A2.2.out": {"count": 1, "loads": ["T1"]}}
    assert {"X.cross-shuttle-2", "X-A1.shuttle-2"} < {each["id"] for each in tier["devices"]}
    assert equipment.part(controller, "X.1")["lines"] == {}
    assert equipment.part(controller, "X.3") is None
    metrics = BlockMetrics(controller.site.cross_aisle_blocks).collect(controller)
    families = {family.name: family.samples for family in metrics}
    held = [sample.labels for sample in families["wcs_block_buffer_totes"] if sample.value]
    assert held == [{"block": "X", "side": "aisles", "direction": "out"}]
    assert all(name in DOCS for name in families)


def test_cross_shuttles_count_together_for_the_bottleneck():
    busy = {"X.cross-shuttle-1": 0.9, "X.cross-shuttle-2": 0.5, "X-L1.storage-lift": 0.6}
    worst = equipment.overview(block().controller, busy)["bottleneck"]
    assert (worst["busiest"], worst["busy"]) == ("X cross shuttles", 0.7)


def test_a_lift_with_no_room_offers_to_put_back_a_tier_of_its_block():
    controller = block().controller
    controller.operate(verbs.TakeOut(by="ana", target="X-A1.2"), 0.0)
    alarm = Alarm("no_room:X-L1.storage-lift", "no_room", "", 0.0)
    assert alarm_view(controller, alarm, 0.0).cures[0].body == {"target": "X-A1.2"}
