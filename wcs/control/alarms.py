"""Trouble that needs a person."""

from collections.abc import Callable, Container, Iterable

from wcs.control.records import Alarm, Record
from wcs.protocol.events import Event

# Every alarm, with the operators' verbs that cure it. Those with `acknowledge` end by it.
CURES: dict[str, tuple[str, ...]] = {
    "device_silent": ("take-out",),
    "device_manual": ("take-out",),
    "device_stopped": ("take-out",),
    "device_fault": ("retry", "done", "take-out"),
    "step_overdue": ("take-out",),
    "step_in_doubt": ("retry", "done"),
    "records_behind": ("correct", "resume"),
    "slot_suspect": ("put-back", "correct"),
    "load_missing": ("correct", "write-off"),
    "load_unreadable": ("take-out",),
    "load_rejected": ("acknowledge",),
    "no_room": ("put-back", "correct"),
    "no_empty_totes": ("correct", "cancel"),
    "restock_overdue": ("restocked",),
}


class Alarms(dict[str, Alarm]):
    def __init__(
        self,
        records: Iterable[Alarm],
        now_s: Callable[[], float],
        keep: Callable[[Record, bool], None],
        tell: Callable[[Event], None],
    ) -> None:
        super().__init__((alarm.id, alarm) for alarm in records)
        self._now_s, self._keep, self._tell = now_s, keep, tell

    def sound(
        self,
        code: str,
        subject: str,
        detail: str,
        *,
        device: str | None = None,
        load: str | None = None,
        location: str | None = None,
    ) -> None:
        """Raise an alarm, unless the same cause has raised it already."""
        name = f"{code}:{subject}"
        if name not in self:
            alarm = self[name] = Alarm(name, code, detail, self._now_s(), device, load, location)
            self._keep(alarm, True)
            self._tell(_event("alarm.raised", alarm))

    def end(self, code: str, subject: str) -> None:
        if self and (alarm := self.pop(f"{code}:{subject}", None)):
            self._keep(alarm, False)
            self._tell(_event("alarm.cleared", alarm))

    def end_for_gone(self, devices: Container[str]) -> None:
        """Those about a device that the site file has lost, as no verb can name it any more."""
        for alarm in list(self.values()):
            if (name := alarm.device) and name not in devices:
                self.end(alarm.code, name)  # which spares an alarm that it only witnessed


def _event(name: str, alarm: Alarm) -> Event:
    return Event(
        name,
        alarm.id,
        load=alarm.load,
        location=alarm.location,
        reason=alarm.code,
        detail=alarm.detail,
        device=alarm.device,
        cures=list(CURES[alarm.code]),
    )
