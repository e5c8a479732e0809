"""Text as people save it, brought to one form: composed UTF-8 with LF line ends."""

import codecs
import re
import unicodedata
from collections.abc import Callable

from ...framework import CritnodeError

_MARKS = {  # UTF-32 first, as its little-endian mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")
_END_OF_EPANET = re.compile(rb"(?im)^[ \t]*\[END\]")
_FENCED = re.compile(rb"(\s*)```[\w-]*[ \t]*(\n.*\n)```\s*", re.DOTALL)
_BINARY = {
    b"\xd0\xcf\x11\xe0": "an Excel workbook, not text",
    b"\x28\xb5\x2f\xfd": "packed with zstd; unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    b"%PDF-": "a PDF document, not a graph",
}
_STRAY_BYTES = "critnode-cp1252"


def as_utf8(data: bytes, encoding: str | None, note: Callable[[str], None]) -> bytes:
    """`data` in the one form. Plain ASCII comes back as the same object, so costs no memory."""
    for magic, kind in _BINARY.items():
        if data.startswith(magic):
            raise CritnodeError(f"is {kind}")
    encoding = encoding or _wide_encoding(data)
    if encoding or not data.isascii():
        text = _decoded(data, encoding) if encoding else _guessed(data, note)
        data = unicodedata.normalize("NFC", text.replace("\ufeff", "")).encode(errors="replace")
    if b"\r" in data:
        # CR CR LF is what a program writes on Windows when it translates line ends twice.
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if (place := data.find(b"\0")) >= 0 and _END_OF_EPANET.search(data, 0, place):
        data = data[:place]  # EPANET stops there, so some of its files are padded
    elif place >= 0:
        line = data.count(b"\n", 0, place) + 1
        raise CritnodeError(f"has a NUL byte on line {line}, so it is damaged or is not text")
    if fenced := _FENCED.fullmatch(data):
        data = fenced[1] + fenced[2]
    return data.removesuffix(b"\x1a")  # the end-of-file mark of DOS


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by the zero bytes of its ASCII characters."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(1, min(len(data), 2000) // 10, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode(encoding, "ignore")
        line = len(re.findall(r"\r\n?|\n", before)) + 1
        raise CritnodeError(
            f"is not {encoding} on line {line}; it is damaged, or needs another --encoding"
        ) from None


def _guessed(data: bytes, note: Callable[[str], None]) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        pass
    if declared := _DECLARATION.match(data):
        try:
            return data.decode(declared[1].decode())
        except (LookupError, UnicodeError):
            pass
    note("the text is not UTF-8 and was read as cp1252; if names look wrong, give --encoding")
    return data.decode(errors=_STRAY_BYTES)


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    """Read one byte at a time, so that a file edited in two encodings keeps both."""
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(_STRAY_BYTES, _as_cp1252)
