"""`wcs record`: write all of a site's traffic to a file, and the stock that it began with."""

import asyncio
import math
import shlex
import sys
import threading
import time
from collections import Counter
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from adapters.cli.endings import Mistake
from adapters.cli.live import first_of, log_to_stderr, run_live
from adapters.cli.operate.remote import Denied
from adapters.cli.recording.opening import OpeningReader
from adapters.cli.words import clock_time, counted
from adapters.files.reading import Reading
from adapters.files.recording import RecordingWriter
from adapters.files.recording_lines import Header, Mark, Message, Opening
from adapters.files.sites import load_site
from adapters.mqtt.address import Address
from adapters.mqtt.tap import tap
from wcs.protocol.events import decode_status
from wcs.site.site import Site

FLUSH_S = 0.25  # the most that a kill loses
STATUS_WAIT_S = 3.0


def run(
    site_name: str,
    catalogue: Path | None,
    reading: Reading,
    file: Path,
    broker: str,
    url: str,
    duration_s: float | None,
    speed: float,
) -> None:
    log_to_stderr()
    site = load_site(site_name, catalogue, reading)
    tables = site.model_dump(mode="json", by_alias=True, exclude_unset=True)
    tables["strategy"] = site.strategy  # a later release may have another default
    header = Header(started=datetime.now(UTC), speed=speed, site=tables)
    try:
        with RecordingWriter(file, header) as writer:
            recorder = Recorder(site, writer)
            run_live(recorder.record(broker, url, duration_s))
            writer.add(Mark(at=recorder.now_s, kind="end"))
    except Mistake:  # no broker was reached, and an empty file would bar the next try
        file.unlink()
        raise
    counts = ", ".join(f"{n:,} on {topic}" for topic, n in sorted(recorder.counts.items()))
    if counts:
        print(f"{file}: {clock_time(recorder.now_s)} of {site.name}; messages: {counts}.")
        print(f"Try it with: wcs replay {shlex.quote(str(file))}")
    else:
        print(f"{file}: nothing was heard. Check the site's name, and the account's rights.")


class Recorder:
    def __init__(self, site: Site, writer: RecordingWriter) -> None:
        self.counts: Counter[str] = Counter()
        self._site, self._writer = site, writer
        self._start_s = time.monotonic()
        self._away = False
        self._stream: str | None = None
        self._has_stream = asyncio.Event()

    @property
    def now_s(self) -> float:
        return round(time.monotonic() - self._start_s, 4)

    async def record(self, broker: str, url: str, duration_s: float | None) -> None:
        address = Address.parse(broker)
        async with tap(address, self._site.name, self._heard, self._connected, self._disconnected):
            _say(f"Recording {self._site.name} from {address}. Ctrl-C ends it.")
            await first_of(self._keep_flushing(), self._open_and_wait(url, duration_s))

    async def _keep_flushing(self) -> None:
        while True:
            self._writer.flush()
            await asyncio.sleep(FLUSH_S)

    async def _open_and_wait(self, url: str, duration_s: float | None) -> None:
        await asyncio.gather(self._add_opening(url), asyncio.sleep(duration_s or math.inf))

    async def _add_opening(self, url: str) -> None:
        """After subscribing, so that whatever changes while it is read is in the traffic."""
        with suppress(TimeoutError):
            await asyncio.wait_for(self._has_stream.wait(), STATUS_WAIT_S)
        stop = threading.Event()
        try:
            reader = OpeningReader(url, self._site, stop)
            work, loads = await asyncio.to_thread(reader.read, self._stream)
        except Denied as error:
            _say(f"No opening stock: {error} A replay will take --stock, or derive one.")
            return
        except asyncio.CancelledError:
            _say("No opening stock: the recording ended before it was read.")
            raise
        finally:
            stop.set()
        self._writer.add(Opening(at=self.now_s, loads=loads, work=work))
        stock, open_work = counted(len(loads), "load"), counted(len(work), "open request")
        _say(f"Opening stock from {url}: {stock}; {open_work}.")

    def _heard(self, topic: str, payload: bytes, retained: bool) -> None:
        self._writer.add(Message.of(self.now_s, topic, payload, retained))
        branch = topic.partition("/")[0]
        known = branch in ("tasks", "orders", "events", "status", "devices")
        self.counts[branch if known else "other topics"] += 1
        if topic == "status":
            with suppress(ValueError):
                self._stream = decode_status(payload).stream
                self._has_stream.set()

    def _connected(self) -> None:
        if self._away:
            self._writer.add(Mark(at=self.now_s, kind="reconnected"))

    def _disconnected(self, _cause: str) -> None:
        self._away = True
        self._writer.add(Mark(at=self.now_s, kind="disconnected"))


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
