"""`wcs plan replenishment`: what filling totes from pallets takes."""
