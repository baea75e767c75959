"""The arguments and flags that several commands have, and the ways to declare one."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

WEB_PORT = 8080
WEB_URL = f"http://127.0.0.1:{WEB_PORT}"
MAX_SPEED = 100_000
BROKER_URL = "mqtt://HOST:PORT"


def flag(metavar: str, text: str, *names: str) -> object:
    """One that has no default, or whose `text` tells it. Without `names`, it is the parameter's."""
    return Option(*names, metavar=metavar, help=text, show_default=False)


def port(text: str) -> object:
    return Option(metavar="PORT", min=0, max=65535, help=f"{text} 0 takes any free one.")


def demanding(holds: Callable[[float], bool], cure: str) -> Callable[[float | None], float | None]:
    """A callback for a number. Typer's own limits would let `nan` through."""

    def check(value: float | None) -> float | None:
        if value is not None and not holds(value):
            raise BadParameter(cure)
        return value

    return check


_SITE = "A site file, or a shipped site: demo, ecommerce, combined, cross-aisle or dispensers."
_speed = demanding(
    lambda n: 0 < n <= MAX_SPEED, f"give a number above 0 and up to {MAX_SPEED:,}; 1 is real time."
)
_duration = demanding(lambda n: n > 0, "give a number of seconds above 0.")

Site = Annotated[str, Argument(metavar="SITE", help=_SITE)]
SiteFlag = Annotated[str, Option("--site", metavar="SITE", help=_SITE)]
Brief = Annotated[
    Path, Argument(metavar="FILE", help="The need, space, prices and equipment, as TOML.")
]
Broker = Annotated[str, flag(BROKER_URL, "The MQTT broker.")]
Url = Annotated[
    str,
    Option(
        "--url",
        metavar="URL",
        envvar="WCS_URL",
        help="The controller's HTTP address. Its token, if it has one, is read from WCS_TOKEN.",
    ),
]

Stock = Annotated[
    Path | None, flag("FILE", "The opening stock, as CSV or Excel: load,location[,sku,quantity].")
]
Catalogue = Annotated[
    Path | None,
    flag("FILE", "Units per tote and per pallet, and safety stock, by SKU. [default: the site's]"),
]
Tasks = Annotated[Path | None, flag("FILE", "Tasks, as CSV, Excel or JSON Lines.")]
Orders = Annotated[Path | None, flag("FILE", "Orders, as CSV, Excel or JSON Lines.")]

Json = Annotated[bool, Option("--json", help="Print one JSON object, and nothing else.")]
Moves = Annotated[
    Path | None, flag("FILE", "Write every step of every device here, as JSON Lines.")
]
ReportFile = Annotated[Path | None, flag("FILE", "Write a page with charts here, as HTML.")]
SiteOut = Annotated[
    Path | None, flag("FILE", "Write the result here, as a site file.", "--write-site")
]

Speed = Annotated[
    float, Option(metavar="N", callback=_speed, help="Run so many times as fast as real time.")
]
EmulatorSpeed = Annotated[
    float,
    Option(metavar="N", callback=_speed, help="The --speed of the emulator; 1 with real devices."),
]
Duration = Annotated[
    float | None, Option(metavar="SECONDS", callback=_duration, help="End after this wall time.")
]
Start = Annotated[
    str | None,
    flag(
        "DATE",
        "When the run begins, for expiry dates and due times."
        " [default: an hour before the first due date, or else this hour]",
    ),
]
Seed = Annotated[int, Option(metavar="N", min=0, help="The same seed gives the same choices.")]
Strategies = Annotated[
    list[str] | None,
    flag(
        "NAME",
        "baseline, published or adaptive. Repeat it, or use commas, to compare several."
        " [default: the site's]",
    ),
]
