"""`wcs sweep`: simulate every combination of settings, strategies and rates."""
