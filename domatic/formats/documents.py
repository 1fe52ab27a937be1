"""JSON values, one after another: a single document, JSON Lines, or files that were joined."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from domatic.formats import limits
from domatic.formats.faults import Fault
from domatic.formats.text import blocks, line_at

_SPACE = re.compile(r"\s*")
_ESCAPE = re.compile(r"\\.")
_STRING = re.compile(r'"[^"\n]*+"')
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def json_values(text: str, expected: str) -> Iterator[tuple[Any, int]]:
    """Each value with the line on which it starts. `expected` says what the text should be."""
    decoder, position, line, counted_to = json.JSONDecoder(), 0, 1, 0
    while (space := _SPACE.match(text, position)) and (start := space.end()) < len(text):
        line, counted_to = line + text.count("\n", counted_to, start), start
        try:
            value, position = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            at_end = not text[error.pos :].strip() or error.msg.startswith("Unterminated")
            cause = "it is cut short" if at_end else error.msg.lower().removesuffix(" at")
            raise Fault(f"expected {expected} ({cause})", line_at(text, error.pos)) from None
        except RecursionError:
            raise Fault("the JSON nests past the limit", line) from None
        except ValueError:
            raise Fault("a number has too many digits", line) from None
        yield value, line


def check_nesting(text: str) -> None:
    depth = 0
    for block in blocks(text):
        outside = _STRING.sub("", _ESCAPE.sub("", block)).encode(errors="replace")
        brackets = np.frombuffer(outside.translate(None, _NOT_BRACKETS), np.uint8)
        opening = (brackets == ord("[")) | (brackets == ord("{"))
        depths = (2 * opening.view(np.int8) - 1).cumsum(dtype=np.int32)
        if depth + depths.max(initial=0) > limits.MAX_NESTING:
            raise Fault(f"the JSON nests past the limit of {limits.MAX_NESTING}")
        depth += int(depths[-1]) if len(depths) else 0
