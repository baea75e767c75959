"""The commands that talk to a running controller: their flags."""

from typing import Annotated

from typer import Argument, Option

from adapters.cli import options as o


def _target(metavar: str, text: str) -> object:
    return Argument(metavar=metavar, help=text, show_default=False)


Pausable = Annotated[str, _target("TARGET", "A device, an aisle, a station, `conveyor` or `site`.")]
Serviceable = Annotated[
    str,
    _target("TARGET", "A device, aisle, station, tier (A1.3), slot (A1.3.17.L2) or `conveyor`."),
]
Device = Annotated[str, _target("DEVICE", "Such as A1.shuttle-2.")]
Load = Annotated[str, _target("LOAD", "The label of a tote or a pallet.")]
Work = Annotated[str, _target("ID", "Of a task or, with --order, of an order.")]
Alarm = Annotated[str, _target("ALARM", "Its id, as `wcs alarms` shows it.")]
Anything = Annotated[str, _target("ID", "Of a task, an order, a load or a device.")]
Restock = Annotated[str, _target("RESTOCK", "Its id, as `wcs restocks` shows it.")]
Line = Annotated[str, _target("LINE", "A dispenser line, such as L1.")]
Counted = Annotated[str, Option("--sku", metavar="SKU", help="What was counted.")]
PutIn = Annotated[int, Option(metavar="N", help="The pieces that were put in.")]
Found = Annotated[int, Option(metavar="N", help="The pieces that are there.")]
Full = Annotated[bool, Option("--full", help="No more would fit; the source is not empty.")]
Holder = Annotated[str, Option(metavar="PLACE", help="channel, feeder or reserve.")]
By = Annotated[str | None, o.flag("NAME", "Who to record. [default: your login name]")]
OfOrder = Annotated[bool, Option("--order", help="The id is an order's, not a task's.")]
Priority = Annotated[int, o.flag("N", "Higher goes first; work starts at 0.")]
Location = Annotated[str | None, o.flag("PLACE", "A slot, a line, a carrier, or `missing`.")]
Sku = Annotated[str | None, o.flag("SKU", "What it holds.", "--sku")]
Quantity = Annotated[int | None, o.flag("N", "How many units it holds.")]
Taken = Annotated[
    int | None, o.flag("N", "At a station: units counted, or taken if fewer than asked for.")
]
Latest = Annotated[int, Option(metavar="N", min=1, max=1000, help="How many to show.")]


def alarms(url: o.Url = o.WEB_URL, as_json: o.Json = False) -> None:
    """List the alarms, each with the commands that cure it."""
    from adapters.cli.operate.questions import show_alarms

    show_alarms(url, as_json)


def why(name: Anything, url: o.Url = o.WEB_URL, as_json: o.Json = False) -> None:
    """Say what a task, an order, a load or a device waits for."""
    from adapters.cli.operate.questions import show_why

    show_why(name, url, as_json)


def stops(url: o.Url = o.WEB_URL, as_json: o.Json = False) -> None:
    """List what is paused or out of service."""
    from adapters.cli.operate.questions import show_stops

    show_stops(url, as_json)


def restocks(url: o.Url = o.WEB_URL, as_json: o.Json = False) -> None:
    """List the open restocks of dispenser lines, the most urgent first."""
    from adapters.cli.operate.questions import show_restocks

    show_restocks(url, as_json)


def journal(limit: Latest = 20, url: o.Url = o.WEB_URL, as_json: o.Json = False) -> None:
    """List what operators have done lately, with who and when."""
    from adapters.cli.operate.questions import show_journal

    show_journal(limit, url, as_json)


def pause(target: Pausable, by: By = None, url: o.Url = o.WEB_URL, as_json: o.Json = False) -> None:
    """Command no further steps; this is no emergency stop."""
    _give("pause", target, by, url, as_json)


