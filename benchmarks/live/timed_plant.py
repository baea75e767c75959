"""The emulated plant, noting when each `done` leaves it and when each command reaches it.

Arguments: the site, its stock, the broker's URL, and the file for the notes.
"""

import gc
import json
import sys
import time
from pathlib import Path

from adapters.cli.live import run_live
from adapters.files.sites import load_site
from adapters.files.stock import read_stock
from adapters.mqtt.address import Address
from adapters.mqtt.plant_link import PlantLink
from device_emulators.plant import Plant
from wcs.protocol.topics import device_of


class TimedLink(PlantLink):
    """Only the first of each counts, so a lost message shows as a long wait."""

    def __init__(self, address, site):
        super().__init__(address, site)
        self.done_s = {}
        self.commands = []

    def publish(self, state):
        if state.status == "done":
            self.done_s.setdefault(f"{state.device} {state.seq}", time.monotonic())
        super().publish(state)

    def _deliver(self, delivery):
        if delivery.topic.endswith("/command"):
            self.commands.append((time.monotonic(), delivery.topic, delivery.payload))
        super()._deliver(delivery)

    def next_command_s(self):
        """By the step that it follows."""
        times = {}
        for at_s, topic, payload in self.commands:
            if seq := json.loads(payload).get("seq"):
                times.setdefault(f"{device_of(topic)} {seq - 1}", at_s)
        return times


async def emulate(site_file, stock, url, notes):
    gc.disable()  # a pause of the plant's would be laid at the controller's door
    site = load_site(site_file)
    link = TimedLink(Address.parse(url), site.name)
    plant = Plant(site, read_stock(stock, site), publish=link.publish, seed=1)
    print("ready", flush=True)
    try:
        await link.run(plant, 1.0)
    finally:
        notes.write_text(json.dumps([link.done_s, link.next_command_s()]))


if __name__ == "__main__":
    run_live(emulate(sys.argv[1], Path(sys.argv[2]), sys.argv[3], Path(sys.argv[4])))
