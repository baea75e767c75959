"""Map files for the PLC gateway. Their model belongs to the PLC adapter, and is passed in."""

from pathlib import Path

from pydantic_core import ErrorDetails

from adapters.files.errors import FileError
from adapters.files.reading import NO_FLAGS, Reading
from adapters.files.sites import load_site, shipped_sites
from adapters.files.toml_file import Model, read_toml
from wcs.site.site import Site


def read_map(path: Path, model: type[Model], reading: Reading = NO_FLAGS) -> Model:
    return read_toml(path, model, _plainly, reading.of("map"))


def site_of_map(path: Path, site: str, reading: Reading = NO_FLAGS) -> Site:
    """A site file's path is taken from the map's folder."""
    try:
        beside = path.parent / site
        is_file = site not in shipped_sites() and (beside.is_file() or beside.suffix)
        return load_site(str(beside.absolute()) if is_file else site, None, reading)
    except (FileError, OSError, ValueError) as error:
        raise FileError(f"{path}, site: {error}") from None


def _plainly(cause: ErrorDetails) -> ErrorDetails:
    steps = cause["loc"]
    if cause["type"].startswith("union_tag_"):
        cause["msg"] = 'set protocol to "modbus", "s7" or "opcua"'
    elif steps[:1] == ("endpoints",) and len(steps) > 2:
        cause["loc"] = (*steps[:2], *steps[3:])  # without the protocol, which is no key
    elif cause["type"] == "too_short":
        cause["msg"] = "is empty; add at least one"
    return cause
