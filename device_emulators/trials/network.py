"""Virtual time, and a broker that loses, repeats, delays and reorders messages."""

from random import Random

from device_emulators.agenda import Action, Agenda


class Network(Agenda):
    def __init__(self, rng: Random, speed: float) -> None:
        super().__init__(0.0)
        self.rng = rng
        self.speed = speed
        self.up = True
        self.loss = rng.choice([0.0, 0.02, 0.15])
        self.lateness = rng.choice([0.0, 0.05, 0.2])  # the share of messages delayed, or repeated

    def after(self, delay_s: float, action: Action) -> None:
        self.at(self.now_s + max(delay_s, 0.0), action)

    def run_due(self) -> None:
        self.run_until(self.now_s)

    def at_most_once(self, deliver: Action) -> None:
        """The device link. In spite of the name, a gateway may repeat a message."""
        if self.up and self.rng.random() >= self.loss:
            self.at_least_once(deliver)

    def at_least_once(self, deliver: Action) -> None:
        """Up to three seconds of the wall clock late."""
        rng = self.rng
        if rng.random() >= self.lateness:
            self.after(0.0, deliver)
            return
        for _ in range(rng.choice([1, 1, 2])):
            self.after(3 * self.speed * rng.random() ** 2, deliver)

    def calm(self) -> None:
        self.loss = self.lateness = 0.0
