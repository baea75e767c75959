"""The rail, with or without decant stations."""

from collections.abc import Iterable
from random import Random

from device_emulators.codes import TOTE_NOT_EMPTY
from device_emulators.trials.equipment.kind import DRIVE, Kind, Person, Tables, station
from device_emulators.trials.goods import SKUS, Goods
from wcs.control.controller import Controller
from wcs.control.records import Alarm
from wcs.control.replenishment.replenishment import Replenishment
from wcs.control.stations.area import PickArea
from wcs.protocol.work import NewOrder, Request, RetrieveTask, StoreTask
from wcs.site.layout import Layout
from wcs.site.places import DeviceSpec
from wcs.site.site import Site
from wcs.site.stock import StockRow

PATIENCE_S = 150.0  # for totes to come free by themselves


class Rail(Kind):
    carriers = ("rail-vehicle",)
    jamming = ("decant-station",)

    def add_tables(self, tables: Tables, rng: Random) -> None:
        if not tables["crane_aisles"] or rng.random() < 0.2:
            return
        joined = tables["crane_aisles"][: rng.choice([1, 2, 2])]
        tables["rail"] = {
            "vehicle": DRIVE | {"handling": 1.0},
            "aisles": {aisle["id"]: 4.0 * n for n, aisle in enumerate(joined, 1)},
            "buffer_capacity": rng.randint(1, 3),
        }
        if "stations" not in tables or rng.random() < 0.1:
            return
        tables["decant_stations"] = [
            station(f"D{n}", 6 + n, rng)
            | {"rail_position": 5.0 * n, "pallet_capacity": rng.randint(1, 3)}
            for n in range(1, rng.randint(1, 2) + 1)
        ]
        tables["replenishment"] = {"share": rng.choice([0, 0.3, 1])}
        packings = {
            sku: {
                "units_per_tote": rng.randint(4, 12),
                "units_per_pallet": rng.choice([12, 20]),
                "safety_stock": rng.choice([0, 0, 0, 3, 10]),
            }
            for sku in SKUS
        }
        tables["catalogue"] = {"skus": packings}

    def stock(self, site: Site, rows: list[StockRow], goods: Goods, rng: Random) -> list[StockRow]:
        """Most goods are on pallets, and the empty totes may be few."""
        if not site.decant_stations:
            return rows
        stock: list[StockRow] = []
        full, empty, pallets = rng.choice([0, 2, 8]), rng.choice([0, 1, 3, 8, 99]), rng.random()
        for row in rng.sample(rows, len(rows)):
            if row.location.startswith("C"):
                whole = site.catalogue.of(row.sku or "").units_per_pallet
                if rng.random() < pallets + 0.2:
                    stock.append(row._replace(quantity=rng.choice([whole, whole, row.quantity])))
            elif (full := full - 1) >= 0:
                stock.append(row)
            elif (empty := empty - 1) >= 0:
                stock.append(StockRow(row.load, row.location, None, 0))
        return stock

    def vary(self, site: Site, request: Request, rng: Random) -> Request:
        roll, packing = rng.random(), site.catalogue.of
        if site.rail and isinstance(request, StoreTask) and roll < 0.4:
            units = packing(request.sku or "").units_per_pallet
            return request.model_copy(update={"kind": "pallet", "quantity": units})
        if site.decant_stations and isinstance(request, StoreTask) and roll < 0.6:
            return StoreTask(id=request.id, load=request.load, quantity=0)
        if site.decant_stations and isinstance(request, NewOrder) and roll < 0.35:
            line, *others = request.lines
            units = packing(line.sku).units_per_pallet * rng.choice([1, 1, 2])
            line = line.model_copy(update={"quantity": units + rng.choice([0, line.quantity])})
            return request.model_copy(update={"lines": (line, *others[: rng.randint(0, 1)])})
        return request

    def pushed_to(self, layout: Layout, carrier: DeviceSpec, rng: Random) -> str:
        assert layout.site.rail
        return rng.choice(list(layout.site.rail.positions(layout.site.decant_stations)))

    def outfeeds(self, site: Site) -> Iterable[str]:
        return [site.rail.id] if site.rail else []

    def cure(self, person: Person, controller: Controller, alarm: Alarm) -> None:
        device = controller.devices.get(alarm.device or "")
        if device and device.fault and device.fault.code == TOTE_NOT_EMPTY:
            if (step := device.record.step) and step.into:
                person.set_units(step.into, 0)
        elif alarm.code == "no_empty_totes" and controller.floor.now_s > alarm.since_s + PATIENCE_S:
            self._bring_an_empty_tote(person, controller)

    def _bring_an_empty_tote(self, person: Person, controller: Controller) -> None:
        if any(task.id.startswith("script") for task in controller.tasks.values()):
            return
        racks = [controller.inventory.racks[a.id] for a in person.layout.site.shuttle_aisles]
        if any(rack.has_room(None) for rack in racks):
            person.ask(lambda name: StoreTask(id=name, load=f"E-{name}", quantity=0))
        elif totes := [load for load, at in person.plant.loads().items() if at.startswith("A")]:
            person.ask(lambda name: RetrieveTask(id=name, load=person.rng.choice(totes)))

    def picked_from(self, site: Site) -> Iterable[str]:
        return site.rail.aisles if site.rail and site.decant_stations else ()

    def left_over(self, controller: Controller) -> Iterable[object]:
        """Only safety stock may wait, and only because the last empty totes are kept for orders."""
        area = controller.order_book.areas.get("conveyor")
        if not isinstance(area, PickArea) or not isinstance(area.supply, Replenishment):
            return
        for sku, refill in area.supply.refills.open.items():
            loads = controller.inventory.by_sku.get(sku, {}).values()
            lack = controller.site.catalogue.of(sku).safety_stock
            lack -= sum(map(area.allocation.units_in, loads))
            if lack <= 0 or not area.supply.empties.are_scarce:
                yield refill
