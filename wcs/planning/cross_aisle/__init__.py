"""Sizing of a cross-aisle block, after Yang, Wu and Huo."""
