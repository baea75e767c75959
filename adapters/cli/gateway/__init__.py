"""`wcs gateway`: the bridge between a site's device topics and its PLCs."""
