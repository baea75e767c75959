"""The files that a command will write, checked before its work begins."""

import os
from collections.abc import Mapping
from pathlib import Path

from adapters.cli.endings import Mistake


def check_outputs(outputs: Mapping[str, Path | None], *inputs: Path | None) -> None:
    """So that no run is lost to a mistyped folder, and no file to a slip. `outputs` go by flag."""
    taken = {path: "an input" for path in inputs if path}
    for flag, path in outputs.items():
        if path is None:
            continue
        if not _is_writable(path):
            raise Mistake(f"{path} cannot be written. Give {flag} a file in a folder that exists.")
        for other, role in taken.items():
            if _is_same_file(path, other):
                raise Mistake(f"{path} is {role}, and would be lost. Give {flag} another file.")
        taken[path] = f"the file of {flag}"


def _is_writable(path: Path) -> bool:
    try:
        if path.exists():
            return not path.is_dir() and os.access(path, os.W_OK)
        return path.parent.is_dir() and os.access(path.parent, os.W_OK)
    except OSError:  # a name that is too long, or a folder that may not be entered
        return False


def _is_same_file(one: Path, other: Path) -> bool:
    """A device, such as /dev/null, may serve twice."""
    try:
        return one.samefile(other) and one.is_file()
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)
