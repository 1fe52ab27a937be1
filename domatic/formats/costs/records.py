"""Sheets from the JSON of hyperfine, pytest-benchmark, Google Benchmark or asv, or of records.

A tool's JSON becomes the rows that its CSV would have, so that both are read alike from there on.
"""

import json
import math
import re
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from typing import Any

from domatic.errors import InputError
from domatic.formats import limits
from domatic.formats.costs.numerals import float_numeral
from domatic.formats.costs.sheet import Sheet
from domatic.formats.documents import check_nesting, json_values
from domatic.formats.faults import Fault, shown
from domatic.formats.table import Row
from domatic.formats.text import Source, open_source

Record = dict[str, Any]

HYPERFINE, PYTEST, GOOGLE, ASV = "hyperfine", "pytest-benchmark", "Google Benchmark", "asv"

_START = re.compile(r'\s*+(?:\{\s*+(?:["}]|\Z)|\[\s*+(?:[\[{\]]|\Z)|\[\s*+["\d-][^\]]*+\]\s*+\Z)')
_READ = "domatic reads the JSON of hyperfine, pytest-benchmark, Google Benchmark and asv"
# By keys that they have at the top, or in their first record.
_UNREAD = (
    ({"primaryMetric"}, "JMH"),
    ({"HostEnvironmentInfo"}, "BenchmarkDotNet"),
    ({"benchmarks", "version"}, "pyperf"),
    ({"mean", "median_abs_dev"}, "Criterion"),
    ({"reason", "id"}, "Criterion"),
    ({"cells", "nbformat"}, "a Jupyter notebook"),
    ({"machine", "version"}, "a machine in asv"),
)
_KILLED = 137  # hyperfine gives no exit code for a run that a signal ended


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def json_sheet(source: Source, text: str) -> Sheet:
    check_nesting(text)
    values = [value for value, _ in json_values(text, "JSON")]
    if len(values) == 1 and isinstance(values[0], list):
        values = values[0]
    if not values or not all(isinstance(value, dict) for value in values):
        raise Fault(f"this JSON holds no objects; {_READ}, or a list of objects with n and cost")
    tool = _tool(values[0])
    readers: dict[str, Callable[[Record], Iterator[Record]]] = {
        HYPERFINE: _hyperfine,
        PYTEST: _pytest,
        GOOGLE: lambda document: iter(document["benchmarks"]),
        ASV: lambda document: _asv(document, _asv_descriptions(source)),
        "": _plain,
    }
    try:
        sheet = _sheet([record for value in values for record in readers[tool](value)], tool)
    except InputError:
        raise
    except (KeyError, TypeError, AttributeError, ValueError, IndexError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else "a value has another type"
        raise Fault(f"this is not the JSON that {tool or 'a data frame'} writes: {cause}") from None
    if not sheet.rows:
        raise Fault(f"this JSON{tool and ' of ' + tool} holds no results")
    return sheet


def _tool(document: Record) -> str:
    """The tool that wrote the document, or nothing for plain records."""
    results, benchmarks = document.get("results"), document.get("benchmarks")
    if isinstance(results, dict) and ("result_columns" in document or "commit_hash" in document):
        return ASV
    if _first(results).keys() & {"exit_codes", "times", "parameters", "command"} or results == []:
        return HYPERFINE
    if "machine_info" in document or "stats" in _first(benchmarks):
        return PYTEST
    if _first(benchmarks).keys() & {"real_time", "cpu_time"} or (
        "context" in document and isinstance(benchmarks, list)
    ):
        return GOOGLE
    if any(isinstance(value, dict) and "param_names" in value for value in document.values()):
        raise Fault("this is asv's list of benchmarks; name a result file in a machine's folder")
    for keys, name in _UNREAD:
        if keys <= document.keys():
            raise Fault(f"this is the JSON of {name}, which is not supported; {_READ}")
    return ""


def _first(records: object) -> Record:
    first = records[0] if isinstance(records, list) and records else None
    return first if isinstance(first, dict) else {}


def _hyperfine(document: Record) -> Iterator[Record]:
    """The runs of one command repeat one instance."""
    for result in document["results"]:
        command, parameters = result.get("command", ""), result.get("parameters") or {}
        record = {**result, "command": command, "instance": f"{command} {parameters}"}
        record |= {f"parameter_{name}": value for name, value in parameters.items()}
        times = result.get("times") or []
        codes = result.get("exit_codes") or [0] * len(times)
        for time, code in zip(times, codes, strict=True) if times else ():
            yield record | {"time": time, "exit code": _KILLED if code is None else code}
        if not times:
            yield record


def _pytest(document: Record) -> Iterator[Record]:
    for one in document["benchmarks"]:
        parameters = {f"param:{name}": value for name, value in (one.get("params") or {}).items()}
        yield {
            **(one.get("extra_info") or {}),
            **one["stats"],
            **{name: _text(value) or json.dumps(value) for name, value in parameters.items()},
            "name": one.get("fullname") or one["name"],
        }


def _asv_descriptions(source: Source) -> Record:
    """Only benchmarks.json, in the folder above the machine's, has the names of the parameters."""
    for folder in Path(source.name).absolute().parents[:2]:
        if Path(source.name).is_file() and (path := folder / "benchmarks.json").is_file():
            with open_source(str(path)) as listing:
                check_nesting(listing.text)
                described, _ = next(json_values(listing.text, "JSON"), ({}, 0))
                return dict(described)
    return {}


def _asv(document: Record, descriptions: Record) -> Iterator[Record]:
    for name, stored in document["results"].items():
        if "result_columns" in document:
            stored = dict(zip(document["result_columns"], stored, strict=False))
        elif not isinstance(stored, dict):  # the first version of the format
            stored = {"result": [stored]}
        axes, results = stored.get("params") or [], stored.get("result")
        described = descriptions.get(name, {})
        names, unit = described.get("param_names", []), described.get("unit", "unit")
        if results is None:  # it failed as a whole
            yield {"name": name, "result": "failed"}
            continue
        if len(results) != math.prod(map(len, axes)):
            raise Fault(f"{shown(name)} has not one result for each choice of its parameters")
        for values, result in zip(product(*axes), results, strict=True):
            texts = [str(value).strip("'\"") for value in values]
            known = zip(names, texts, strict=True) if len(names) == len(texts) else ()
            yield {
                "name": f"{name}({', '.join(texts)})" if texts else name,
                "result": "failed" if result is None else result,
                "unit": _asv_unit(name) if unit == "unit" else unit,
                **{f"parameter_{key}": text for key, text in known},
            }


def _asv_unit(name: str) -> str:
    kind = name.rpartition(".")[2].lower()
    if kind.startswith("time"):
        return "seconds"
    return "bytes" if kind.startswith(("mem", "peakmem")) else ""


def _plain(document: Record) -> Iterator[Record]:
    """One record, a list of them under some key, or a data frame in one of pandas's layouts."""
    values = list(document.values())
    lists = [value for value in values if _first(value)]
    if isinstance(document.get("columns"), list) and "data" in document:
        yield from (dict(zip(document["columns"], row, strict=True)) for row in document["data"])
    elif len(lists) == 1:
        yield from lists[0]
    elif values and all(isinstance(value, list) for value in values) and not lists:
        yield from (dict(zip(document, row, strict=True)) for row in zip(*values, strict=True))
    elif "n" in document and all(isinstance(value, dict) for value in values):
        for index in document["n"]:
            yield {key: column[index] for key, column in document.items()}
    elif any(isinstance(value, int | float) for value in values) or "n" in document:
        yield document
    else:
        raise Fault(f"this JSON is of no known kind; {_READ}, or a list of objects with n and cost")


def _text(value: object) -> str:
    if isinstance(value, float):
        return float_numeral(value)
    if isinstance(value, str):
        return value.encode(errors="replace").decode().strip()  # JSON can hold half a character
    return str(value) if isinstance(value, int) else ""


def _sheet(records: list[Record], tool: str) -> Sheet:
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(keys) * len(records) > limits.MAX_CELLS:
        raise Fault(f"the JSON is past the limit of {limits.MAX_CELLS:,} cells")
    if len(keys) > limits.MAX_COLUMNS:
        raise Fault(f"the JSON is past the limit of {limits.MAX_COLUMNS:,} keys")
    rows = [Row(0, [_text(record.get(key)) for key in keys]) for record in records]
    header = Row(0, list(map(_text, keys)))
    return Sheet(header, [row for row in rows if any(row.cells)], tool=tool)
