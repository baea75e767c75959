"""`wcs demo`: a whole warehouse, live in one command."""
