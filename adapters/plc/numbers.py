"""The numbers that stand for words in a PLC. Programs in the field rely on them: only append."""

from typing import Final, Literal

from wcs.protocol.devices import Mode, Op, StepStatus

REFUSE: Final = "refuse"  # in place of a step that the tags cannot hold; the PLC fails it
DOES_NOT_FIT = "does_not_fit"  # the fault code of such a step

# Zero stands for nothing, so that blank memory is never taken for a command or a state.
OPS: dict[Op | Literal["refuse"], int] = {
    "sync": 1,
    "reset": 2,
    REFUSE: 3,
    "move": 4,
    "pick": 5,
    "drop": 6,
    "send": 7,
    "take": 8,
    "reject": 9,
    "decant": 10,
    "count": 11,
    "merge": 12,
    "split": 13,
    "dispense": 14,
}
MODES: dict[Mode, int] = {"auto": 1, "manual": 2, "stopped": 3}
STATUSES: dict[StepStatus, int] = {"idle": 1, "busy": 2, "done": 3, "failed": 4}

MARK = 0x5743_0001  # "WC", and the version of the layout
WRAP = 1 << 16  # of the counters that are a u16
NONE = 0xFFFF_FFFF  # in place of a quantity, `room` or `taken`
