"""Writing and reading recordings, plain or gzip, whole or cut off."""

import gzip
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import TextIOWrapper
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, ValidationError
from pydantic_core import from_json

from adapters.files.errors import FileError, unwritable
from adapters.files.recording_lines import FORMAT, VERSION, Entry, Header, Mark, Message, Opening
from wcs.protocol.work import explain

_MAX_HEADER_CHARS = 200_000_000  # it holds the catalogue
_KINDS: dict[str, type[Entry]] = {"message": Message, "opening": Opening}
_KINDS |= dict.fromkeys(("disconnected", "reconnected", "end"), Mark)


class RecordingWriter:
    """What has been flushed can be read, however the process ends. `add` never fails."""

    def __init__(self, path: Path, header: Header) -> None:
        self._path = path
        self._waiting: list[BaseModel] = [header]
        try:
            self._file = path.open("xb", buffering=0)
        except FileExistsError:
            raise FileError(f"{path}: exists already. Give another name, or remove it.") from None
        except OSError as error:
            raise unwritable(self._path, error) from None
        self._packer = zlib.compressobj(wbits=31) if path.suffix.lower() == ".gz" else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._file:
            self._write(zlib.Z_FINISH)

    def add(self, entry: Entry) -> None:
        self._waiting.append(entry)

    def flush(self) -> None:
        if self._waiting:
            self._write(zlib.Z_SYNC_FLUSH)

    def _write(self, mode: int) -> None:
        entries, self._waiting = self._waiting, []
        data = "".join(f"{each.model_dump_json(exclude_none=True)}\n" for each in entries).encode()
        if self._packer:
            data = self._packer.compress(data) + self._packer.flush(mode)
        try:
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            raise unwritable(self._path, error) from None


def read_header(path: Path) -> Header:
    with _opened(path) as file:
        try:
            lines = iter(lambda: file.readline(_MAX_HEADER_CHARS), "")
            fields = _parsed(next(filter(str.strip, lines), ""))
        except (ValueError, EOFError, zlib.error):
            fields = None
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        cure = "Give a file as wcs record wrote it, in UTF-8. Task files go to wcs simulate."
        raise FileError(f"{path}, line 1: not a recording's header. {cure}")
    if fields.get("version") != VERSION:
        raise FileError(f"{path}: this wcs reads recordings of version {VERSION} only. Upgrade it.")
    try:
        return Header.model_validate(fields)
    except ValidationError as error:
        raise FileError(f"{path}, line 1: {explain(error)} Correct the header.") from None


def read_entries(path: Path) -> Iterator[Entry]:
    """One at a time, up to the cut if there is one. Only a whole file ends with the mark `end`."""
    with _opened(path) as file:
        lines = ((n, line) for n, line in enumerate(_up_to_the_cut(file), 1) if line.strip())
        next(lines, None)
        for n, line in lines:
            try:
                if entry := _entry(line):
                    yield entry
            except ValueError as error:
                if next(lines, None) is None:
                    return
                cause = explain(error) if isinstance(error, ValidationError) else f"{error}."
                raise FileError(f"{path}, line {n}: {cause} Correct or remove the line.") from None


def _entry(line: str) -> Entry | None:
    if not isinstance(fields := _parsed(line), dict):
        raise ValueError("not a JSON object")
    if fields.get("format") == FORMAT:
        raise ValueError("a second recording begins here, and only one can be replayed")
    kind = _KINDS.get(str(fields.get("kind")))
    return kind.model_validate(fields) if kind else None


def _parsed(line: str) -> Any:
    try:
        return from_json(line.encode())
    except UnicodeEncodeError:
        raise ValueError("not UTF-8 text") from None


def _up_to_the_cut(file: TextIOWrapper) -> Iterator[str]:
    try:
        yield from file
    except (EOFError, zlib.error):
        return


@contextmanager
def _opened(path: Path) -> Iterator[TextIOWrapper]:
    try:
        with path.open("rb") as raw:
            head = raw.peek(4)[:4]
            # Bad bytes are let through to their line, since a cut can fall inside a character.
            if head.startswith(b"\x1f\x8b"):
                yield TextIOWrapper(gzip.GzipFile(fileobj=raw), "utf-8", "surrogateescape")
            else:
                encoding = json.detect_encoding(head)
                errors = "surrogateescape" if encoding.startswith("utf-8") else "replace"
                yield TextIOWrapper(raw, encoding, errors)
    except OSError as error:
        cure = "Check the path and its permissions, or take another copy."
        raise FileError(f"{path}: cannot be read ({error.strerror or error}). {cure}") from None
