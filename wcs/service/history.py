"""Lends the controller the ended work that requests may name, and takes it back."""

from collections import Counter
from collections.abc import Iterable, Mapping

from wcs.control.records import Held, Order, Record, Task
from wcs.protocol.work import (
    CancelOrder,
    CancelTask,
    Malformed,
    Request,
    RetrieveTask,
    decode_request,
)
from wcs.service.store import Store, WorkKey


def named_by(message: Request | Malformed) -> list[WorkKey]:
    ids = [message.id]
    if isinstance(message, CancelTask | CancelOrder):
        ids.append(message.target)
    elif isinstance(message, RetrieveTask):
        ids.append(message.after)
    return [(message.topic, name) for name in ids if name is not None]


class History:
    def __init__(self, store: Store, lent: dict[WorkKey, Task | Order]) -> None:
        self._store = store
        self._lent = lent
        # A held request is judged in a later batch, so what it names must stay until then.
        self._held: dict[str, list[WorkKey]] = {}
        self._needed = Counter[WorkKey]()

    async def restore(self, held: Iterable[Held]) -> None:
        self._follow(dict.fromkeys(held, True))
        await self._fetch(self._needed)

    async def lend(self, messages: Iterable[Request | Malformed]) -> None:
        await self._fetch(key for message in messages for key in named_by(message))

    def take_back(self, committed: Mapping[Record, bool]) -> None:
        self._follow(committed)
        for key in [key for key in self._lent if key not in self._needed]:
            del self._lent[key]

    async def _fetch(self, keys: Iterable[WorkKey]) -> None:
        if wanted := [key for key in dict.fromkeys(keys) if key not in self._lent]:
            self._lent.update(await self._store.ended(wanted))

    def _follow(self, records: Mapping[Record, bool]) -> None:
        changes = [(record, kept) for record, kept in records.items() if isinstance(record, Held)]
        for held, kept in sorted(changes, key=lambda change: change[1]):
            for key in self._held.pop(held.id, ()):
                self._needed[key] -= 1
                if not self._needed[key]:
                    del self._needed[key]
            if kept:
                keys = named_by(decode_request(held.topic, held.payload.encode()))
                self._held[held.id] = keys
                self._needed.update(keys)
