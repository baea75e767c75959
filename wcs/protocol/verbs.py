"""What an operator can tell the controller to do. Each is recorded as an `operator.` event."""

from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from wcs.protocol.work import LoadId, Message, Priority, Text, Topic, Units
from wcs.site.dispensers import Holder


class Verb(Message):
    model_config = ConfigDict(extra="forbid")

    by: Text  # who
    target: Text


class Pause(Verb):
    """Give no further step to a device, an aisle, a station, the `conveyor` or the `site`."""

    verb: Literal["pause"] = "pause"


class Resume(Verb):
    """Undo a pause."""

    verb: Literal["resume"] = "resume"


class TakeOut(Verb):
    """Take a device, an aisle, a tier (A1.3) or a slot out of service."""

    verb: Literal["take-out"] = "take-out"


class PutBack(Verb):
    """Put it back in service."""

    verb: Literal["put-back"] = "put-back"


class Retry(Verb):
    """Reset a device whose step failed or is in doubt, so that the work is tried again."""

    verb: Literal["retry"] = "retry"


class Done(Verb):
    """Declare that a device's failed or doubtful step has been done."""

    verb: Literal["done"] = "done"
    taken: Units | None = None  # at a station, if fewer than asked for


class Correct(Verb):
    """Say where a load really is, or what it holds. One that has no record gets one."""

    verb: Literal["correct"] = "correct"
    target: LoadId
    location: Text | None = None
    sku: Text | None = None
    quantity: Units | None = None

    @model_validator(mode="after")
    def _corrects_something(self) -> Self:
        if self.location is None and self.sku is None and self.quantity is None:
            raise ValueError("give a location, a sku or a quantity")
        return self


class WriteOff(Verb):
    """Give up a missing load."""

    verb: Literal["write-off"] = "write-off"


class Cancel(Verb):
    """Cancel a task or an order."""

    verb: Literal["cancel"] = "cancel"
    of: Topic = "task"


class Prioritize(Verb):
    """Change the priority of a retrieval or an order."""

    verb: Literal["prioritize"] = "prioritize"
    of: Topic = "task"
    priority: Priority


class Confirm(Verb):
    """Answer the step on a station's screen. Fewer than asked for means that no more is there."""

    verb: Literal["confirm"] = "confirm"
    step: Annotated[int, Field(ge=0)]  # as shown, so that a repeat cannot answer the next pick
    taken: Units


class Restocked(Verb):
    """Confirm a restock. Fewer than asked for means that its source is empty, unless `full`."""

    verb: Literal["restocked"] = "restocked"
    quantity: Units
    full: bool = False  # no more would fit


class Recount(Verb):
    """Say how many pieces of a SKU a dispenser line has in its channels, feeder or reserve."""

    verb: Literal["recount"] = "recount"
    sku: Text
    quantity: Units
    holder: Holder = "channel"


class ReleaseWave(Verb):
    """Release the orders that have gathered, as a wave."""

    verb: Literal["release-wave"] = "release-wave"
    target: Literal["site"] = "site"


class Acknowledge(Verb):
    """Show that an alarm has been seen."""

    verb: Literal["acknowledge"] = "acknowledge"
    target: Annotated[str, Field(min_length=1, max_length=300, pattern=r"^[^\x00-\x1f]*$")]


AnyVerb = (
    Pause
    | Resume
    | TakeOut
    | PutBack
    | Retry
    | Done
    | Correct
    | WriteOff
    | Cancel
    | Prioritize
    | Confirm
    | Restocked
    | Recount
    | ReleaseWave
    | Acknowledge
)
