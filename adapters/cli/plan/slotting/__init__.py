"""`wcs plan slotting`: which dispensers each SKU gets."""
