"""From a stream to chunks of bytes in which ASCII is ASCII and every line ends with a line feed."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from domatic.formats import limits
from domatic.formats.faults import Fault

_CHUNK = 2**20
# UTF-32 comes first, since its little-endian mark starts like that of UTF-16.
_WIDE_ENCODINGS = (
    (rb"\xff\xfe\0\0|\0\0\xfe\xff", "utf-32"),
    (rb"\xff\xfe|\xfe\xff", "utf-16"),
    (rb"[^\0]\0[^\0]\0", "utf-16-le"),
    (rb"\0[^\0]\0[^\0]", "utf-16-be"),
)
_NOT_TEXT = (
    (rb"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"),
    (rb"\xd0\xcf\x11\xe0", "a workbook; save the sheet as CSV"),
    (rb"BZh\d1AY&SY", "packed with bzip2; unpack it first"),
    (rb"\xfd7zXZ", "packed with xz; unpack it first"),
    (rb"\x28\xb5\x2f\xfd", "packed with zstd; unpack it first"),
    (rb"\x1f\x8b", "packed twice; unpack it first"),
    (rb"(?s).{257}ustar[\0 ][0 ][0\0]", "a tar archive; unpack it first"),
)


def too_large(what: str = "the text") -> Fault:
    return Fault(f"{what} is past the limit of {limits.MAX_BYTES // 2**20} MiB")


def too_long(limit: int, line: int) -> Fault:
    return Fault(f"the line is past the limit of {limit // 2**20} MiB", line)


def within_limit(chunks: Iterable[bytes], what: str = "the text") -> Iterator[bytes]:
    size = 0
    for chunk in chunks:
        size += len(chunk)
        if size > limits.MAX_BYTES:
            raise too_large(what)
        yield chunk


def plain_chunks(stream: io.BufferedIOBase, size: int) -> Iterator[bytes]:
    """What the stream holds, as it arrives. `size` is its length if that is known, or else 0."""
    start, chunks = _peek(_chunks(stream))
    if start.startswith(b"\x1f\x8b"):
        if size > limits.MAX_BYTES:
            raise too_large("the packed file")
        start, chunks = _peek(_unpacked(b"".join(within_limit(chunks, "the packed file"))))
    for signature, what in _NOT_TEXT:
        if re.match(signature, start):
            raise Fault(f"this is not text: it is {what}")
    for signature, encoding in _WIDE_ENCODINGS:
        if re.match(signature, start):
            chunks = _as_utf8(chunks, encoding)
            break
    yield from _checked(_with_line_feeds(chunks))


def _chunks(stream: io.BufferedIOBase) -> Iterator[bytes]:
    # read1 hands over what a pipe holds now, so a graph is solved before the next is written.
    return iter(lambda: stream.read1(_CHUNK), b"")


def _peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Enough of the start to show a signature, and all the chunks again."""
    start = b""
    for chunk in chunks:
        start += chunk
        if len(start) >= 4 or start.endswith(b"\n"):
            break
    return start, chain([start], chunks)


def _unpacked(packed: bytes) -> Iterator[bytes]:
    """A first pass keeps nothing, so a bomb or a damaged file is refused before any is used."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(packed)) as stream:
            for _ in within_limit(_chunks(stream), "the unpacked size"):
                pass
            stream.seek(0)
            yield from _chunks(stream)
    except EOFError:
        raise Fault("the gzip data is cut short") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise Fault(f"the gzip data is damaged: {error}") from None


def _as_utf8(chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    line = 1
    try:
        for text in codecs.iterdecode(chunks, encoding):
            line += text.count("\n")
            yield text.encode()
    except UnicodeError:
        raise Fault(f"the {encoding.upper()} text is damaged or cut short", line) from None


def _with_line_feeds(chunks: Iterator[bytes]) -> Iterator[bytes]:
    after_return = False
    for chunk in chunks:
        rest = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        yield rest.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in rest else rest


def _checked(chunks: Iterator[bytes]) -> Iterator[bytes]:
    line, length = 1, 0
    for chunk in chunks:
        if b"\0" in chunk:
            line += chunk.count(b"\n", 0, chunk.index(b"\0"))
            raise Fault("this is not text: it holds a NUL byte", line)
        first_end = chunk.find(b"\n")
        length += len(chunk) if first_end < 0 else first_end
        if length > limits.MAX_GRAPH_LINE:
            raise too_long(limits.MAX_GRAPH_LINE, line)
        if first_end >= 0:
            line += int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord("\n")))
            length = len(chunk) - chunk.rindex(b"\n") - 1
        yield chunk
