"""The one step from bytes to text that every reader shares.

A byte-order mark settles the encoding. Otherwise text is UTF-8 if it can be. If not, it is in the
code page that an XML declaration or DOMATIC_ENCODING names, or else in Windows-1252, with a note.
"""

import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import cast

from domatic.errors import InputError
from domatic.formats import limits
from domatic.formats.faults import Fault, located, shown, tell
from domatic.formats.unpacking import ZIP, opened, plain_chunks, too_large, too_long, within_limit

_BLOCK = 2**20
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{,100}?encoding\s*=\s*["'](?!utf)([\w.-]+)""", re.I)
# Python decodes a stray byte b as U+DC00 + b. Windows reads its five unassigned bytes as Latin-1.
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


class Source:
    """One input. Look at its `head`, then take either its `text` or its `arriving_lines`."""

    def __init__(self, name: str, stream: io.BufferedIOBase, size: int = 0) -> None:
        self.name = name
        self.format_given = False  # then a reader need not ask what an odd row means
        self._size = size
        self._stream = stream
        self._peeked: list[bytes] = []
        self._told: set[str] = set()

    def note(self, message: str, line: int | None = None, topic: str | None = None) -> None:
        """Tell the user, but only once on each topic: a stream may hold millions of graphs."""
        if (topic or message) not in self._told:
            self._told.add(topic or message)
            tell(located(self.name, message, line))

    @cached_property
    def _opened(self) -> tuple[bytes, Iterator[bytes]]:
        return opened(self._stream, self._size)

    @cached_property
    def _chunks(self) -> Iterator[bytes]:
        return plain_chunks(*self._opened)

    def zipped(self) -> bytes | None:
        """All the bytes if they are a zip archive, as a workbook is. Ask before reading text."""
        start, chunks = self._opened
        return b"".join(within_limit(chunks, "the packed file")) if re.match(ZIP, start) else None

    @cached_property
    def head(self) -> str:
        """What has arrived so far, up to the end of the first line that is not blank at least."""
        started = False
        for chunk in within_limit(self._chunks):
            self._peeked.append(chunk)
            rest = chunk if started else chunk.lstrip()
            started = started or bool(rest)
            if b"\n" in rest:
                break
        return _leniently(b"".join(self._peeked).lstrip()[:_BLOCK])

    def arriving_lines(self) -> Iterator[tuple[int, str]]:
        """The stripped lines that are not blank, with their numbers, however many there are."""
        first = 1
        pending: list[bytes] = []
        for chunk in chain(self._peeked, self._chunks, [b"\n"]):
            whole, end, rest = chunk.rpartition(b"\n")
            if end:
                block = _leniently(b"".join([*pending, whole]))
                yield from _filled_lines(block, first)
                first, pending = first + block.count("\n") + 1, []
            pending.append(rest)

    @cached_property
    def text(self) -> str:
        """All of it, with a line feed for every line ending and accents in composed form."""
        if self._size > limits.MAX_BYTES:
            raise too_large()
        data = b"".join(within_limit(chain(self._peeked, self._chunks)))
        self._peeked.clear()
        try:
            text = data.decode()
        except UnicodeDecodeError as error:
            text = self._from_code_page(data, data.count(b"\n", 0, error.start) + 1)
        # Joined files have byte-order marks inside; DOS programs end a file with Ctrl-Z.
        return _composed(text.replace("\ufeff", "").removesuffix("\x1a"))

    def _from_code_page(self, data: bytes, line: int) -> str:
        declared = _DECLARED.match(data)
        encoding = declared[1].decode() if declared else os.environ.get("DOMATIC_ENCODING")
        if not encoding:
            self.note(
                "not UTF-8, so read as Windows-1252; for another code page set "
                "DOMATIC_ENCODING, as in DOMATIC_ENCODING=cp1251",
                line,
            )
            return _leniently(data)
        try:
            return data.decode(encoding)
        except LookupError:
            raise Fault(f"{shown(encoding)} is not a known encoding") from None
        except UnicodeError:
            raise Fault(f"the text is neither UTF-8 nor {encoding}", line) from None


def _composed(text: str) -> str:
    """Piece by piece, since normalising takes quadratic time on a long run of accents."""
    if text.isascii() or unicodedata.is_normalized("NFC", text):
        return text
    return re.sub(r".?[^\0-\x7f]{1,200}", lambda run: unicodedata.normalize("NFC", run[0]), text)


def _leniently(data: bytes) -> str:
    """UTF-8 where it is that, since a file edited on two systems may mix it with Windows-1252."""
    text = data.decode("utf-8", "surrogateescape")
    return text if text.isascii() else text.translate(_WINDOWS_1252).replace("\ufeff", "")


@contextmanager
def open_source(file: str) -> Iterator[Source]:
    """A file, or standard input for `-`. Every InputError from the block gains its name."""
    name = display_name(file)
    with ExitStack() as stack:
        try:
            if file != "-":
                stream = stack.enter_context(Path(file).open("rb"))
                yield Source(name, stream, os.fstat(stream.fileno()).st_size)
            elif sys.stdin is None:
                raise Fault("it is closed")
            else:
                yield Source(name, cast(io.BufferedIOBase, sys.stdin.buffer))
        except InputError as error:
            raise InputError(located(name, error, getattr(error, "line", None))) from None
        except OSError as error:
            raise InputError(located(name, error.strerror or error)) from None


def display_name(file: str) -> str:
    return "standard input" if file == "-" else file


def read_text(path: Path) -> str:
    """The text of a file, whatever its encoding and line endings."""
    with open_source(str(path)) as source:
        check_line_lengths(source.text)
        return source.text


def check_line_lengths(text: str) -> None:
    start = 0
    while len(text) - start > limits.MAX_LINE:
        end = text.rfind("\n", start, start + limits.MAX_LINE + 1)
        if end < 0:
            raise too_long(limits.MAX_LINE, line_at(text, start))
        start = end + 1


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def after_line(text: str, line: int) -> int:
    """The position at which the text goes on after that many lines."""
    position = 0
    for _ in range(line):
        position = text.find("\n", position) + 1 or len(text)
    return position


def blocks(text: str, start: int = 0) -> Iterator[str]:
    """The text in pieces of whole lines, so that nobody holds a list of all its lines."""
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        yield text[start:end]
        start = end


def all_lines(text: str) -> Iterator[str]:
    for block in blocks(text):
        yield from block.removesuffix("\n").split("\n")


def filled_lines(text: str, comments: str = "") -> Iterator[tuple[int, str]]:
    """The stripped lines with their numbers, but for blank ones and those marked as comments."""
    first = 1
    for block in blocks(text):
        yield from _filled_lines(block, first, comments)
        first += block.count("\n")


def _filled_lines(block: str, first: int, comments: str = "") -> Iterator[tuple[int, str]]:
    if not block.isspace():
        for number, line in enumerate(map(str.strip, block.split("\n")), first):
            if line and line[0] not in comments:
                yield number, line
