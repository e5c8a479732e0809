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
from collections.abc import Callable
from functools import partial
from pathlib import PurePosixPath
from typing import Any

from ...framework import CritnodeError

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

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


def unpacked(data: bytes, name: str, max_bytes: int) -> tuple[bytes, str]:
    """The innermost file's bytes and name. A workbook stays as it is."""
    try:
        for _ in range(_MOST_LAYERS + 1):
            if opener := next((o for m, o in _COMPRESSIONS.items() if re.match(m, data)), None):
                data = _measured(partial(_opened, opener, data), max_bytes)
                name = _PACKED_SUFFIX.sub("", name)
            elif data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
                data, name = _from_tar(data, max_bytes)
            elif is_zip(data):
                archive = zipfile.ZipFile(io.BytesIO(data))
                if "[Content_Types].xml" in archive.namelist():
                    check_size(sum(member.file_size for member in archive.infolist()), max_bytes)
                    return data, name
                name = _only([path for path in archive.namelist() if not path.endswith("/")])
                check_size(archive.getinfo(name).file_size, max_bytes)
                data = _measured(partial(archive.open, name), max_bytes)
            else:
                return data, name
    except CritnodeError:
        raise
    except _DAMAGE as error:
        raise CritnodeError(f"cannot be unpacked, as it is cut short or damaged: {error}") from None
    raise CritnodeError(f"is packed more than {_MOST_LAYERS} times over")


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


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


def _from_tar(data: bytes, max_bytes: int) -> tuple[bytes, str]:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        name = _only([member.name for member in archive if member.isfile()])
        check_size(archive.getmember(name).size, max_bytes)
        return read_within(archive.extractfile(name), max_bytes), name


def _only(paths: list[str]) -> str:
    if "mimetype" in paths:
        raise CritnodeError("is an OpenDocument file; save it as .xlsx or .csv")
    candidates = [path for path in paths if not _NOT_THE_GRAPH.search(path)]
    if len(candidates) != 1:
        names = ", ".join(PurePosixPath(path).name for path in candidates[:5]) or "no data"
        raise CritnodeError(f"is an archive that holds {names}; unpack it and name one file")
    return candidates[0]
