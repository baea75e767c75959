"""`wcs init` and `wcs check`: start a site file, and validate it."""
