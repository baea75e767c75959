"""A cross-aisle block."""
