"""`wcs init`: a commented site to start from, and the example files that the manual names."""

import shlex
from pathlib import Path

from adapters.cli.endings import Mistake
from adapters.cli.site.naming import site_name_for

_IN_WHEEL = Path(__file__).parents[1] / "config"
_IN_CHECKOUT = Path(__file__).parents[3] / "config"
_STARTER = "starter.toml"


def init(file: Path, examples: bool = False) -> None:
    shipped = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT
    if file.suffix.lower() != ".toml":
        raise Mistake(f"{file}: a site file's name ends in .toml. Give one like north.toml.")
    name = site_name_for(file)
    site = (shipped / _STARTER).read_bytes().replace(b'"starter"', f'"{name}"'.encode())
    if _write_new(file, site):
        print(f"Wrote {file}, a site named {name}.")
    elif examples:
        print(f"Kept {file} as it is.")
    else:
        raise Mistake(f"{file} exists already. Give another name, or move it away.")
    if examples:
        _copy_examples(shipped, file.parent / "config")
    path = shlex.quote(str(file))
    print(
        "Next, put in your own racks and drives, and:\n"
        f"  wcs check {path}          # is it valid?\n"
        f"  wcs demo --site {path}    # watch it run\n"
        f"  wcs plan aisle {path}     # how many totes an hour?"
    )


def _copy_examples(shipped: Path, folder: Path) -> None:
    sources = [path for path in shipped.rglob("*") if path.is_file() and path.name != _STARTER]
    new = sum(_write_new(folder / path.relative_to(shipped), path.read_bytes()) for path in sources)
    kept = f", and kept {len(sources) - new} that were there" if new < len(sources) else ""
    print(f"Wrote {new} example files in {folder}{kept}.")


def _write_new(path: Path, content: bytes) -> bool:
    """False if something of that name is there."""
    try:
        if path.is_symlink() or path.exists():
            return False
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            file.write(content)
    except OSError as error:
        cause = f"{error.filename or path}: {error.strerror}"
        raise Mistake(f"Cannot write {path} ({cause}). Give another place.") from None
    return True
