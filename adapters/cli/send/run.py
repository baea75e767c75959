"""`wcs send`: publish a file of tasks or orders, and follow it to the end."""

from pathlib import Path

from adapters.cli.endings import Failure
from adapters.cli.figures import print_figures
from adapters.cli.inputs import read_work
from adapters.cli.live import log_to_stderr, run_live
from adapters.cli.send.follow import Follower
from adapters.files.orders import is_order_file
from adapters.files.reading import Reading
from adapters.files.sites import load_site
from adapters.mqtt.address import Address

# It follows its own requests, and sees no devices.
UNSEEN = ("strategy", "utilization", "tote_visits", "replenishment", "dispensers")


def run(
    site_name: str, file: Path, reading: Reading, url: str, speed: float, as_json: bool
) -> None:
    log_to_stderr()
    site = load_site(site_name, None, reading)
    of_orders = is_order_file(file, reading)
    work = read_work(None, file, reading) if of_orders else read_work(file, None, reading)
    follower = Follower(site, speed)

    async def send() -> None:
        await follower.follow(Address.parse(url), work.requests)

    finished = run_live(send())
    report = {key: value for key, value in follower.report().items() if key not in UNSEEN}
    print_figures([report | work.lines], as_json)
    if not finished:
        raise Failure(
            "Stopped before the end. What was accepted goes on; send the file again to follow it."
        )
