"""The JSON that `solve --json` wrote: one object after another, on a line each or spread out."""

import json
import re
from collections.abc import Iterator
from typing import Any

from domatic.formats.faults import Fault
from domatic.formats.text import Source, line_at, open_source

_SPACE = re.compile(r"\s*")


def read_results(file: str) -> Iterator[dict[str, Any]]:
    with open_source(file) as source:
        yield from source_results(source)


def source_results(source: Source) -> Iterator[dict[str, Any]]:
    text, decoder, position = source.text, json.JSONDecoder(), 0
    while (space := _SPACE.match(text, position)) and (start := space.end()) < len(text):
        try:
            value, position = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            cause = f"expected the JSON of `domatic solve --json` ({error.msg.lower()})"
            raise Fault(cause, error.lineno) from None
        except RecursionError:
            raise Fault("the JSON nests past the limit", line_at(text, start)) from None
        except ValueError:
            raise Fault("a number has too many digits", line_at(text, start)) from None
        for result in value if isinstance(value, list) else [value]:  # `jq -s` makes a list
            if not isinstance(result, dict):
                raise Fault("expected a JSON object for each graph", line_at(text, start))
            yield result
