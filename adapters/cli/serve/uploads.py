"""Reads an uploaded order file in a process of its own.

In a thread, the reader would hold the interpreter's lock for seconds while devices wait, and a
workbook that exhausts memory would take the controller with it.
"""

import asyncio
import json
import subprocess
import sys

from adapters.web.uploads import ReadOptions, Unreadable, Upload


async def read_upload(data: bytes, name: str, options: ReadOptions) -> Upload:
    """Raises Unreadable. Cancelling it ends the process."""
    told = json.dumps([name, options.model_dump(exclude={"name"})])
    reader = await asyncio.to_thread(_start, told)
    try:
        return await asyncio.to_thread(_hear, reader, data, name)
    finally:
        reader.kill()


def _start(told: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "adapters.cli.serve.upload_reader", told],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )


def _hear(reader: subprocess.Popen[bytes], data: bytes, name: str) -> Upload:
    said, _ = reader.communicate(data)
    if reader.returncode:
        raise Unreadable(detail=f"{name}: reading it failed. Save it again as CSV, or split it.")
    first, *orders = said.split(b"\n")
    if not orders:
        raise Unreadable(**json.loads(first))
    return Upload(orders=orders, **json.loads(first))
