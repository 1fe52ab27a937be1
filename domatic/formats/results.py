"""The JSON that `solve --json` wrote: one object after another, on a line each or spread out."""

from collections.abc import Iterator
from typing import Any

from domatic.formats.documents import json_values
from domatic.formats.faults import Fault
from domatic.formats.text import Source, open_source

# The version of the JSON objects of `solve`. A key may be added without a new version.
FORMAT = 1


def read_results(file: str) -> Iterator[dict[str, Any]]:
    with open_source(file) as source:
        yield from source_results(source)


def source_results(source: Source) -> Iterator[dict[str, Any]]:
    for value, line in json_values(source.text, "the JSON of `domatic solve --json`"):
        for result in value if isinstance(value, list) else [value]:  # `jq -s` makes a list
            if not isinstance(result, dict):
                raise Fault("expected a JSON object for each graph", line)
            if type(version := result.get("format")) is int and version > FORMAT:
                raise Fault(f"this result has format {version}, which needs a later domatic", line)
            yield result
