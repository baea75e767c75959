"""`wcs alarms`, `wcs why`, `wcs stops`, `wcs restocks` and `wcs journal`."""

from typing import Any
from urllib.parse import quote

from adapters.cli.operate.remote import Remote

_UNDO = {"paused": "resume", "out_of_service": "put-back"}


def show_alarms(url: str, as_json: bool) -> None:
    with Remote(url, as_json) as remote:
        alarms = sorted(remote.every("alarms"), key=lambda alarm: -alarm["age_s"])
        lines = []
        for alarm in alarms:
            for cure in alarm["cures"]:
                cure["command"] = remote.command(cure["verb"], cure["body"])
            seen = f", seen by {alarm['acknowledged_by']}" if alarm["acknowledged_by"] else ""
            lines += [f"{alarm['id']}  (for {_span(alarm['age_s'])}{seen})", f"  {alarm['detail']}"]
            lines += [*(f"    {cure['command']}" for cure in alarm["cures"]), ""]
        remote.show({"alarms": alarms}, lines[:-1] or ["No alarms."])


def show_why(name: str, url: str, as_json: bool) -> None:
    with Remote(url, as_json) as remote:
        found = remote.ask(f"why/{quote(name, safe='', errors='replace')}", "items")
        remote.show(found, [line for item in found["items"] for line in _explained(item)])


def show_stops(url: str, as_json: bool) -> None:
    with Remote(url, as_json) as remote:
        stops, lines = list(remote.every("stops")), []
        for stop in stops:
            stop["command"] = remote.command(_UNDO[stop["how"]], {"target": stop["target"]})
            lines.append(f"{stop['target']} is {stop['how'].replace('_', ' ')}, by {stop['by']}.")
            lines.append(f"    {stop['command']}")
        remote.show({"stops": stops}, lines or ["Nothing is paused or out of service."])


def show_restocks(url: str, as_json: bool) -> None:
    with Remote(url, as_json) as remote:
        restocks, lines = remote.ask("restocks", "items")["items"], []
        for each in restocks:
            body = {"target": each["id"], "quantity": str(each["quantity"])}
            each["command"] = remote.command("restocked", body)
            need = (
                "the line stands for it"
                if each["stops_line"]
                else f"needed in about {_span(each['dry_in_s'])}"
            )
            lines += [
                f"{each['id']}  (for {_span(each['age_s'])}, {need})",
                "  Put {quantity} of {sku} from {source} into {location}.".format(**each),
                f"    {each['command']}",
                "",
            ]
        remote.show({"restocks": restocks}, lines[:-1] or ["No restock is open."])


def show_journal(limit: int, url: str, as_json: bool) -> None:
    with Remote(url, as_json) as remote:
        found = remote.ask(f"journal?limit={limit}", "events")
        lines = [f"{event['time']}  {event['detail']}" for event in reversed(found["events"])]
        remote.show(found, lines or ["No operator has done anything lately."])


def _explained(item: dict[str, Any]) -> list[str]:
    state, wait = item["state"], item["waits_for"]
    if item["kind"] == "load":
        state = state if state in ("announced", "missing") else f"at {state}"
    else:
        state = state.replace("_", " ") + (f" ({item['reason']})" if item["reason"] else "")
    heading = f"{item['kind'].capitalize()} {item['id']}: {state}."
    if wait is None:
        return [f"{heading} It waits for nothing."]
    return [heading, f"  {wait['reason']}: {wait['detail']}"]


def _span(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
