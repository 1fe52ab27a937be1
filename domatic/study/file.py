"""Reading a study's TOML file. Everything is checked before the first run."""

import itertools
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from domatic.errors import InputError, unknown_name
from domatic.estimates.task import USUAL_EFFORT, estimated_options
from domatic.formats.text import read_text
from domatic.model.contract import Algorithm
from domatic.model.families import find_family
from domatic.model.graph import MAX_VERTICES
from domatic.model.parameters import Parameter, Values, resolve
from domatic.model.search_tree import SearchTree
from domatic.solving.foreign import declared_algorithm, stored_algorithm
from domatic.solving.instances import family_values
from domatic.solving.registry import BY_NAME, find_algorithm
from domatic.study.definition import SEEDS_PER_STUDY, Foreign, Series, Study, listed
from domatic.study.inputs import family_digest, solver_digest

FORMAT = 1

_MOST_BYTES = 1_000_000
_MOST_SERIES = MOST_SIZES = 10_000
_MOST_RUNS = 10_000_000

_TOP = (
    Parameter("format", int, FORMAT, minimum=1),
    Parameter("title", str, None),
    Parameter("seed", int, 1, minimum=0, maximum=10**9),
)
_SCALARS = (
    Parameter("name", str, None),
    Parameter("note", str, ""),
    Parameter("family", str, None),
    Parameter("enumerate", bool, False),
    Parameter("instances", int, 8, minimum=1, maximum=SEEDS_PER_STUDY),
    Parameter("repeats", int, None, minimum=1),
    Parameter("run_work", int, None, minimum=1),
    Parameter("method", str, None, choices=("run", "estimate")),
    Parameter("run_seconds", float, None, minimum=0.001, maximum=10**7),
    Parameter("series_work", int, None, minimum=1),
    Parameter("series_seconds", float, 60.0, minimum=0.001),
    Parameter("memory_mb", int, 4096, minimum=1),
    Parameter("measure", str, "work"),
    Parameter("expect", float, None, minimum=1),
)
_STRUCTURED = ("algorithm", "options", "parameters", "sizes", "k", "power")
_RANGE = (
    Parameter("from", int, None, minimum=1, maximum=MAX_VERTICES),
    Parameter("to", int, None, minimum=1, maximum=MAX_VERTICES),
    Parameter("step", int, 1, minimum=1),
)
_RANDOMIZED_REPEATS = 5
# Effort is meant to end an estimate, since one that the clock ends cannot be repeated.
_RUN_SECONDS = {"run": 10.0, "estimate": 300.0}


