"""The front door: repeats are answered again, and what may have overtaken another is held."""

from collections import deque
from collections.abc import Iterable
from functools import partial

from wcs.control.errors import NotKnownYet, Refusal
from wcs.control.floor import Floor, Shift
from wcs.control.records import Held
from wcs.control.work.orders import Orders
from wcs.control.work.tasks import Tasks
from wcs.protocol.events import Event
from wcs.protocol.work import (
    Malformed,
    OrderRequest,
    Request,
    StoreTask,
    Topic,
    decode_request,
    encode_request,
)

MAX_HELD = 100_000


class Intake:
    def __init__(self, floor: Floor, tasks: Tasks, orders: Orders, held: Iterable[Held]) -> None:
        self.floor, self._tasks, self._orders = floor, tasks, orders
        floor.on_speed.append(self._follow_speed)
        self.held: dict[str, tuple[Held, Request]] = {}
        self._awaiting: dict[tuple[str, str], dict[str, None]] = {}
        self._awaited_by: dict[str, tuple[str, str]] = {}
        for record in sorted(held, key=lambda record: record.until_s):
            request = decode_request(record.topic, record.payload.encode())
            assert not isinstance(request, Malformed)
            # What it overtook may have been waiting at the broker while we were down.
            record.until_s = floor.now_s + self._hold_s
            self._hold(record, request)
            self._admit(request)

    @property
    def _hold_s(self) -> float:
        return self.floor.wall_s(self.floor.site.timing.overtake)

    def _follow_speed(self, shift: Shift) -> None:
        for record, _ in self.held.values():
            record.until_s = shift(record.until_s)

    def submit(self, request: Request | Malformed) -> None:
        if isinstance(request, Malformed):
            self._reject(request.topic, request.id, None, request.reason, request.detail)
            return
        book = self._tasks if request.topic == "task" else self._orders
        known = book.ledger.find(request.id)
        held = self.held.get(_key(request)) if self.held else None
        first = known.request if known else held[1] if held else None
        if first is None:
            self._admit(request)
        elif first != request:
            detail = f"The id {request.id} is taken by a {request.topic} with other content."
            self._reject(request.topic, request.id, request.type, "id_conflict", detail)
        elif known:
            self.floor.out.repeats.append((request.topic, request.id))

    def _admit(self, first: Request) -> None:
        """Accept a request, and then those that were held for it, and for them."""
        if not self._try(first) or not self._awaiting:
            return
        accepted = deque([first])
        while accepted:
            request = accepted.popleft()
            brings: list[tuple[str, str]] = [(request.topic, request.id)]
            if isinstance(request, StoreTask):
                brings += [("load", request.load), ("sku", request.sku or "")]
            for thing in brings:
                for key in list(self._awaiting.get(thing, ())):
                    if self._try(waiting := self.held[key][1]):
                        accepted.append(waiting)

    def _try(self, request: Request) -> bool:
        floor = self.floor
        held = self.held.get(_key(request)) if self.held else None
        try:
            if isinstance(request, OrderRequest):
                self._orders.accept(request)
            else:
                self._tasks.accept(request, after_found=bool(held and held[0].after_found))
        except Refusal as refusal:
            if isinstance(refusal, NotKnownYet) and not (held and floor.now_s >= held[0].until_s):
                if held or len(self.held) < MAX_HELD:
                    self._await(request, held[0] if held else None, refusal.awaits)
                    return False
                full = f"{refusal.detail} {MAX_HELD:,} such messages are held already."
                refusal = Refusal("backlog_full", full)
            self._release(request)
            self._reject(request.topic, request.id, request.type, refusal.reason, refusal.detail)
            return False
        if held:
            self._release(request)
        return True

    def _await(self, request: Request, record: Held | None, thing: tuple[str, str]) -> None:
        if record is None:
            payload, until_s = encode_request(request).decode(), self.floor.now_s + self._hold_s
            record = Held(_key(request), request.topic, payload, until_s)
            self._hold(record, request)
        record.after_found = thing[0] != "task"  # a request's `after` is checked first
        self.floor.keep(record)
        self._stop_awaiting(record.id)
        self._awaiting.setdefault(thing, {})[record.id] = None
        self._awaited_by[record.id] = thing

    def _hold(self, record: Held, request: Request) -> None:
        self.held[record.id] = record, request
        self.floor.at(record.until_s, partial(self._expire, record), wall=True)

    def _expire(self, record: Held) -> None:
        if (held := self.held.get(record.id)) and held[0] is record:
            self._admit(held[1])

    def _release(self, request: Request) -> None:
        if held := self.held.pop(_key(request), None):
            self.floor.keep(held[0], False)
            self._stop_awaiting(held[0].id)

    def _stop_awaiting(self, key: str) -> None:
        if thing := self._awaited_by.pop(key, None):
            del self._awaiting[thing][key]
            if not self._awaiting[thing]:
                del self._awaiting[thing]

    def _reject(
        self, topic: Topic, name: str | None, kind: str | None, reason: str, detail: str
    ) -> None:
        self.floor.tell(Event(f"{topic}.rejected", name, kind, reason=reason, detail=detail))


def _key(request: Request) -> str:
    return f"{request.topic}:{request.id}"
