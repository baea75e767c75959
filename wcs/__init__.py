"""A warehouse control service.

The names here are for programs that speak to a controller or stand in for a device. They last from
release to release; the modules behind them may move. Give their fields by keyword. Of a `Site`,
only the keys of the site file last.
"""

from wcs.protocol.devices import (
    Command,
    Fault,
    State,
    decode_command,
    decode_state,
    encode_command,
    encode_state,
)
from wcs.protocol.events import Event, LineResult, Status, decode_event, decode_status
from wcs.protocol.topics import Topics
from wcs.protocol.work import (
    CancelOrder,
    CancelTask,
    CountTask,
    HoldTask,
    Line,
    NewOrder,
    ReceiveTask,
    ReleaseTask,
    RestockTask,
    RetrieveTask,
    StoreTask,
    encode_request,
)
from wcs.site.site import Site

__all__ = [
    "CancelOrder",
    "CancelTask",
    "Command",
    "CountTask",
    "Event",
    "Fault",
    "HoldTask",
    "Line",
    "LineResult",
    "NewOrder",
    "ReceiveTask",
    "ReleaseTask",
    "RestockTask",
    "RetrieveTask",
    "Site",
    "State",
    "Status",
    "StoreTask",
    "Topics",
    "decode_command",
    "decode_event",
    "decode_state",
    "decode_status",
    "encode_command",
    "encode_request",
    "encode_state",
]
