from adapters.mqtt.wms import Wms
from tests.fixtures.client import plain_client
from tests.fixtures.waiting import meanwhile, until
from wcs.protocol.work import Line, NewOrder, Scheduled, StoreTask

READY = {"state": "ready", "epoch": 1}
TASK = Scheduled(0, StoreTask(id="1", load="T1"))
ORDER = Scheduled(0, NewOrder(id="1", lines=(Line(sku="A", quantity=2),)), due_s=60)


async def test_a_request_is_resent_until_it_is_answered(broker):
    async with plain_client(broker.address, "north", "tasks") as controller:
        await controller.publish("status", READY, retain=True)
        async with (
            Wms(broker.address, "north", resend_s=0.05) as wms,
            meanwhile(wms.follow([TASK])) as following,
        ):
            await until(lambda: len(controller.heard("tasks", id="1", load="T1")) >= 3)
            await controller.publish("events", {"type": "task.rejected", "id": "1"})
            await following
    assert (wms.sent, wms.ended) == (1, 1)


async def test_the_rejection_of_a_rival_does_not_end_an_accepted_request(broker):
    heard = []
    async with (
        plain_client(broker.address, "north", "tasks") as controller,
        Wms(broker.address, "north", heard=heard.append) as wms,
        meanwhile(wms.follow([TASK])) as following,
    ):
        await controller.hear("tasks")
        for outcome in ("accepted", "rejected", "completed"):
            await controller.publish("events", {"type": f"task.{outcome}", "id": "1"})
        await following
    assert [event.type for event in heard] == ["task.accepted", "task.completed"]


async def test_only_its_own_ending_ends_a_request(broker):
    heard = []
    async with (
        plain_client(broker.address, "north", "orders") as controller,
        Wms(broker.address, "north", heard=heard.append) as wms,
        meanwhile(wms.follow([TASK, ORDER])) as following,
    ):
        assert (await controller.hear("orders"))["due"].endswith("Z")
        for kind, name in [("order.completed", "2"), ("task.failed", "1"), ("order.accepted", "1")]:
            await controller.publish("events", {"type": kind, "id": name})
        await until(lambda: len(heard) == 2)
        assert (wms.ended, following.done()) == (1, False)
        await controller.publish("events", {"type": "order.completed", "id": "1"})
        await following
    assert [event.type for event in heard] == ["task.failed", "order.accepted", "order.completed"]


async def test_accepted_work_is_asked_after_again_once_events_may_have_been_missed(broker):
    heard = []
    async with (
        Wms(broker.address, "north", heard=heard.append, resend_s=600) as wms,
        meanwhile(wms.follow([TASK])) as following,
    ):
        async with plain_client(broker.address, "north") as controller:
            await controller.publish("events", {"type": "task.accepted", "id": "1"})
            await until(lambda: heard)
        await broker.stop()
        await broker.start()
        async with plain_client(broker.address, "north", "tasks") as controller:
            await controller.publish("status", READY, retain=True)
            await controller.hear("tasks", id="1")
            await controller.publish("events", {"type": "task.completed", "id": "1"})
            await following