@contextmanager
def _inside(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def read_study(path: Path) -> Study:
    if path.stat().st_size > _MOST_BYTES:
        raise InputError(f"{path}: a study file may have at most {_MOST_BYTES:,} bytes")
    text = read_text(path)
    with _inside(str(path)):
        try:
            document = tomllib.loads(text)
        except ValueError as error:
            raise InputError(f"not valid TOML: {error}") from None
        except RecursionError:
            raise InputError("its lists or tables are nested too deeply") from None
        return study_of(document, path.parent, path.stem)


def _scalars(table: Values, parameters: tuple[Parameter, ...], others: tuple[str, ...]) -> Values:
    names = [*(parameter.name for parameter in parameters), *others]
    for key in table:
        if key not in names:
            raise unknown_name("key", key, names)
    return resolve(parameters, {key: table[key] for key in table if key not in others}, "key")


def _table(parent: Values, key: str) -> dict[str, Any]:
    table = parent.get(key, {})
    if not isinstance(table, dict):
        raise InputError(f"{key} must be a table, not {table!r}")
    return table


def study_of(
    document: Values,
    home: Path,
    title: str,
    handed: Mapping[str, Values] | None = None,
    placed: bool = True,
) -> Study:
    """The study that a file's tables describe. `handed` declares algorithms given from Python.

    Errors say which series they are about, if `placed`.
    """
    if isinstance(version := document.get("format"), int) and version > FORMAT:
        raise InputError(f"format {version} needs a later domatic; this one reads up to {FORMAT}")
    top = _scalars(document, _TOP, ("defaults", "algorithms", "series"))
    defaults, declarations = _table(document, "defaults"), _table(document, "algorithms")
    with _inside("[defaults]"):
        _scalars(defaults, _SCALARS, _STRUCTURED)
    declared = {}
    for name in declarations:
        with _inside(f"[algorithms.{name}]"):
            declared[name] = declared_algorithm(name, _table(declarations, name), home)
    entries = document.get("series")
    if not (entries and isinstance(entries, list) and all(isinstance(e, dict) for e in entries)):
        raise InputError("a study needs at least one [[series]]")
    named = [(defaults | entry).get("algorithm") for entry in entries]
    objects = {
        name: {"object": name}
        for names in named
        for name in map(str, names if isinstance(names, list) else [names])
        if ":" in name and name not in declared
    } | dict(handed or {})
    declared |= {name: stored_algorithm(name, objects[name], home) for name in objects}
    declarations = declarations | objects
    series: list[Series] = []
    for number, entry in enumerate(entries, start=1):
        with _inside(f"[[series]] number {number}") if placed else nullcontext():
            series += itertools.islice(_expand(defaults | entry, declared, home), _MOST_SERIES + 1)
            if len(series) > _MOST_SERIES:
                raise InputError(f"a study may have at most {_MOST_SERIES:,} series")
    name, uses = Counter(one.name for one in series).most_common(1)[0]
    if uses > 1:
        raise InputError(f"{uses} series are called {name!r}; give each its own `name`")
    if sum(len(one.sizes) * one.instances * one.repeats for one in series) > _MOST_RUNS:
        raise InputError(f"a study may plan at most {_MOST_RUNS:,} runs")
    foreign = {
        name: _foreign(declared.get(name) or find_algorithm(name), declarations.get(name, {}), home)
        for name in sorted({one.algorithm for one in series})
        if name in declared or name not in BY_NAME
    }
    return Study(top["title"] or title, top["seed"], series, foreign)


def _foreign(algorithm: Algorithm, declaration: Values, home: Path) -> Foreign:
    return Foreign(
        declaration,
        solver_digest(algorithm.name, declaration, home),
        algorithm.work_unit,
        algorithm.published_base(0),
        algorithm.citation,
        algorithm.randomized,
    )


def _as_list(value: Any, what: str) -> list[Any]:
    if value == []:
        raise InputError(f"{what} is an empty list")
    return value if isinstance(value, list) else [value]


def _combinations(table: Values) -> Iterator[dict[str, Any]]:
    choices = [_as_list(table[key], key) for key in table]
    return (dict(zip(table, chosen, strict=True)) for chosen in itertools.product(*choices))


def _sizes(given: Any) -> list[int]:
    if isinstance(given, dict):
        ends = resolve(_RANGE, given, "key of sizes")
        if None in ends.values() or ends["from"] > ends["to"]:
            raise InputError("sizes needs `from` and `to`, the smaller first")
        given = range(ends["from"], ends["to"] + 1, ends["step"])
    else:
        given = _as_list(given, "sizes")
    if len(given) > MOST_SIZES:
        raise InputError(f"a series may have at most {MOST_SIZES:,} sizes")
    size = Parameter("a size", int, None, minimum=1, maximum=MAX_VERTICES)
    return sorted({size.convert(n) for n in given})


def _power(given: Any) -> list[float] | None:
    if given is None:
        return None
    end = Parameter("an end of power", float, None, minimum=-100, maximum=100)
    ends = [end.convert(value) for value in _as_list(given, "power")]
    if len(ends) != 2 or ends[0] > ends[1]:
        raise InputError(f"power must be a range such as [0, 2], not {given}")
    return ends


def _expand(entry: Values, declared: dict[str, Algorithm], home: Path) -> Iterator[Series]:
    """One series for each algorithm and each combination of listed values."""
    scalars = _scalars(entry, _SCALARS, _STRUCTURED)
    for key in ("algorithm", "family", "sizes"):
        if key not in entry:
            raise InputError(f"`{key}` is missing")
    names = [str(name) for name in _as_list(entry["algorithm"], "algorithm")]
    tables = _table(entry, "options"), _table(entry, "parameters")
    varies = len(names) > 1 or any(isinstance(v, list) for table in tables for v in table.values())
    for name in names:
        try:
            algorithm = declared.get(name) or find_algorithm(name)
        except InputError:
            if declared:
                raise unknown_name("algorithm", name, [*declared, *BY_NAME]) from None
            raise
        for options in _combinations(tables[0]):
            for parameters in _combinations(tables[1]):
                series = _series(algorithm, options, parameters, entry, scalars, varies)
                yield replace(series, inputs=family_digest(series.family, series.parameters, home))


def _question(algorithm: Algorithm, entry: Values, listing: bool) -> int | None:
    if listing:
        if algorithm.lister is None:
            raise InputError(f"{algorithm.name} does not list sets")
        return None
    if entry.get("k") == "max":
        if not algorithm.any_k or callable(algorithm.solver):
            raise InputError(f"{algorithm.name} does not find the domatic number")
        return None
    k: int = Parameter('k, unless "max",', int, 3, minimum=1).convert(entry.get("k", 3))
    algorithm.check_k(k)
    return k


def _series(
    algorithm: Algorithm,
    options: Values,
    parameters: Values,
    entry: Values,
    scalars: Values,
    varies: bool,
) -> Series:
    family = find_family(scalars["family"])
    tree = isinstance(algorithm.estimator, SearchTree)
    method = scalars["method"] or ("estimate" if tree else "run")
    if estimated := method == "estimate":
        options = estimated_options(algorithm, options)
        if entry.get("k", 3) != 3:
            raise InputError("an estimate is for k = 3")
    elif tree:
        raise InputError(f'{algorithm.name} is a search tree, so its method is "estimate"')
    checked = resolve(algorithm.parameters, options, f"option of {algorithm.name}")
    options = {key: checked[key] for key in sorted(options)}
    checked = family_values(family, parameters)
    parameters = {key: checked[key] for key in sorted(parameters)}
    listing = scalars["enumerate"] or (algorithm.solver is None and not tree)
    k = None if tree and not listing else _question(algorithm, entry, listing)
    measures = ["work", *(["sets"] if listing else algorithm.counters)]
    if scalars["measure"] not in measures:
        raise unknown_name("measure", scalars["measure"], measures)
    sizes = _sizes(entry["sizes"])
    if not estimated:
        algorithm.check_size(sizes[0])
        sizes = [n for n in sizes if n <= (algorithm.max_vertices or n)]
    if callable(algorithm.solver) and scalars["run_work"]:
        raise InputError(f"run_work cannot stop {algorithm.name}; use run_seconds")

    asked: dict[str, Any] = {} if listing or tree or k == 3 else {"k": k or "max"}
    if listing and algorithm.solver:
        asked["enumerate"] = True
    if estimated and not tree:
        asked["estimate"] = True
    repeats = _RANDOMIZED_REPEATS if algorithm.randomized and not estimated else 1
    name = f"{algorithm.name}{listed(asked | options)} on {family.name}{listed(parameters)}"
    if scalars["name"]:
        name = f"{scalars['name']}: {name}" if varies else scalars["name"]
    return Series(
        name=name,
        algorithm=algorithm.name,
        options=options,
        listing=listing,
        k=k,
        family=family.name,
        parameters=parameters,
        sizes=sizes,
        instances=scalars["instances"] if family.random else 1,
        repeats=scalars["repeats"] or repeats,
        run_work=scalars["run_work"] or (USUAL_EFFORT // 10 if estimated else None),
        run_seconds=scalars["run_seconds"] or _RUN_SECONDS[method],
        series_work=scalars["series_work"],
        series_seconds=scalars["series_seconds"],
        memory_mb=scalars["memory_mb"],
        measure=scalars["measure"],
        expect=scalars["expect"],
        note=scalars["note"],
        power=_power(entry.get("power")),
        method=method,
    )
