import gzip
from datetime import UTC, datetime

import pytest

from adapters.files.errors import FileError
from adapters.files.recording import RecordingWriter, read_entries, read_header
from adapters.files.recording_lines import Header, Message

HEADER = Header(started=datetime(2026, 3, 2, tzinfo=UTC), speed=1, site={"name": "north"})
PAYLOADS = [b'{"id": "t1"}', b"\xff\xfe{", b"", "\ufeffé\u2028\r\n\0".encode()]


def written(path):
    """The file's size after each message."""
    sizes = []
    with RecordingWriter(path, HEADER) as writer:
        for n, payload in enumerate(PAYLOADS):
            writer.add(Message.of(n, "tasks", payload))
            writer.flush()
            sizes.append(path.stat().st_size)
    return sizes


def payloads(path):
    return [entry.payload for entry in read_entries(path)]


@pytest.mark.parametrize("name", ["a.jsonl", "a.jsonl.gz"])
def test_a_file_cut_anywhere_gives_all_that_was_flushed_as_it_came(tmp_path, name):
    sizes = written(path := tmp_path / name)
    whole = path.read_bytes()
    assert (gzip.decompress(whole) if name.endswith("gz") else whole).startswith(b'{"format"')
    for size in range(sizes[0], len(whole) + 1):
        path.write_bytes(whole[:size])
        found = payloads(path)
        assert read_header(path) == HEADER
        assert found == PAYLOADS[: len(found)]
        assert len(found) >= sum(flushed <= size for flushed in sizes)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_on_windows_reads_the_same(tmp_path, encoding):
    written(path := tmp_path / "a.jsonl")
    path.write_bytes(path.read_bytes().decode().replace("\n", "\r\n").encode(encoding))
    assert (read_header(path), payloads(path)) == (HEADER, PAYLOADS)


def test_an_existing_file_is_left_alone(tmp_path):
    written(path := tmp_path / "a.jsonl")
    with pytest.raises(FileError, match="exists already"):
        RecordingWriter(path, HEADER)
    assert payloads(path) == PAYLOADS


def test_unknown_lines_are_skipped_and_damaged_ones_named(tmp_path):
    written(path := tmp_path / "a.jsonl")
    header, rest = path.read_bytes().split(b"\n", 1)
    path.write_bytes(header + b'\n{"kind":"weather","at":0}\n' + rest)
    assert payloads(path) == PAYLOADS
    path.write_bytes(header + b'\n{"kind":\n' + rest)
    with pytest.raises(FileError, match="line 2"):
        payloads(path)
    path.write_bytes(header + b"\n" + rest.replace(b"t1", b"t\xe9"))
    with pytest.raises(FileError, match="line 2: not UTF-8"):
        payloads(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not a recording"),
        ('{"id":"t1"}', "wcs simulate"),
        ('{"format":"wcs-recording","version":2}', "Upgrade"),
    ],
)
def test_another_file_is_refused_with_the_cure(tmp_path, text, message):
    (path := tmp_path / "a.jsonl").write_text(text)
    with pytest.raises(FileError, match=message):
        read_header(path)
