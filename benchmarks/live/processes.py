"""Child processes that end with their block, and with this process."""

import asyncio
import getpass
import os
import re
import shutil
import socket
import sys
import time
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from adapters.mqtt.embedded import dying_with_parent

ROOT = Path(__file__).parents[2]
LIMIT_S = 180.0  # to start, and to stop


def resident_mb(pid="self", field="VmRSS"):
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.search(rf"{field}:\s*(\d+)", status)[1]) * 1024 / 1e6


@dataclass
class Child:
    pid: int
    ready_s: float  # from its start
    said: str  # the rest of the line that showed it ready

    def peak_mb(self):
        return resident_mb(self.pid, "VmHWM")

    def cpu_s(self):
        fields = Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


@asynccontextmanager
async def _running(*command, **options):
    process = await asyncio.create_subprocess_exec(
        *map(str, command), preexec_fn=dying_with_parent(), **options
    )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            process.terminate()
        await asyncio.wait_for(process.wait(), LIMIT_S)


@asynccontextmanager
async def python(folder, script, *arguments, ready="ready"):
    """A script of this folder, once it has printed a line that starts with `ready`."""
    log, began_s = folder / f"{script}.log", time.monotonic()
    command = (sys.executable, Path(__file__).with_name(f"{script}.py"), *arguments)
    with log.open("wb") as errors:
        async with _running(*command, stdout=asyncio.subprocess.PIPE, stderr=errors) as process:
            line = ""
            while not line.startswith(ready):
                if not (
                    line := (await asyncio.wait_for(process.stdout.readline(), LIMIT_S)).decode()
                ):
                    sys.exit(f"{script} did not start:\n{log.read_text()}")
            yield Child(process.pid, time.monotonic() - began_s, line.removeprefix(ready).strip())
            if process.returncode is not None:
                sys.exit(f"{script} ended early:\n{log.read_text()}")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def listens(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
        return True
    return False


def mosquitto_command(folder, port):
    """With the shipped settings, except for its port and its folder."""
    search = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin", "/usr/local/sbin"])
    program = shutil.which("mosquitto", path=search) or sys.exit("Mosquitto is not installed.")
    text = (ROOT / "config" / "mosquitto.conf").read_text()
    text = re.sub(r"(?m)^listener \d+", f"listener {port}", text)
    text = re.sub(r"(?m)^(persistence_location) .*", rf"\1 {folder}/", text)
    settings = folder / "mosquitto.conf"
    settings.write_text(f"user {getpass.getuser()}\n{text}")  # or root would become another user
    return program, "-c", settings


@asynccontextmanager
async def mosquitto(folder):
    """On a free loopback port, which it yields."""
    port = free_port()
    command = mosquitto_command(folder, port)
    async with _running(*command, stderr=asyncio.subprocess.PIPE) as process:
        while process.returncode is None:
            if listens(port):
                break
            await asyncio.sleep(0.02)
        if process.returncode is not None:
            sys.exit(f"Mosquitto did not start:\n{(await process.stderr.read()).decode()}")
        yield port
