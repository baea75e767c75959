"""A crane aisle."""
