from pathlib import Path

from prometheus_client.parser import text_string_to_metric_families

from tests.service.rig import retrieve, until
from wcs.protocol.work import Line, NewOrder

DOCS = (Path(__file__).parents[3] / "docs" / "http.md").read_text(encoding="utf-8")


async def scrape(http):
    return list(text_string_to_metric_families((await http.get("/metrics")).text))


async def values(http):
    samples = [sample for family in await scrape(http) for sample in family.samples]
    return {(s.name, *(value for _, value in sorted(s.labels.items()))): s.value for s in samples}


async def test_metrics_follow_the_work(http, rig):
    rig.link.plant_runs = False
    await rig.service.submit(retrieve("task-1", "T/3"))
    await rig.service.submit(NewOrder(id="order-1", lines=(Line(sku="MUG", quantity=3),)))
    before = await values(http)
    assert sum(value for key, value in before.items() if key[0] == "wcs_backlog") == 2
    assert before["wcs_rack_occupied_slots", "A1"] == 3

    rig.link.plant_runs = True
    await until(lambda: not (rig.service.controller.tasks or rig.service.controller.orders))
    after = await values(http)
    (completed,) = rig.link.heard("task.completed", "task-1")
    assert after["wcs_tasks_completed_total", "retrieve"] == 1
    assert after["wcs_cycle_seconds_sum", "retrieve"] == completed.cycle_s
    assert after["wcs_units_picked_total",] == 3
    assert after["wcs_order_lines_total", "complete"] == 1
    assert after["wcs_rack_slots", "A1"] == 400
    assert after["wcs_device_busy_seconds_total", "A1.shuttle-2", "shuttle"] > 4
    assert sum(value for key, value in after.items() if key[0] == "wcs_decision_seconds_count") > 0
    assert not {"task-1", "order-1", "T/3"} & {label for key in after for label in key}


async def test_every_metric_is_documented(http):
    names = [family.name for family in await scrape(http) if family.name.startswith("wcs_")]
    assert [name for name in names if name not in DOCS] == []
