"""`wcs backup`, `wcs restore` and `wcs export`: look after a store."""
