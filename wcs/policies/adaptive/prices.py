"""The few numbers that are not derived from a site. All are ratios, so they suit any rack."""

from dataclasses import dataclass


@dataclass(slots=True)
class Prices:
    # Slots
    density: float = 0.9
    rent: float = 0.93
    bury: float = 1.3
    # Sequencing
    window: int = 6
    store_weight: float = 0.2
    backlog_weight: float = 0.05
    patience: float = 3.0
    future: float = 1.0
    park: float = 0.0
    # Storage tier
    unmatched: float = 0.1
    wanted: float = 0.0
    queued: float = 0.02
    away: float = 0.0
    unstaffed: float = 0.15
    balance: float = 3.0
    lift: float = 1.0
    skew: float = 0.8
    # Tours
    tour_waste: float = 3.0
    tour_full: float = 1.0
    # Transfers
    transfer_age: float = 3.0
    transfer_store: float = 0.3
    transfer_ride: float = 0.1
    leave: float = 1.0
    overdue: float = 12.0
    changing: int = 3


PRICES = Prices()
