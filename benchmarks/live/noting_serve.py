"""The `wcs` command, noting its commits, and each `done` that left its device with work at once.

From outside, a device that had to wait for work looks like a controller that was slow, and telling
them apart by a time limit would cut off the tail. The first argument names the file for the notes.
"""

import json
import sys
import time
from pathlib import Path

from adapters.cli.main import main
from adapters.store.sqlite import SqliteStore
from wcs.control.controller import Controller
from wcs.protocol.devices import State


def serve(notes):
    handle, at_once = Controller.handle, []

    def noting(controller, message, now_s):
        if not isinstance(message, State) or message.status != "done":
            return handle(controller, message, now_s)
        record = controller.devices[message.device].record
        was_at_work = record.step is not None and record.seq == message.seq
        handle(controller, message, now_s)
        if was_at_work and record.seq > message.seq:
            at_once.append(f"{message.device} {message.seq}")
        return None

    commit, commits_s = SqliteStore.commit, []

    async def timing(store, batch):
        began_s = time.monotonic()
        await commit(store, batch)
        commits_s.append((began_s, time.monotonic() - began_s))

    Controller.handle, SqliteStore.commit = noting, timing
    try:
        main()
    finally:
        notes.write_text(json.dumps({"at_once": at_once, "commits_s": commits_s}))


if __name__ == "__main__":
    serve(Path(sys.argv.pop(1)))
