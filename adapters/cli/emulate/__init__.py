"""`wcs emulate`: a site's devices, as a process of their own."""
