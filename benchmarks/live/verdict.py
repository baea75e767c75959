"""Checks of a finished run, on plain data. Each names what is wrong, or returns nothing."""

from collections import Counter


def faults(tasks, stock, moves, heard, replayed, recorded, expected_alarms=()):
    """By check. `stock` is the opening one and `recorded` the controller's, from load to place."""
    events = {(event["stream"], event["seq"]): event for event in heard}
    places = stock | {move["load"]: _after(move) for move in moves if move["op"] != "move"}
    logged = {load: at for load, at in places.items() if "." not in load and at != "A1.out"}
    stored = {(event["stream"], event["seq"]): event for event in replayed}
    return {
        "each task accepted once and completed once": _told_once(tasks, events.values()),
        "repeats carry the same seq and content": [
            event for event in heard if event != events[event["stream"], event["seq"]]
        ],
        "one stream, with no gap in seq": _gaps(events),
        "the WMS heard what the HTTP replay holds": _differences(events, stored),
        "each load moved in or out exactly once": _moved_once(tasks, moves),
        "the controller's stock equals the move log's": _differences(recorded, logged),
        "no alarms but those expected": [
            event.get("detail")
            for event in stored.values()
            if event["type"] == "alarm.raised" and event.get("reason") not in expected_alarms
        ],
    }


def _after(move):
    return move["location"] if move["op"] == "drop" else move["device"]


def _told_once(tasks, events):
    told = Counter((e["type"], e.get("id")) for e in events if not e["type"].startswith("alarm."))
    due = {(kind, task["id"]): 1 for task in tasks for kind in ("task.accepted", "task.completed")}
    return _differences(told, due)


def _gaps(events):
    streams, seqs = {stream for stream, _ in events}, {seq for _, seq in events}
    gaps = [seq for seq in range(1, max(seqs, default=0)) if seq not in seqs]
    return gaps if len(streams) == 1 else [f"streams: {sorted(streams)}"]


def _moved_once(tasks, moves):
    doors = {"store": "A1.in", "retrieve": "A1.out"}
    passed = Counter(
        (move["load"], move["location"])
        for move in moves
        if move["op"] != "move" and move["location"] in (*doors.values(), "A1.reject")
    )
    return _differences(passed, Counter((task["load"], doors[task["type"]]) for task in tasks))


def _differences(found, due):
    return [
        f"{key}: {found.get(key)}, not {due.get(key)}"
        for key in sorted(found.keys() | due.keys(), key=str)
        if found.get(key) != due.get(key)
    ]
