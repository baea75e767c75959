"""Seeded trials: the real controller, store and plant, under every fault, in virtual time."""
