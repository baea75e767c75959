"""`wcs plan design`: the cheapest shuttle aisles."""
