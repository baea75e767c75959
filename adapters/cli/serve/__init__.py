"""`wcs serve`: the live controller, wired to its store, broker and web server."""
