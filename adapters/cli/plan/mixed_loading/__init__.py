"""`wcs plan mixed-loading`: storage policies for shared pallets."""
