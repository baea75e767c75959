"""`wcs send`: play the WMS from a file."""
