"""Loads that reach a line by themselves: round the conveyor loop, or in from outside."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from device_emulators.agenda import Agenda
from device_emulators.floor import Floor, Load, Spot

if TYPE_CHECKING:
    from device_emulators.following.whereabouts import Whereabouts


@dataclass(slots=True, eq=False)
class Journey:
    transit: "Transit"
    load: Load
    line: Spot
    due_s: float
    retry_s: float  # until it comes by again, if the line is full

    def arrive(self) -> None:
        transit = self.transit
        if transit.whereabouts and self.line in transit.whereabouts.reported:
            transit.whereabouts.hand_over(self.load, self.line)
        elif self.line.has_room:
            del transit.journeys[self.load.id]
            transit.floor.put(self.load, self.line)
            self.line.changed()
        else:
            self.due_s += self.retry_s
            transit.agenda.at(self.due_s, self.arrive)


class Transit:
    __slots__ = ("agenda", "floor", "journeys", "whereabouts")

    def __init__(self, floor: Floor, agenda: Agenda) -> None:
        self.floor = floor
        self.agenda = agenda
        self.journeys: dict[str, Journey] = {}  # by load
        self.whereabouts: Whereabouts | None = None  # if some devices are real

    def start(self, load: Load, line: Spot, due_s: float, retry_s: float) -> None:
        if self.whereabouts:
            self.whereabouts.expect(load, line)
        journey = self.journeys[load.id] = Journey(self, load, line, due_s, retry_s)
        self.agenda.at(due_s, journey.arrive)

    def stop(self, load: str) -> Load | None:
        """Take a load off its journey, if it is on one."""
        journey = self.journeys.pop(load, None)
        if journey is None:
            return None
        self.agenda.cancel(journey.arrive)
        return journey.load
