"""`wcs pause`, `wcs retry` and the other verbs: give one, and say what came of it."""

import getpass
from typing import Any

from adapters.cli.operate.remote import Denied, Remote


def give(verb: str, body: dict[str, Any], by: str | None, url: str, as_json: bool) -> None:
    with Remote(url, as_json) as remote:
        try:
            event = remote.ask(f"verbs/{verb}", "seq", {"by": by or _login_name(), **body})
        except Denied as denied:
            cure = _cure(remote, denied.reason, body["target"])
            raise Denied(denied.reason, f"{denied.detail} {cure}".rstrip()) from None
        remote.show(event, [f"Recorded as event {event['seq']}, {event['detail']}"])


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # as in a container whose user has no name
        raise Denied("malformed", "You have no login name: say who you are with --by.") from None


def _cure(remote: Remote, reason: str, target: str) -> str:
    """For the refusals whose own sentence leaves the next move open."""
    why = remote.command("why", {"target": target})
    return {
        "unknown_target": "Names are written like A1, A1.shuttle-2, A1.3 and A1.3.17.L2.",
        "not_stopped": f"`{remote.command('stops')}` lists what is.",
        "not_failed": f"`{why}` says how it is.",
        "contradicted": "Finish the step by hand first, or retry it.",
        "unknown_load": "Check the label, or give --location.",
        "unknown_location": "A slot is written like A1.3.17.L1: tier 3, column 17, left, depth 1.",
        "unknown_task": f"For an order, add --order. `{why}` says whether it has ended.",
        "unknown_order": f"For a task, leave out --order. `{why}` says whether it has ended.",
        "too_late": f"It goes on to its end; `{why}` follows it.",
        "unknown_restock": f"`{remote.command('restocks')}` lists those that are open.",
        "unknown_alarm": f"`{remote.command('alarms')}` lists those that stand.",
    }.get(reason, "")
