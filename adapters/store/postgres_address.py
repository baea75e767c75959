"""Where a PostgreSQL database is, in a form that can be shown without its password."""

from dataclasses import dataclass, field
from typing import Self
from urllib.parse import urlsplit

from wcs.service.store import StoreError

UNREADABLE_URL = (
    "The store's URL cannot be read. Write postgresql://USER@HOST:PORT/DATABASE. Put a password"
    " in PGPASSWORD, or percent-encode it."
)


@dataclass(frozen=True, slots=True)
class PostgresAddress:
    url: str = field(repr=False)
    shown: str

    def __str__(self) -> str:
        return self.shown

    @classmethod
    def parse(cls, url: str) -> Self:
        try:
            parts = urlsplit(url)
        except ValueError:
            raise StoreError(UNREADABLE_URL) from None
        login, at, hosts = parts.netloc.rpartition("@")
        # After a bare @, / or ? in a password, the rest of it would pass for a host or a name.
        if not url.lower().startswith(("postgresql://", "postgres://")) or url.count("@") > len(at):
            raise StoreError(UNREADABLE_URL)
        return cls(url, f"postgresql://{login.partition(':')[0]}{at}{hosts}{parts.path}")
