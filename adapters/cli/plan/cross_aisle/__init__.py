"""`wcs plan cross-aisle`: the cheapest cross-aisle block."""
