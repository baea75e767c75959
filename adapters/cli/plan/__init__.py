"""`wcs plan`: a folder for each question that a designer asks."""
