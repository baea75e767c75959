"""`python -m adapters.cli` is `wcs`."""

from adapters.cli.main import main

main()
