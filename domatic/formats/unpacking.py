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

ZIP = rb"PK\x03\x04"

_CHUNK = 2**20
# UTF-32 comes first, since its little-endian mark starts like that of UTF-16.
_WIDE_ENCODINGS = (
    (rb"\xff\xfe\0\0|\0\0\xfe\xff", "utf-32"),
    (rb"\xff\xfe|\xfe\xff", "utf-16"),
    (rb"[^\0]\0[^\0]\0", "utf-16-le"),
    (rb"\0[^\0]\0[^\0]", "utf-16-be"),
)
_NOT_TEXT = (
    (ZIP, "a zip archive or a workbook; unpack it, or save the sheet as CSV"),
    (rb"\xd0\xcf\x11\xe0", "an .xls workbook, or one with a password; save the sheet as CSV"),
    (rb"BZh\d1AY&SY", "packed with bzip2; unpack it first"),
    (rb"\xfd7zXZ", "packed with xz; unpack it first"),
    (rb"\x28\xb5\x2f\xfd", "packed with zstd; unpack it first"),
    (rb"\x1f\x8b", "packed twice; unpack it first"),
    (rb"(?s).{257}ustar[\0 ][0 ][0\0]", "a tar archive; unpack it first"),
    (rb"7z\xbc\xaf", "a 7z archive; unpack it first"),
    (rb"PAR1[\0-\x08\x15\x19]", "a Parquet file; export it as CSV"),
    (rb"ARROW1\0|FEA1\0", "an Arrow or Feather file; export it as CSV"),
    (rb"SQLite format 3\0", "an SQLite database; export the table as CSV"),
    (rb"\x89HDF", "an HDF5 file; export it as CSV"),
    (rb"\x93NUMPY", "a NumPy .npy array; write it with numpy.savetxt"),
    (rb"\x80[\2-\5]", "a Python pickle; export it as CSV"),
    (rb"(RD[AX][23]\n)?X\n\0\0", "R data (RDS or RData); write it with write.csv"),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB .mat file; export it as CSV"),
    (rb"%PDF-\d", "a PDF document"),
    (rb"\x89PNG|\xff\xd8\xff", "a PNG or JPEG picture"),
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


def opened(stream: io.BufferedIOBase, size: int) -> tuple[bytes, Iterator[bytes]]:
    """The start of what the stream holds, and all of it as it arrives, without any gzip.

    `size` is the stream's length if that is known, or else 0.
    """
    start, chunks = _peek(_chunks(stream))
    if start.startswith(b"\x1f\x8b"):
        if size > limits.MAX_BYTES:
            raise too_large("the packed file")
        start, chunks = _peek(_unpacked(b"".join(within_limit(chunks, "the packed file"))))
    return start, chunks


def plain_chunks(start: bytes, chunks: Iterator[bytes]) -> Iterator[bytes]:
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