def resume(
    target: Pausable, by: By = None, url: o.Url = o.WEB_URL, as_json: o.Json = False
) -> None:
    """Undo a pause."""
    _give("resume", target, by, url, as_json)


def take_out(
    target: Serviceable, by: By = None, url: o.Url = o.WEB_URL, as_json: o.Json = False
) -> None:
    """Take a device, an aisle, a tier or a slot out of service."""
    _give("take-out", target, by, url, as_json)


def put_back(
    target: Serviceable, by: By = None, url: o.Url = o.WEB_URL, as_json: o.Json = False
) -> None:
    """Undo a take-out."""
    _give("put-back", target, by, url, as_json)


def retry(device: Device, by: By = None, url: o.Url = o.WEB_URL, as_json: o.Json = False) -> None:
    """Reset a failed device, so that its work is tried again."""
    _give("retry", device, by, url, as_json)


def done(
    device: Device,
    taken: Taken = None,
    by: By = None,
    url: o.Url = o.WEB_URL,
    as_json: o.Json = False,
) -> None:
    """Declare a device's failed or doubtful step done."""
    _give("done", device, by, url, as_json, taken=taken)


def correct(
    load: Load,
    location: Location = None,
    sku: Sku = None,
    quantity: Quantity = None,
    by: By = None,
    url: o.Url = o.WEB_URL,
    as_json: o.Json = False,
) -> None:
    """Say where a load really is, or what it holds."""
    _give("correct", load, by, url, as_json, location=location, sku=sku, quantity=quantity)


def write_off(load: Load, by: By = None, url: o.Url = o.WEB_URL, as_json: o.Json = False) -> None:
    """Give up a missing load."""
    _give("write-off", load, by, url, as_json)


def restocked(
    restock: Restock,
    quantity: PutIn,
    full: Full = False,
    by: By = None,
    url: o.Url = o.WEB_URL,
    as_json: o.Json = False,
) -> None:
    """Confirm a restock of a dispenser line."""
    _give("restocked", restock, by, url, as_json, quantity=quantity, full=full)


def recount(
    line: Line,
    sku: Counted,
    quantity: Found,
    holder: Holder = "channel",
    by: By = None,
    url: o.Url = o.WEB_URL,
    as_json: o.Json = False,
) -> None:
    """Say how many pieces of a SKU a dispenser line really has."""
    _give("recount", line, by, url, as_json, sku=sku, quantity=quantity, holder=holder)


def cancel(
    name: Work,
    order: OfOrder = False,
    by: By = None,
    url: o.Url = o.WEB_URL,
    as_json: o.Json = False,
) -> None:
    """Cancel a task or an order."""
    _give("cancel", name, by, url, as_json, of="order" if order else "task")


def prioritize(
    name: Work,
    priority: Priority,
    order: OfOrder = False,
    by: By = None,
    url: o.Url = o.WEB_URL,
    as_json: o.Json = False,
) -> None:
    """Change the priority of a retrieval or an order."""
    _give("prioritize", name, by, url, as_json, of="order" if order else "task", priority=priority)


def release_wave(by: By = None, url: o.Url = o.WEB_URL, as_json: o.Json = False) -> None:
    """Release the orders that have gathered, as a wave."""
    _give("release-wave", "site", by, url, as_json)


def acknowledge(
    alarm: Alarm, by: By = None, url: o.Url = o.WEB_URL, as_json: o.Json = False
) -> None:
    """Mark an alarm as seen."""
    _give("acknowledge", alarm, by, url, as_json)


def _give(verb: str, target: str, by: str | None, url: str, as_json: bool, **more: object) -> None:
    from adapters.cli.operate.verbs import give

    give(verb, {"target": target, **more}, by, url, as_json)


QUESTIONS = (alarms, why, stops, restocks, journal)
VERBS = (
    *(pause, resume, take_out, put_back, retry, done),
    *(correct, write_off, restocked, recount),
    *(cancel, prioritize, release_wave, acknowledge),
)
