"""Decisions as pure functions: where to store, what next, which tour, which tier."""
