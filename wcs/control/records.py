"""What the controller must remember across a restart. Everything else is derived from these."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import Field

from wcs.inventory.demand import SkuDemand
from wcs.inventory.load import Load
from wcs.protocol.devices import Op
from wcs.protocol.work import OrderRequest, TaskRequest, Topic
from wcs.site import dispensers

Stage = Literal["waiting", "running", "completed", "failed", "cancelled"]

# The life cycle of a task, and of an order.
NEXT_STAGES: dict[Stage, tuple[Stage, ...]] = {
    "waiting": ("running", "completed", "failed", "cancelled"),
    "running": ("waiting", "completed", "failed", "cancelled"),
    "completed": (),
    "failed": (),
    "cancelled": (),
}


@dataclass(slots=True, eq=False)
class Task:
    id: str
    request: Annotated[TaskRequest, Field(discriminator="type")]
    since_s: float
    stage: Stage = "waiting"
    load: str | None = None
    location: str | None = None  # a store's infeed; in the end, where the load went
    priority: int = 0
    due_s: float | None = None
    reason: str | None = None


@dataclass(slots=True, eq=False)
class Order:
    id: str
    request: Annotated[OrderRequest, Field(discriminator="type")]
    since_s: float
    stage: Stage = "waiting"
    wave: str | None = None  # once released; a wave bears the id of its first order
    area: str | None = None  # the equipment that fills it
    station: str | None = None
    priority: int = 0
    due_s: float | None = None
    cancelled_by: str | None = None  # the cancel that waits for a pick in progress
    reason: str | None = None
    picked: dict[str, int] = field(default_factory=dict)  # by SKU; filled in at the end
    lots: dict[str, dict[str, int]] = field(default_factory=dict)  # by SKU and lot, likewise


@dataclass(slots=True, eq=False)
class Pick:
    """Progress on one SKU of an order. It stands apart so that a pick rewrites little."""

    id: str
    order: str
    sku: str
    picked: int = 0
    short: int = 0  # units given up for lack of stock
    lots: dict[str, int] = field(default_factory=dict)  # the units picked of each


@dataclass(slots=True, eq=False)
class Refill:
    """What is still to be decanted of a SKU."""

    id: str  # the SKU
    units: int
    since_s: float


@dataclass(slots=True, eq=False)
class LineRecord:
    """A dispenser line's belt."""

    id: str
    head: int = 0  # the window, counted from 0, that is passing the first zone
    windows: list[str | None] = field(default_factory=list)  # by zone: the order in its window
    restocks: int = 0  # asked for so far
    stopped_since_s: float | None = None  # by an empty channel
    stood_s: float = 0.0


@dataclass(slots=True, eq=False)
class DispenserStock:
    id: str
    line: str
    sku: str
    channel: int
    feeder: int
    reserve: int | None = None  # None is not counted
    fired_with: int = 0  # `channel`, when its last step began
    low_since_s: dict[dispensers.Stage, float] = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class Restock:
    """A person's task: fill a SKU's channels from its feeder, or its feeder from the reserve."""

    id: str
    line: str
    sku: str
    stage: dispensers.Stage
    quantity: int
    source_held: int  # on record, when it was asked for
    since_s: float


@dataclass(slots=True, eq=False)
class LotHold:
    id: str
    lot: str
    sku: str | None = None  # None holds that lot of every SKU


@dataclass(slots=True, eq=False)
class Held:
    """A request that names something unknown, and may have overtaken it."""

    id: str
    topic: Topic
    payload: str
    until_s: float
    after_found: bool = False  # its `after` was known, though it may since have ended


@dataclass(slots=True)
class Step:
    op: Op
    location: str | None
    load: str | None
    start_s: float
    expected_s: float  # how long the motion model gives it
    sku: str | None = None
    quantity: int | None = None
    order: str | None = None
    into: str | None = None
    in_doubt: bool = False  # the device was interrupted, and nothing shows whether it was done
    resetting: bool = False  # it failed; the answer to a reset will show what became of it

    @property
    def loads(self) -> list[str]:
        return [name for name in (self.load, self.into) if name]


@dataclass(slots=True, eq=False)
class DeviceRecord:
    id: str
    location: str
    boot: str | None = None
    seq: int = 0
    step: Step | None = None  # in flight, under `seq`
    old_boots: list[str] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Alarm:
    id: str  # its code and subject, so one cause raises one alarm
    code: str
    detail: str
    since_s: float
    device: str | None = None
    load: str | None = None
    location: str | None = None
    acknowledged_by: str | None = None


@dataclass(slots=True, eq=False)
class Stop:
    """A site, aisle, device, tier or slot that is paused or out of service."""

    id: str
    how: Literal["paused", "out_of_service"]
    target: str
    by: str


Record = (
    Load | Task | Order | Pick | Held | DeviceRecord | Alarm | Stop | SkuDemand | Refill | LotHold
    | LineRecord | DispenserStock | Restock
)  # fmt: skip

# The names under which a store keeps them.
RECORD_KINDS: dict[str, type[Record]] = {
    "load": Load,
    "task": Task,
    "order": Order,
    "pick": Pick,
    "held": Held,
    "device": DeviceRecord,
    "alarm": Alarm,
    "stop": Stop,
    "demand": SkuDemand,
    "refill": Refill,
    "lot_hold": LotHold,
    "line": LineRecord,
    "dispenser_stock": DispenserStock,
    "restock": Restock,
}
