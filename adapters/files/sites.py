"""Site files, the user's own and the shipped ones."""

import re
from pathlib import Path

from adapters.files.catalogue import read_catalogue
from adapters.files.errors import FileError
from adapters.files.reading import NO_FLAGS, Reading
from adapters.files.toml_file import read_toml
from wcs.site.site import Site

_IN_WHEEL = Path(__file__).with_name("sites")
_IN_CHECKOUT = Path(__file__).parents[2] / "config" / "sites"


def shipped_sites() -> list[str]:
    return sorted(path.stem for path in _shipped_folder().glob("*.toml"))


def site_path(name_or_path: str) -> Path:
    """A shipped site's name means that site; `./demo` is the user's file of that name."""
    shipped = shipped_sites()
    if name_or_path in shipped:
        return _shipped_folder() / f"{name_or_path}.toml"
    if re.fullmatch(r"[\w-]{0,64}", name_or_path) and not Path(name_or_path).is_file():
        cure = f"Give the path of a site file, or one of {', '.join(shipped)}."
        raise FileError(f"{name_or_path!r}: there is no such site. {cure}")
    return Path(name_or_path)


def load_site(
    name_or_path: str, catalogue: Path | None = None, reading: Reading = NO_FLAGS
) -> Site:
    """`catalogue` is read in place of the file that the site names."""
    path = site_path(name_or_path)
    site = read_toml(path, Site, reading=reading.of("site"))
    if catalogue:
        return read_catalogue(catalogue, site, reading)
    if site.catalogue.file is None:
        return site
    try:
        return read_catalogue(path.parent / site.catalogue.file, site, reading)
    except FileError as error:
        raise FileError(f"{path}, catalogue.file: {error}") from None


def _shipped_folder() -> Path:
    return _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT
