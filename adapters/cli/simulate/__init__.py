"""`wcs simulate`: the controller and the plant on a virtual clock."""
