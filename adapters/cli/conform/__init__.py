"""`wcs conform`: test one device against the contract."""
