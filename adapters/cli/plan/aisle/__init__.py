"""`wcs plan aisle`: what shuttle aisles can do."""
