"""A file's bytes, out of any compression or archive, within the limit on size."""

import bz2
import gzip
import io
import lzma
import re
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from ...framework import CritnodeError

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

Members = dict[str, Callable[[], bytes]]  # by path; each is unpacked when it is called

_CHUNK = 2**20
_MOST_KEPT_ON_TRUST = 2**27  # more is measured before it is kept, so that a bomb fills no memory
_MOST_LAYERS = 4
_COMPRESSIONS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"\x28\xb5\x2f\xfd": zstd.open,
}
_PACKED_SUFFIX = re.compile(r"\.(gz|gzip|bz2|xz|zst)$", re.IGNORECASE)
_NOT_THE_GRAPH = re.compile(r"(^|/)(readme|licen[cs]e|meta\.|ent\.|\.[^/])", re.IGNORECASE)
_OF_WORKBOOKS = {"[Content_Types].xml", "mimetype"}
_DAMAGE = (
    EOFError, OSError, RuntimeError, ValueError, lzma.LZMAError, tarfile.TarError,
    zipfile.BadZipFile, zlib.error, zstd.ZstdError,
)  # fmt: skip


def read_within(stream: Any, max_bytes: int) -> bytes:
    """All of a stream that can be read only once."""
    kept = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        kept.write(chunk)
        check_size(kept.tell(), max_bytes)
    return kept.getvalue()


def check_size(size: int, max_bytes: int) -> None:
    if size > max_bytes:
        raise CritnodeError(
            f"holds more than the limit of {max_bytes:,} bytes; raise it with --max-bytes"
        )


def unpacked(data: bytes, name: str, max_bytes: int) -> tuple[bytes, str, Members]:
    """The innermost file's bytes and name, or the files of an archive. A workbook stays whole."""
    with _unpacking():
        for _ in range(_MOST_LAYERS + 1):
            if opener := next((o for m, o in _COMPRESSIONS.items() if re.match(m, data)), None):
                data = _measured(partial(_opened, opener, data), max_bytes)
                name = _PACKED_SUFFIX.sub("", name)
                continue
            if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
                members = _in_tar(data, max_bytes)
            elif is_zip(data):
                archive = zipfile.ZipFile(io.BytesIO(data))
                if not _OF_WORKBOOKS.isdisjoint(archive.namelist()):
                    check_size(sum(member.file_size for member in archive.infolist()), max_bytes)
                    return data, name, {}
                members = _in_zip(archive, max_bytes)
            else:
                return data, name, {}
            members = {path: m for path, m in members.items() if not _NOT_THE_GRAPH.search(path)}
            if not members:
                raise CritnodeError("is an archive that holds no data")
            if len(members) > 1:
                return b"", "", members
            [(name, member)] = members.items()
            data = member()
    raise CritnodeError(f"is packed more than {_MOST_LAYERS} times over")


def in_folder(folder: Path, max_bytes: int) -> Members:
    files = (path for path in sorted(folder.iterdir()) if path.is_file())
    kept = (path for path in files if not _NOT_THE_GRAPH.search(path.name))
    return {path.name: partial(file_within, path, max_bytes) for path in kept}


def file_within(path: Path, max_bytes: int) -> bytes:
    check_size(path.stat().st_size, max_bytes)
    with path.open("rb") as stream:
        return read_within(stream, max_bytes)


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except CritnodeError:
        raise
    except _DAMAGE as error:
        raise CritnodeError(f"cannot be unpacked, as it is cut short or damaged: {error}") from None


def _opened(opener: Callable[[Any], Any], data: bytes) -> Any:
    return opener(io.BytesIO(data))


def _measured(open_stream: Callable[[], Any], max_bytes: int) -> bytes:
    chunks, size = [], 0
    with open_stream() as stream:
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            check_size(size, max_bytes)
            if size <= _MOST_KEPT_ON_TRUST:
                chunks.append(chunk)
    if size <= _MOST_KEPT_ON_TRUST:
        return b"".join(chunks)
    chunks.clear()
    with open_stream() as stream:
        return read_within(stream, max_bytes)


def _in_zip(archive: zipfile.ZipFile, max_bytes: int) -> Members:
    files = (member for member in archive.infolist() if not member.filename.endswith("/"))
    return {
        file.filename: partial(_member, partial(archive.open, file), file.file_size, max_bytes)
        for file in files
    }


def _in_tar(data: bytes, max_bytes: int) -> Members:
    archive = tarfile.TarFile(fileobj=io.BytesIO(data))
    return {
        file.name: partial(_member, partial(archive.extractfile, file), file.size, max_bytes)
        for file in archive
        if file.isfile()
    }


def _member(open_stream: Callable[[], Any], declared: int, max_bytes: int) -> bytes:
    check_size(declared, max_bytes)
    with _unpacking():
        return _measured(open_stream, max_bytes)
