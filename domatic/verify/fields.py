"""Reading the fields of a result, none of which is trusted."""

import base64
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]

# For each target, the vertices that dominate it.
Reach = dict[str, set[str]]

_MOST_BYTES = 2**30  # of one packed list


class Fault(Exception):
    """A claim of a result that is false or malformed."""


class TooLong(Exception):
    """A check that needs more steps or more memory than it may have. It shows nothing."""


def number(source: dict[str, Any], key: str) -> int | None:
    value = source.get(key)
    if value is not None and (type(value) is not int or value < 0):
        raise Fault(f"{key} must be a whole number of at least 0, not {value!r}")
    return value


def labels(value: Any, what: str) -> list[str]:
    if not isinstance(value, list):
        raise Fault(f"{what} must be a list of vertices")
    return [str(label) for label in value]


def packed_numbers(source: dict[str, Any], key: str, low: int, high: int) -> Numbers:
    """A list of numbers in low..high, stored as little-endian 32-bit words, zlib and base64."""
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.b64decode(source[key], validate=True), _MOST_BYTES)
        numbers = np.frombuffer(content, dtype="<i4").astype(np.int64)
    except (KeyError, TypeError, ValueError, zlib.error):
        raise Fault(f"the proof's {key} must be a packed list of numbers") from None
    if len(content) == _MOST_BYTES:
        raise TooLong
    if not inflater.eof:
        raise Fault(f"the proof's {key} are cut short")
    if len(numbers) and not low <= int(numbers.min()) <= int(numbers.max()) <= high:
        raise Fault(f"the proof's {key} must lie between {low} and {high}")
    return numbers
