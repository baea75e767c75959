"""How often Python looks for garbage while it simulates."""

import gc


def collect_seldom() -> None:
    """Nearly all that a simulation makes, imports too, lives long or is freed by its count."""
    gc.set_threshold(200_000, 50, 100)
