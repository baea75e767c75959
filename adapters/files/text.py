"""From a path to bytes, and from bytes in any usual encoding to text."""

import codecs
import logging
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from adapters.files.code_pages import likeliest
from adapters.files.errors import FileError, quoted
from adapters.files.reading import NO_FLAGS, Reading

MAX_FILE_BYTES = 500_000_000

_MARKS = (  # UTF-32 first, because its little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_FENCED = re.compile(r"\s*+(```.*+)\n")

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Text:
    name: str
    body: str  # every line ends in a line feed
    guesses: Sequence[str]  # the code page, if it had to be guessed, and any as likely
    cure: str

    def own_up(self, used: Iterable[str]) -> str | None:
        """Warns of a guessed code page, and gives it. Raises if another is as likely.

        Only what is `used` counts: a comment, or a column that nobody reads, may be garbled.
        """
        if not self.guesses or not (part := next((x for x in used if not x.isascii()), "")):
            return None
        page, *rivals = self.guesses
        if rivals:
            raw = part.encode(page, "replace")
            ways = (f"{quoted(raw.decode(each, 'replace'))} in {each}" for each in self.guesses)
            problem = f"its code page cannot be told: it has {' or '.join(ways)}"
            raise FileError(f"{self.name}: {problem}. {self.cure}")
        told = "%s is not UTF-8, and was read as %s, which gives %s. Is that wrong? %s"
        log.warning(told, self.name, page, quoted(part), self.cure)
        return page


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
    except ValueError:
        raise FileError(f"{quoted(str(path))}: no file can have this name. Check it.") from None


def is_encoding(name: str) -> bool:
    try:
        return b"aaaa".decode(name, "replace") != ""
    except (LookupError, ValueError):
        return False


def decode(data: bytes, name: str, reading: Reading = NO_FLAGS) -> Text:
    """An encoding that was named for every file leaves alone those in Unicode."""
    if reading.encoding and not is_encoding(reading.encoding):
        raise FileError(f"{name}: {reading.encoding!r} is no text encoding. Try utf-8 or cp1252.")
    flag = f", or name its encoding with {reading.flag('encoding')}" if reading.kind else ""
    cure, guesses = f"Save it as UTF-8{flag}.", []
    encoding = _marked(data) or reading.own_encoding
    if not encoding and b"\0" not in data and not _is_utf8(data):
        guesses = [] if reading.encoding or _mostly_utf8(data) else likeliest(data)
        encoding = guesses[0] if guesses else reading.encoding
    try:
        text = data.decode(encoding or _unmarked(data))
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise FileError(f"{name}, line {line}: not {encoding or 'Unicode'} text. {cure}") from None
    if "\0" in text:
        raise FileError(f"{name}: not a text file. Unpack it if it is compressed. {cure}")
    # Files that were joined have marks in the middle; old programs end theirs with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    return Text(name, _unfenced(text.replace("\r\n", "\n").replace("\r", "\n")), guesses, cure)


def _unfenced(text: str) -> str:
    """As copied from Markdown. Every line keeps its number."""
    if (fence := _FENCED.match(text)) and text.rstrip().endswith("\n```"):
        return text.rstrip().removesuffix("```").replace(fence[1], "", 1)
    return text


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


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
