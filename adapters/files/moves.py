"""The move log: one JSON line for each step that the plant has made."""

from json.encoder import encode_basestring as _string
from pathlib import Path
from typing import Self

from adapters.files.errors import unwritable
from device_emulators.moves import Move


class MoveLog:
    """Call it with each move. With `flush`, the line is in the file when the call returns."""

    def __init__(self, path: Path, *, flush: bool, append: bool = False) -> None:
        self._path = path
        try:
            self._file = path.open(
                "a" if append else "w", 1 if flush else 1 << 16, "utf-8", newline="\n"
            )
        except OSError as error:
            raise unwritable(self._path, error) from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __call__(self, move: Move) -> None:
        # Put together by hand, which is several times faster than encoding a dict.
        taken = ""
        if move.quantity is not None:
            taken = (
                f',"sku":{_or_null(move.sku)},"order":{_or_null(move.order)}'
                f',"quantity":{move.quantity}'
            )
        if move.into is not None:
            taken += f',"into":{_string(move.into)}'
        try:
            self._file.write(
                f'{{"device":{_string(move.device)},"op":"{move.op}"'
                f',"location":{_string(move.location)},"load":{_or_null(move.load)}'
                f',"start":{move.start:.3f},"end":{move.end:.3f}{taken}}}\n'
            )
        except OSError as error:
            raise unwritable(self._path, error) from None

    def close(self) -> None:
        try:
            self._file.close()
        except OSError as error:
            raise unwritable(self._path, error) from None


def _or_null(text: str | None) -> str:
    return "null" if text is None else _string(text)
