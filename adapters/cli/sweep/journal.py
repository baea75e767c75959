"""Finished runs, a line each, so that an interrupted sweep goes on where it was."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from adapters.cli.endings import Mistake
from device_emulators.steady_run import Measured

_LINE = TypeAdapter(tuple[str, Measured])


class Journal:
    """A run's key stands for all its inputs, so those of other sweeps are never taken."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.finished: dict[str, Measured] = {}
        with self._plain_errors(), path.open("a+b") as file:
            file.seek(0)
            line = b"\n"
            for line in file:
                with suppress(ValidationError):  # torn by a crash, so it is run again
                    self.finished.update([_LINE.validate_json(line)])
            if not line.endswith(b"\n"):
                file.write(b"\n")

    def add(self, key: str, measured: Measured) -> None:
        with self._plain_errors(), self._path.open("ab") as file:
            file.write(_LINE.dump_json((key, measured)) + b"\n")
        self.finished[key] = measured

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise Mistake(f"{self._path}: {error.strerror}. Give --csv another place.") from None
