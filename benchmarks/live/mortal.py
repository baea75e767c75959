"""A child process that is there to be killed and started again."""

import asyncio
import subprocess
from contextlib import suppress
from pathlib import Path

from adapters.mqtt.embedded import dying_with_parent


class Mortal:
    """All its lives write to one log."""

    def __init__(self, log, *command):
        self.log = log
        self._command = [str(each) for each in command]
        self._process = None
        self._born_at = 0  # in the log

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self._process:
            self._process.kill()
            self._process.wait()

    def start(self):
        with self.log.open("ab") as log:
            self._born_at = log.tell()
            self._process = subprocess.Popen(
                self._command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                preexec_fn=dying_with_parent(),
            )

    async def end(self, signal):
        process, self._process = self._process, None
        process.send_signal(signal)
        try:
            await asyncio.to_thread(process.wait, 30)
        finally:
            process.kill()

    def said(self):
        """In this life."""
        return self.log.read_bytes()[self._born_at :].decode(errors="replace")

    def ended_by_itself(self):
        return self._process is not None and self._process.poll() is not None

    def children(self):
        """Their process ids."""
        found = []
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                state, parent = stat.read_text().rpartition(")")[2].split()[:2]
                if int(parent) == self._process.pid and state != "Z":
                    found.append(int(stat.parent.name))
        return found
