"""Keep the current stored format as a fixture: `python -m tests.adapters.store.keep_format`.

Run it once for each new format. The fixtures of released formats are never made again.
"""

import asyncio
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from adapters.store.formats import current_format
from tests.adapters.store.shift import Shift
from tests.adapters.store.stores import taken
from tests.fixtures.postgres import own_postgres
from tests.sites import crane_aisle, stock, with_stations
from wcs.control.records import RECORD_KINDS
from wcs.protocol import verbs
from wcs.site.site import Site

FORMATS = Path(__file__).parents[2] / "fixtures" / "formats"
STOCK = stock(
    T1=("A1.1.2.L2", "mug", 10),
    T2=("A1.2.9.R2", "pen", 10),
    T3="A1.3.1.L2",
    T4="A2.3.8.L2",
    T5="A2.3.8.L1",
    T6=("A2.2.5.R2", "cup", 4),
    **{f"E{n}": (f"A2.1.{n}.L2", None, 0) for n in range(1, 11)},  # fewer would be kept for orders
    P1=("C1.1.2.L1", "jar", 40, None, "L1", "2031-02-03"),
    P2=("C1.2.2.L1", "jar", 40, None, "L2", "2030-02-03"),
)
PALLETS_FEED_TOTES = {
    "crane_aisles": [crane_aisle()],
    "rail": {"vehicle": {"speed": 2.0, "acceleration": 1.5, "handling": 1.0}, "aisles": {"C1": 4}},
    "decant_stations": [{"id": "D1", "position": 12, "rail_position": 8}],
    "catalogue": {"skus": {"jar": {"units_per_tote": 10, "safety_stock": 10}}},
}
# Its feeder is counted as empty, so that a restock is open.
DISPENSERS = {"dispenser_lines": [{"id": "L1", "skus": [{"sku": "gum", "mode": "low_volume"}]}]}


async def stop_mid_work(location):
    tables = with_stations("adaptive").model_dump(exclude_unset=True) | PALLETS_FEED_TOTES
    shift = Shift(Site.model_validate(tables | DISPENSERS), STOCK)
    async with taken(location) as store:
        await shift.start(store)
        shift.do(verbs.Pause, "C1")  # so that the refill of jars is still open at the end
        shift.task("recall", "hold", lot="L2")
        shift.task("ended", "retrieve", load="T3")
        await shift.run_to(lambda: "ended" in shift.ids("task.completed"))
        shift.do(verbs.TakeOut, "A1.1.10.R1")
        shift.plant.faults.set_mode("A1.shuttle-3", "manual", shift.plant.now_s)
        shift.order("picking", mug=3, pen=2, cup=4)
        shift.task("buried", "retrieve", load="T4", priority=2, due="2030-01-01T00:00:00Z")
        await shift.run_to(lambda: any(move.op == "take" for move in shift.moves))
        shift.task("coming", "store", load="N1", sku="mug", quantity=5, expires="2031-02-03")
        await shift.run_for(8)
        shift.do(verbs.Resume, "C1")
        shift.do(verbs.Recount, "L1", sku="gum", holder="feeder", quantity=0)
        shift.task("counting", "count", load="P2")
        shift.task("held", "retrieve", load="unknown")
        await shift.step()
        kinds = {type(record) for record in await store.records()}
        assert kinds == set(RECORD_KINDS.values()), kinds
        assert any(device.record.step for device in shift.controller.devices.values())
    return shift


def dump_file(path):
    """With bodies as text, so that a person can read them."""
    with closing(sqlite3.connect(path)) as db:
        for pragma in ("application_id", "user_version"):
            yield f"PRAGMA {pragma} = {db.execute(f'PRAGMA {pragma}').fetchone()[0]};"
        written = "SELECT type, name, sql FROM sqlite_master WHERE sql NOTNULL"
        for kind, name, text in db.execute(written):
            yield f"{text};"
            for row in db.execute(f"SELECT * FROM {name}") if kind == "table" else ():
                yield f"INSERT INTO {name} VALUES ({', '.join(map(_literal, row))});"


def _literal(value):
    if isinstance(value, bytes):
        return f"CAST({_literal(value.decode())} AS BLOB)"
    if isinstance(value, str):
        return "'{}'".format(value.replace("'", "''"))
    return "NULL" if value is None else repr(value)


def dump_database(server, url):
    dump = server.run("pg_dump", "--inserts", "--no-owner", "--schema", "wcs_*", url)
    # Less what differs from one version of PostgreSQL to the next.
    return [x for x in dump.splitlines() if x and not x.startswith(("--", "SET ", "\\"))]


def main():
    folder = FORMATS / str(current_format())
    if folder.exists():
        sys.exit(f"{folder} exists. Remove it first, unless that format has been released.")
    with TemporaryDirectory() as scratch, own_postgres() as server:
        path, url = Path(scratch) / "site.db", server.new_database()
        shift, twin = asyncio.run(stop_mid_work(path)), asyncio.run(stop_mid_work(url))
        assert shift.plant.save() == twin.plant.save()
        files = {
            "sqlite.sql": "\n".join(dump_file(path)),
            "postgresql.sql": "\n".join(dump_database(server, url)),
            "plant.json": shift.plant.save().decode(),
            "site.json": shift.site.model_dump_json(exclude_unset=True),
        }
    folder.mkdir(parents=True)
    for name, text in files.items():
        (folder / name).write_text(f"{text}\n")


if __name__ == "__main__":
    main()
