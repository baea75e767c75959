"""What only PostgreSQL offers: several sites, a lease, and a server that can go away."""

import asyncio
from contextlib import asynccontextmanager, suppress

import pytest

from adapters.store import formats, postgres_session
from adapters.store.opening import open_store
from tests.adapters.store.stores import SITE, opened, sql, taken
from tests.fixtures.postgres import PASSWORD
from tests.fixtures.waiting import meanwhile, until
from wcs.inventory.load import Load
from wcs.service.store import Batch, Marks, StoredEvent, StoreError, Superseded

pytestmark = pytest.mark.usefixtures("short_lease")


@pytest.fixture
def kind():
    return "postgresql"


def batch(load, seq=1):
    return Batch(Marks("s", 1, seq), {Load(load): True}, events=[StoredEvent(seq, b"{}")])


async def loads(store):
    return sorted(record.id for record in await store.records())


async def freeze(store):
    """It renews its lease no more, and keeps its connections."""
    async with store.writer.connection():
        store._lease._keeper.cancel()


@asynccontextmanager
async def standby(url):
    causes = []
    async with opened(url) as store, meanwhile(store.take(causes.append)) as taking:
        yield store, taking, causes


async def looks(causes, times):
    """Sixty of them outlast two leases."""
    enough = len(causes) + times
    await until(lambda: len(causes) >= enough)


async def test_sites_share_a_database_and_nothing_else(url):
    async with taken(url, "north") as north, taken(url, "North") as other:
        await north.commit(batch("T1"))
        await other.commit(batch("T2"))
        assert (await loads(north), await loads(other)) == (["T1"], ["T2"])


async def test_of_controllers_started_at_once_on_a_new_site_one_gets_it(url):
    stores = await asyncio.gather(*(open_store(url, SITE) for _ in range(3)))
    causes = []
    takers = [asyncio.create_task(store.take(causes.append)) for store in stores]
    await looks(causes, 20)
    await until(lambda: any(taker.done() for taker in takers))
    assert [taker.result() for taker in takers if taker.done()] == [Marks()]
    for taker in takers:
        taker.cancel()
    await asyncio.gather(*takers, return_exceptions=True)
    await asyncio.gather(*(store.close() for store in stores))


async def test_commit_is_one_statement(store):
    await store.commit(batch("T1"))
    await freeze(store)
    statements = []
    async with store.writer.connection() as db:
        db.add_query_logger(statements.append)
    await store.commit(batch("T2", 2))
    await asyncio.sleep(0)
    assert len(statements) == 1


async def test_idle_holder_keeps_the_lease_until_it_closes(store, url):
    await store.commit(batch("T1"))
    async with standby(url) as (_, taking, causes):
        await looks(causes, 60)
        assert f"holds site {SITE} in postgresql://wcs@127.0.0.1" in causes[-1]
        await store.close()
        assert await taking == Marks("s", 1, 1)


async def test_holder_whose_lease_was_taken_writes_nothing_more(store, url):
    await store.commit(batch("T1"))
    await freeze(store)
    async with taken(url) as heir:
        with pytest.raises(Superseded, match="another has taken over"):
            with suppress(StoreError):  # its session was ended; the service tries again
                await store.commit(batch("late", 2))
            await store.commit(batch("late", 2))
        with pytest.raises(Superseded):
            await store.prune(0, 10)
        await store.close()
        assert (await heir.take(), await loads(heir)) == (Marks("s", 1, 1), ["T1"])
        assert await heir.events_after(1, 10) == []
        await heir.commit(batch("T2", 2))


async def test_holder_frozen_within_a_transaction_holds_up_nobody(store, url):
    await store.commit(batch("T1"))
    await freeze(store)
    await sql(store, "BEGIN")
    await store.commit(batch("T2", 2))
    async with standby(url) as (heir, taking, _):
        assert await taking == Marks("s", 1, 1)
        await heir.commit(batch("T2", 2))


async def test_holder_that_is_still_starting_is_given_time_while_it_lives(store, url):
    await freeze(store)
    async with standby(url) as (_, taking, causes):
        await looks(causes, 60)
        store.writer.close()
        store._reader.close()
        assert await taking == Marks()


