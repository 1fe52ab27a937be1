"""What graph6 and sparse6 share: six bits to a character, and the number of vertices in front.

Both are defined in Brendan McKay's `formats.txt`, which comes with nauty.
"""

import numpy as np
from numpy.typing import NDArray

from domatic.formats.faults import Fault, shown
from domatic.model.graph import check_size

Bytes = NDArray[np.uint8]

_BIAS = 63
_LONGER = 63  # as the first character of a size, announces more characters
_ALPHABET = bytes(range(_BIAS, _BIAS + 64))
BITS = np.unpackbits(np.arange(64, dtype=np.uint8)[:, None], axis=1)[:, 2:]


def split(text: str, format_name: str) -> tuple[int, Bytes]:
    """The number of vertices, and the six-bit values that follow it."""
    data = text.encode(errors="surrogatepass")
    if data.translate(None, _ALPHABET):
        foreign = text.lstrip(_ALPHABET.decode())[0]
        raise Fault(f"{shown(foreign)} cannot occur in {format_name}")
    values = np.frombuffer(data, np.uint8) - np.uint8(_BIAS)
    start, end = (2, 8) if text.startswith("~~") else (1, 4) if text.startswith("~") else (0, 1)
    if len(values) < end:
        raise Fault(f"the {format_name} line is cut short before its number of vertices ends")
    n = 0
    for value in values[start:end].tolist():
        n = n << 6 | value
    check_size(n)
    return n, values[end:]


def size_values(n: int) -> list[int]:
    marks, digits = (0, 1) if n < _LONGER else (1, 3) if n < _LONGER << 12 else (2, 6)
    return [_LONGER] * marks + [n >> 6 * place & 63 for place in reversed(range(digits))]


def joined(n: int, values: Bytes) -> str:
    characters = np.concatenate([np.array(size_values(n), np.uint8), values]) + np.uint8(_BIAS)
    return str(characters.tobytes(), "ascii")
