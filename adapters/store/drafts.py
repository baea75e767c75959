"""Files that appear whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wcs.service.store import StoreError


@contextmanager
def drafting(path: Path) -> Iterator[Path]:
    """Yields an empty file, which takes the place of `path` if the block succeeds."""
    try:
        if path.exists() and not path.is_file():
            raise StoreError(f"{path} is not a plain file: name one.")
        target = path.resolve()
        draft = target.with_name(f".wcs-{secrets.token_hex(6)}.draft")
        draft.touch(exist_ok=False)
        try:
            yield draft
            _sync(draft, os.O_RDWR)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise StoreError(f"{path} cannot be written ({error.strerror}): name another.") from None
    with suppress(OSError):  # not every system can open a folder
        _sync(target.parent, os.O_RDONLY)


def _sync(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
