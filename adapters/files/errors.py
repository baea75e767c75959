"""The one error that reading or writing a user's file raises."""


class FileError(Exception):
    """A user's mistake. Its message names the file, the place in it and the cure."""


def unwritable(path: object, error: OSError) -> FileError:
    cure = "Choose a file in a folder that exists, is yours and has room."
    return FileError(f"{path}: cannot be written ({error.strerror}). {cure}")


def quoted(value: object) -> str:
    """A value from a file, short enough for a message and with no control characters."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:56]}...{text[-1]}"
