"""Which errors end a command with a plain message, and with what exit status."""

from adapters.files.errors import FileError

FAILED = 1
MISTAKE = 2


class Mistake(Exception):
    """Something that the user can mend. The message gives the cure."""


class Failure(Exception):
    """The command was rightly given, and could not finish."""


def exit_status(error: Exception) -> int | None:
    """None for a bug, whose traceback is wanted."""
    if isinstance(error, Mistake | FileError):
        return MISTAKE
    if isinstance(error, Failure):
        return FAILED
    # Only now, as these take long to import.
    from wcs.service.recovery import Broken  # its tracebacks are in the log already
    from wcs.service.store import StoreError, Superseded

    if isinstance(error, StoreError):
        return MISTAKE
    return FAILED if isinstance(error, Broken | Superseded) else None
