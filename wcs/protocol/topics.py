"""The MQTT topics of one site."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Topics:
    site: str

    def _under(self, rest: str) -> str:
        return f"wcs/v1/{self.site}/{rest}"

    @property
    def tasks(self) -> str:
        return self._under("tasks")

    @property
    def orders(self) -> str:
        return self._under("orders")

    @property
    def events(self) -> str:
        return self._under("events")

    @property
    def status(self) -> str:
        return self._under("status")

    def command(self, device: str) -> str:
        return self._under(f"devices/{device}/command")

    def state(self, device: str) -> str:
        return self._under(f"devices/{device}/state")


def device_of(topic: str) -> str:
    """The device in a command or state topic."""
    return topic.rsplit("/", 2)[1]
