"""The one step from bytes to text that every reader shares."""

import codecs
import gzip
import sys
from pathlib import Path


def decode(data: bytes) -> str:
    if data.startswith(b"\x1f\x8b"):
        data = gzip.decompress(data)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path) -> str:
    """The text of a file, with `\\n` for every line ending. `-` is standard input."""
    return decode(sys.stdin.buffer.read() if str(path) == "-" else path.read_bytes())
