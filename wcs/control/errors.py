"""The ways in which the controller says no, or not yet."""

from typing import NamedTuple


class Wait(NamedTuple):
    """What a task, an order or a load is waiting for."""

    reason: str
    detail: str


class Refusal(Exception):
    """A request that cannot be met. Nothing has been changed."""

    def __init__(self, reason: str, detail: str) -> None:
        super().__init__(detail)
        self.reason, self.detail = reason, detail


class NotKnownYet(Refusal):
    """The request names something that a message still on its way may bring."""

    def __init__(self, reason: str, detail: str, awaits: tuple[str, str]) -> None:
        super().__init__(reason, detail)
        self.awaits = awaits  # "load", "sku", "task" or "order", and which


class SiteMismatch(Exception):
    """The stored records do not fit the site file."""
