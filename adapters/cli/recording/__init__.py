"""`wcs record` and `wcs replay`: save a shift, and simulate it again."""
