"""The one error that reading or writing a user's file raises."""


class FileError(Exception):
    """A user's mistake. Its message names the file, the place in it and the cure."""


def quoted(value: object) -> str:
    """A value from a file, short enough for a message and with no control characters."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:56]}...{text[-1]}"
