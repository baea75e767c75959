"""The command line's arguments and flags, each declared once."""

from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

WEB_PORT = 8080
WEB_URL = f"http://127.0.0.1:{WEB_PORT}"
BROKER_PORT = 18830  # not MQTT's own, so that it never collides with a site's real broker
MAX_SPEED = 100_000


def _speed(value: float) -> float:
    if not 0 < value <= MAX_SPEED:
        raise BadParameter(f"give a number above 0 and up to {MAX_SPEED:,}; 1 is real time.")
    return value


def _duration(value: float | None) -> float | None:
    if value is not None and not value > 0:
        raise BadParameter("give a number of seconds above 0.")
    return value


def _file(text: str, *names: str) -> object:
    return Option(*names, metavar="FILE", help=text, show_default=False)


def _text(metavar: str, text: str) -> object:
    return Option(metavar=metavar, help=text, show_default=False)


def _port(text: str) -> object:
    return Option(metavar="PORT", min=0, max=65535, help=f"{text} 0 takes any free one.")


_SITE = "A site file, or the name of a shipped site, such as demo or combined."
_URL = "mqtt://HOST:PORT"

Site = Annotated[str, Argument(metavar="SITE", help=_SITE)]
SiteFlag = Annotated[str, Option("--site", metavar="SITE", help=_SITE)]
WorkFile = Annotated[Path, Argument(metavar="FILE", help="A task file or an order file.")]

Broker = Annotated[str, _text(_URL, "The MQTT broker.")]
OptionalBroker = Annotated[str | None, _text(_URL, "The MQTT broker. [default: start one]")]
BrokerPort = Annotated[int | None, _port(f"Of the built-in broker; {BROKER_PORT} if it is free.")]
Host = Annotated[str, Option(metavar="ADDRESS", help="For HTTP. Off loopback, set WCS_TOKEN.")]
Port = Annotated[int, _port("For HTTP.")]
DemoPort = Annotated[int | None, _port(f"For HTTP; {WEB_PORT} if it is free.")]

Store = Annotated[
    str | None, _text("STORE", "A SQLite file, or postgresql://… [default: <site name>.db]")
]
Stock = Annotated[
    Path | None, _file("The opening stock: load,location[,sku,quantity,lot,expires].")
]
Catalogue = Annotated[
    Path | None,
    _file("Units per tote and per pallet, and safety stock, by SKU. [default: the site's]"),
]
Tasks = Annotated[Path | None, _file("Tasks, as JSON Lines, CSV or Excel.")]
Orders = Annotated[Path | None, _file("Orders, as CSV, Excel or JSON Lines.")]
Moves = Annotated[Path | None, _file("Write every step of every device here, as JSON Lines.")]
ReportFile = Annotated[Path | None, _file("Write a page with charts here, as HTML.", "--report")]
SiteOut = Annotated[Path | None, _file("Write the result here, as a site file.", "--write-site")]
PlantState = Annotated[Path | None, _file("Keep the plant here across restarts.", "--state")]
Only = Annotated[
    list[str] | None,
    _text("DEVICES", "Emulate just these: ids, equipment or patterns, such as A1,'A2.shuttle-*'."),
]
Except = Annotated[
    list[str] | None,
    Option("--except", metavar="DEVICES", help="Leave these to real hardware, and follow them."),
]
PlcMap = Annotated[
    Path | None, _text("MAP", "Serve the devices of this gateway map as PLCs, not over MQTT.")
]

Speed = Annotated[
    float, Option(metavar="N", callback=_speed, help="Plant seconds to a second on the wall.")
]
Duration = Annotated[
    float | None, Option(metavar="SECONDS", callback=_duration, help="End after this wall time.")
]
Start = Annotated[
    str | None, _text("DATE", "When the run begins, for expiry dates and due times. [default: now]")
]
Seed = Annotated[int, Option(metavar="N", min=0, help="The same seed gives the same choices.")]
Strategies = Annotated[
    list[str] | None,
    _text("NAME", "Repeat it, or use commas, to compare several. [default: the site's]"),
]
Json = Annotated[bool, Option("--json", help="Print one JSON object, and nothing else.")]
NoOpen = Annotated[bool, Option("--no-open", help="Do not open the control room in a browser.")]

Url = Annotated[
    str,
    Option(
        "--url",
        metavar="URL",
        envvar="WCS_URL",
        help="The controller's HTTP address. Its token, if it has one, is read from WCS_TOKEN.",
    ),
]
By = Annotated[str | None, _text("NAME", "Who to record. [default: your login name]")]
OfOrder = Annotated[bool, Option("--order", help="The id is an order's, not a task's.")]
Priority = Annotated[int, _text("N", "Higher goes first; work starts at 0.")]
Location = Annotated[str | None, _text("PLACE", "A slot, a line, a carrier, or `missing`.")]
Sku = Annotated[str | None, Option("--sku", metavar="SKU", help="What it holds.")]
Quantity = Annotated[int | None, _text("N", "How many units it holds.")]
Taken = Annotated[
    int | None, _text("N", "At a station: units counted, or taken if fewer than asked for.")
]
Latest = Annotated[int, Option(metavar="N", min=1, max=1000, help="How many to show.")]
