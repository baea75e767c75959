"""A site's schema in PostgreSQL: finding it, making it and migrating it."""

import structlog

from adapters.store.formats import WITH_BODIES, Migration, current_format, steps_from
from adapters.store.postgres_session import SCHEMA_PREFIX, Connection, Session, schema_of
from wcs.service.store import StoreError

CHUNK = 5000  # rows in memory at a time

# No migration may change this table: a standby of any release reads it while another one works.
# The script is one message, so a process that freezes cannot leave it half done, holding the lock.
_LEASE = """
SELECT pg_advisory_xact_lock(hashtext('{schema}'));
DO $$ BEGIN
    IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = btrim('{schema}', '"')) THEN
        CREATE SCHEMA IF NOT EXISTS {schema};
    END IF;
END $$;
CREATE TABLE IF NOT EXISTS {schema}.lease (
    one boolean PRIMARY KEY DEFAULT true CHECK (one),
    format integer NOT NULL DEFAULT 0,
    holder text,
    expires timestamptz NOT NULL DEFAULT now(),
    starting boolean NOT NULL DEFAULT false,
    turn bigint NOT NULL DEFAULT 0
);
INSERT INTO {schema}.lease DEFAULT VALUES ON CONFLICT DO NOTHING;
"""

log = structlog.get_logger()


async def sites_in(session: Session) -> list[str]:
    rows = await session.fetch(
        "SELECT schemaname FROM pg_tables WHERE tablename = 'lease'"
        " AND starts_with(schemaname, $1) ORDER BY 1",
        SCHEMA_PREFIX,
    )
    return [schema.removeprefix(SCHEMA_PREFIX) for (schema,) in rows]


async def prepare(session: Session, site: str, name: str) -> None:
    """Make the lease if the site is new. All else waits until that is held."""
    [(encoding,)] = await session.fetch("SHOW server_encoding")
    if encoding not in ("UTF8", "SQL_ASCII"):
        raise StoreError(f"{name} is encoded in {encoding}: create the database with UTF8.")
    if site not in await sites_in(session):
        async with session.connection() as db:
            await db.execute(_LEASE.format(schema=schema_of(site)))
    [(found,)] = await session.fetch("SELECT format FROM lease")
    steps_from(found, name)


async def migrate(db: Connection, name: str) -> None:
    """Bring it to the current format, within the caller's transaction."""
    found = await db.fetchval("SELECT format FROM lease")
    for step in steps_from(found, name):
        for statement in step.postgres:
            await db.execute(statement)
        for table in WITH_BODIES if step.rewrite else ():
            await _rewrite(db, table, step)
    await db.execute("UPDATE lease SET format = $1", current_format())
    if found:
        log.info("store migrated", store=name, was=found, format=current_format())


async def _rewrite(db: Connection, table: str, step: Migration) -> None:
    await db.execute(f"DECLARE bodies CURSOR FOR SELECT kind, id, body FROM {table}")
    while rows := await db.fetch(f"FETCH {CHUNK} FROM bodies"):
        await db.executemany(
            f"UPDATE {table} SET body = $3 WHERE kind = $1 AND id = $2",
            [(kind, key, step.rewritten(kind, body)) for kind, key, body in rows],
        )
    await db.execute("CLOSE bodies")  # or a later step could not alter the table