async def test_commit_that_was_given_up_cannot_land_after_its_successor(store, monkeypatch):
    fetch, sent = store.writer.fetch, []
    await store.commit(batch("T0"))
    await freeze(store)
    monkeypatch.setattr(store.writer, "fetch", lambda *a, **k: sent.append(a) or fetch(*a, **k))
    await store.commit(batch("T1", 2))
    await store.commit(batch("T2", 3))
    await fetch(*sent[0])
    assert (await store.take()).seq == 3


async def test_database_that_lost_a_confirmed_commit_ends_its_controller(store):
    await store.commit(batch("T1"))
    await sql(store, "UPDATE lease SET turn = turn - 1")
    with pytest.raises(Superseded, match="gone back to an earlier state"):
        await store.commit(batch("T2", 2))


async def test_database_that_does_not_answer_is_a_failure_not_a_hang(store, url, monkeypatch):
    async with opened(url) as other:
        await sql(other, "BEGIN")
        await sql(other, "LOCK records")
        with monkeypatch.context() as patch, pytest.raises(StoreError, match="does not answer"):
            patch.setattr(postgres_session, "ANSWER_S", 0.1)
            await store.commit(batch("T1"))
    await store.commit(batch("T1"))
    assert await loads(store) == ["T1"]


async def test_holder_keeps_its_place_through_an_absence_of_the_database(store, url, server):
    await store.commit(batch("T1"))
    async with standby(url) as (_, _, causes):
        await looks(causes, 1)
        server.stop()
        with pytest.raises(StoreError, match=r"postgresql://wcs@127\.0\.0\.1.* failed"):
            await store.commit(batch("T2", 2))
        await looks(causes, 40)
        assert "failed" in causes[-1]
        server.launch()
        await asyncio.to_thread(server.wait_ready)
        await looks(causes, 60)
        await store.commit(batch("T2", 2))
        assert await loads(store) == ["T1", "T2"]


async def test_standby_of_a_later_release_migrates_only_once_it_takes_over(store, url, monkeypatch):
    was = formats.current_format()
    monkeypatch.setattr(formats, "MIGRATIONS", [*formats.MIGRATIONS, formats.Migration()])
    async with standby(url) as (heir, taking, causes):
        await looks(causes, 2)
        assert await sql(store, "SELECT format FROM lease") == [(was,)]
        await store.close()
        await taking
        assert await sql(heir, "SELECT format FROM lease") == [(was + 1,)]


async def test_standby_ends_once_the_store_is_of_a_later_format(store, url):
    with pytest.raises(StoreError, match="store format 99"):
        async with standby(url) as (_, taking, _):
            await sql(store, "UPDATE lease SET format = 99")
            await taking


async def test_database_that_cannot_hold_every_id_is_refused(server):
    with pytest.raises(StoreError, match="encoded in LATIN1"):
        await open_store(server.new_database("ENCODING LATIN1 TEMPLATE template0"), SITE)


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ("postgresql://wcs:hunter2@{host}/postgres", "authentication failed"),
        ("postgres://{host}/postgres?user=wcs&password=hunter2", "authentication failed"),
        ("postgresql://wcs:{right}@{host}/nothing", '"nothing" does not exist'),
        ("postgresql://wcs:x@hunter2@{host}/postgres", "cannot be read"),
        ("postgresql://wcs:hunter2/x@{host}/postgres", "cannot be read"),
        ("postgresql://wcs:x?hunter2@{host}/postgres", "cannot be read"),
        ("postgresql://wcs@{host}/postgres?password=x&hunter2", "cannot be read"),
        ("postgresql:/wcs:hunter2@{host}/postgres", "cannot be read"),
        ("user=wcs password=hunter2", "cannot be read"),
    ],
)
async def test_no_refusal_repeats_the_password(server, form, message):
    with pytest.raises(StoreError, match=message) as refusal:
        await open_store(form.format(host=f"127.0.0.1:{server.port}", right=PASSWORD), SITE)
    assert "hunter2" not in str(refusal.value)
    assert PASSWORD not in str(refusal.value)
