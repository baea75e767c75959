"""`wcs conform` as a process, over a real broker."""

import json
from xml.etree.ElementTree import parse

import pytest

from tests.end_to_end.north import emulate, serve, web_of
from tests.fixtures.aisle import SITE
from tests.fixtures.client import plain_client
from tests.fixtures.waiting import until

pytestmark = pytest.mark.parametrize("broker", ["embedded"], indirect=True)

SPEED = 50
BRISK = "\n[timing]\nheartbeat = 0.2\nresend = 0.05\n"


def conform(wcs, broker, *more, site="north.toml"):
    flags = "--broker", broker.address, "--speed", SPEED
    return wcs("conform", site, "--device", "A1.shuttle-1", *flags, *more)


async def test_a_controller_with_an_existing_store_works_after_a_test(wcs, broker, tmp_path):
    (tmp_path / "north.toml").write_text(SITE + BRISK)
    plant, controller = emulate(wcs, broker, SPEED), serve(wcs, broker, SPEED)
    await plant.says("emulating")
    async with plain_client(broker.address, "north", "events", "status") as wms:
        await wms.hear("status", state="ready")
        refused = conform(wcs, broker, "--yes")
        await wms.publish("tasks", {"id": "out", "type": "retrieve", "load": "T3"})
        await wms.hear("events", type="task.completed", id="out")
        await refused.says("controller is active")
        assert refused.wait() == 2
        controller.popen.terminate()
        assert controller.wait() == 0

        report = conform(wcs, broker, "--yes", "--json").json()
        assert (report["passed"], report["stopped"]) == (True, None)

        controller = serve(wcs, broker, SPEED)
        async with await web_of(controller) as web:
            await wms.publish("tasks", {"id": "next", "type": "retrieve", "load": "T2"})
            await wms.hear("events", type="task.accepted", id="next")
            assert (await web.get("/readyz")).is_success
        await until(lambda: wms.heard("events", type="alarm.raised") or done(wms))
        assert wms.heard("events", type="alarm.raised") == []


def done(wms):
    return wms.heard("events", type="task.completed", id="next")


async def test_a_slow_shuttle_fails_in_every_report_but_only_after_a_yes(wcs, broker, tmp_path):
    (tmp_path / "hoped.toml").write_text(SITE + BRISK)
    slow = SITE.replace("acceleration = 1.5", "acceleration = 0.4")
    (tmp_path / "north.toml").write_text(slow + BRISK)
    await emulate(wcs, broker, SPEED).says("emulating")
    unasked = conform(wcs, broker, "--stock", "stock.csv", site="hoped.toml").mistake()
    assert "will pick T3 from A1.1.2.R2" in unasked
    assert "--yes" in unasked
    assert (tmp_path / "moves.jsonl").read_text() == ""

    run = conform(wcs, broker, "--yes", "--json", "--junit", "out.xml", site="hoped.toml")
    assert run.wait() == 1
    checks = json.loads(run.stdout)["checks"]
    assert [check["name"] for check in checks if check["outcome"] == "failed"] == ["travel"]
    suite = parse(tmp_path / "out.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == (str(len(checks)), "1")
    assert suite.find("testcase[failure]").get("name") == "travel"
