import pytest

from adapters.files.sites import load_site, shipped_sites
from device_emulators.conformance import kinds
from device_emulators.conformance.link import Heard
from device_emulators.conformance.results import Refused
from device_emulators.equipment import KINDS
from tests.device_emulators.conformance.wire import UNIX_S, Wire, named
from tests.sites import stock
from wcs.protocol.devices import Command
from wcs.protocol.events import Status
from wcs.site.layout import Layout
from wcs.site.site import Site

DEMO = load_site("demo")
STOCK = stock(T1="A2.2.3.L2", T2="A2.2.3.L1", T3="A2.2.9.R2", T4="A2.1.1.L1", P1="C1.3.5.R1")
SITES = [*map(load_site, shipped_sites()), DEMO]
ONE_OF_EACH = {d.kind: (site, d.id) for site in SITES for d in Layout(site).devices.values()}
SHUTTLE = "A2.shuttle-2"
ONE_OF_EACH["shuttle"] = DEMO, SHUTTLE
CARRIERS = ("shuttle", "lift", "crane", "vehicle")
LINKS = {
    "direct": {},
    "fast": {"speed": 20.0},
    "gateway": {"delay_s": 0.02, "poll_s": 0.05},
}


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("kind", ONE_OF_EACH)
async def test_every_emulated_kind_passes_and_is_left_as_it_was(kind, link):
    site, device = ONE_OF_EACH[kind]
    wire = Wire(site, device, STOCK if site is DEMO else (), **LINKS[link])
    before = wire.plant.loads()
    report = await wire.conform()
    assert report.passed, report.checks
    assert kind in KINDS
    assert ("travel" in named(report, "passed")) == kind.endswith(CARRIERS)
    assert ("handling" in named(report, "passed")) == (kind in ("shuttle", "crane"))
    assert all(check.detail for check in report.checks)
    assert wire.plant.loads() == before
    assert (wire.state.location, wire.state.fault) == (wire.plan.home, None)
    announced = " ".join(wire.plan.sentences())
    assert all(move.location in announced for move in wire.moves)


async def test_a_shuttle_is_only_sent_along_the_tier_where_it_stands():
    wire = Wire(DEMO, SHUTTLE, stock(T1="A2.2.1.L1", T2="A2.5.7.R2"))
    wire.plant.faults.set_mode(SHUTTLE, "manual", 0)
    assert wire.plant.faults.move_by_hand(SHUTTLE, "A2.5.transfer", 0)
    wire.plant.faults.set_mode(SHUTTLE, "auto", 0)
    assert (await wire.conform()).passed
    places = {command.location for command in wire.sent} - {None, "nowhere"}
    assert {place.split(".")[1] for place in places} == {"5"}


async def test_a_loaded_carrier_is_not_moved():
    wire = Wire(DEMO, SHUTTLE, [*STOCK, *stock(T9=SHUTTLE)])
    report = await wire.conform()
    assert (named(report, "skipped"), wire.moves) == (["travel", "handling"], [])


async def test_a_kind_with_no_row_gets_the_link_checks(monkeypatch):
    monkeypatch.delitem(kinds.KINDS, "crane")
    wire = Wire(DEMO, "C1.crane", STOCK)
    report = await wire.conform()
    assert (report.passed, named(report, "skipped")) == (True, ["travel", "handling"])
    assert wire.moves == []


async def test_times_that_the_link_hides_are_skipped_not_passed():
    report = await Wire(DEMO, SHUTTLE, STOCK, speed=200.0, **LINKS["gateway"]).conform()
    assert (named(report, "skipped"), report.settings) == (["travel", "handling"], [])


async def test_lost_commands_fail_no_check():
    class Lossy(Wire):
        def down(self, command):
            return command if len(self.sent) % 7 else None

    assert (await Lossy(DEMO, SHUTTLE, STOCK).conform()).passed


@pytest.mark.parametrize("epoch", [0, UNIX_S - 2, UNIX_S + 500])
async def test_the_epoch_is_never_raised_to_a_later_controllers(epoch):
    wire = Wire(DEMO, SHUTTLE)
    wire.plant.command(Command("sync", epoch, device=SHUTTLE), 0)
    for _ in range(3):
        assert (await wire.conform()).passed
    assert epoch <= wire.state.epoch < max(epoch + 1, UNIX_S)


async def test_nothing_is_sent_while_a_controller_is_active():
    wire = Wire(DEMO, SHUTTLE)
    wire.later(0.1, Heard(0.1, Status("stalled", 7)))
    with pytest.raises(Refused, match="controller is active"):
        await wire.conform()
    assert wire.sent == []


@pytest.mark.parametrize("sign", [Status("ready", UNIX_S), Command("sync", UNIX_S, device=SHUTTLE)])
async def test_a_controller_that_appears_stops_the_run(sign):
    class Watched(Wire):
        def down(self, command):
            if command.op == "pick":
                self.later(
                    self.now_s + 1, Heard(self.now_s, sign) if isinstance(sign, Status) else sign
                )
            return command

    wire = Watched(DEMO, SHUTTLE, STOCK)
    report = await wire.conform()
    assert (report.passed, wire.sent[-1].op) == (False, "pick")
    assert "controller" in report.stopped
    assert "T2: it belongs in A2.2.3.L1" in report.left


async def test_a_device_out_of_auto_is_refused():
    wire = Wire(DEMO, SHUTTLE)
    wire.plant.faults.set_mode(SHUTTLE, "manual", 0)
    with pytest.raises(Refused, match="Switch it to auto"):
        await wire.conform()


async def test_a_jam_is_left_for_a_person():
    wire = Wire(DEMO, SHUTTLE)
    wire.plant.faults.jam(SHUTTLE, 0)
    report = await wire.conform()
    assert "jam" in report.stopped
    assert [command.op for command in wire.sent] == ["sync", "move"]


async def test_a_stock_file_that_is_out_of_date_moves_no_load():
    wire = Wire(DEMO, SHUTTLE, stock(T8="A2.2.3.L1"))
    wire.stock = STOCK
    report = await wire.conform()
    assert (named(report, "failed"), report.stopped) == (["handling"], None)
    assert wire.state.status == "done"
    assert wire.plant.loads() == {"T8": "A2.2.3.L1"}


async def test_a_crane_borrows_a_shared_pallet_by_its_host():
    tables = DEMO.model_dump(exclude_unset=True)
    tables["crane_aisles"][0]["mixing"] = {"handling": 30.0}
    host, rider = stock(P1="C1.1.2.L1", P2="C1.1.2.L1")
    wire = Wire(Site.model_validate(tables), "C1.crane", [host, rider._replace(rides_on="P1")])
    assert "handling" in named(await wire.conform(), "passed")
