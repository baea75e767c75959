"""The `wcs` command, which also notes each `done` that left its device with work at once.

From outside, a device that had to wait for work looks like a controller that was slow, and telling
them apart by a time limit would cut off the tail. The first argument names the file for the notes.
"""

import json
import sys
from pathlib import Path

from adapters.cli.main import main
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

    Controller.handle = noting
    try:
        main()
    finally:
        notes.write_text(json.dumps(at_once))


if __name__ == "__main__":
    serve(Path(sys.argv.pop(1)))
