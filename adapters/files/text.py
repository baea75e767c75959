"""From a path to bytes, and from bytes in any usual encoding to text."""

import codecs
import logging
import re
from pathlib import Path

from adapters.files.errors import FileError

MAX_FILE_BYTES = 500_000_000

_MARKS = (  # UTF-32 first, because its little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [f"cp{n}" for n in (*range(1250, 1259), 874, 932, 936, 949, 950)]
_SAMPLE_BYTES = 1_000_000
_FOREIGN_RUN = re.compile(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]")

log = logging.getLogger(__name__)


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise FileError(f"{path}: larger than the limit of {MAX_FILE_BYTES:,} bytes. Split it.")
        return path.read_bytes()
    except FileNotFoundError:
        raise FileError(f"{path}: there is no such file. Check the path.") from None
    except IsADirectoryError:
        raise FileError(f"{path}: this is a folder. Name a file in it.") from None
    except OSError as error:
        cure = "Check the path and its permissions, and close it in other programs."
        raise FileError(f"{path}: cannot be read ({error.strerror}). {cure}") from None


def decode(data: bytes, name: str) -> str:
    """The text, with every line ending in a line feed."""
    text, code_page = decode_guessing(data, name)
    if code_page:
        warn_of_guess(name, code_page)
    return text


def decode_guessing(
    data: bytes, name: str, encoding: str | None = None, flag: str | None = None
) -> tuple[str, str | None]:
    """Also gives the code page, if it had to guess one. `flag` is how a user names `encoding`."""
    cure, declared, code_page = _cure(flag), _marked(data) or encoding, None
    try:
        text = data.decode(declared or _unmarked(data))
    except UnicodeDecodeError as error:
        if declared or b"\0" in data or _mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            expected = declared or "Unicode"
            raise FileError(f"{name}, line {line}: not {expected} text. {cure}") from None
        code_page = _likeliest_code_page(data)
        text, _ = decode_guessing(data, name, code_page, flag)
    except (LookupError, ValueError):
        raise FileError(f"{name}: {encoding!r} is no text encoding. Try utf-8 or cp1252.") from None
    if "\0" in text:
        raise FileError(f"{name}: not a text file. Unpack it if it is compressed. {cure}")
    # Files that were joined have marks in the middle; old programs end theirs with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n"), code_page


def warn_of_guess(name: str, code_page: str, flag: str | None = None) -> None:
    log.warning(
        "%s is not UTF-8, and was read as %s. Is that wrong? %s", name, code_page, _cure(flag)
    )


def _cure(flag: str | None) -> str:
    return f"Save it as UTF-8, or name its encoding with {flag}." if flag else "Save it as UTF-8."


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _unmarked(data: bytes) -> str:
    """In UTF-16, every other byte of Latin text is zero."""
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) * 4 > len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _mostly_utf8(data: bytes) -> bool:
    """Such a file is damaged: reading it in a code page would garble its sound parts too."""
    text = data.decode(errors="replace")
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    return beyond_ascii >= 2 * text.count("\ufffd")


def _likeliest_code_page(data: bytes) -> str:
    # A few accents among Latin letters are too little for statistics, which then guess wildly.
    if not _FOREIGN_RUN.search(data):
        return "cp1252"
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    lines = [line for line in data.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:1000])[:_SAMPLE_BYTES]
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
