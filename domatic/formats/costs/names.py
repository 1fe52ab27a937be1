"""The size and the series of a benchmark, from its parameters and the numbers in its name.

Benchmarks whose names differ only in numbers form a family. In a family, each parameter and each
number of the name is a variable. One variable is the size; seeds, and whatever only follows the
size, are masked; the rest tell the series apart.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from domatic.formats.costs.headings import REPEATS, RESOURCES, is_perhaps_size, is_size
from domatic.formats.costs.sheet import Renamed, option
from domatic.formats.faults import Fault, shown
from domatic.formats.table import counts_rows, plain_name
from domatic.formats.text import Source

_NUMBER = re.compile(r"(\d++(?:_\d{3}(?!\d))*(?:\.\d++)?(?:e\+?\d++|[kKM](?![a-zA-Z]))?)")
_WHOLE = re.compile(r"(\d{1,12}(?:_\d{3}){0,3}(?:\.\d{1,12})?(?:e\+?\d{1,2})?)([kKM]?)")
_LABEL = re.compile(r"([A-Za-z]+)[=: _]?$")
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
_SIZE_AT_END = re.compile(r"(?<=.)(?:/\{n\}|\[\{n\}\]|\(\{n\}\))$")
_FACTORS = {"": 1, "k": 10**3, "K": 10**3, "M": 10**6}
_ENOUGH_SIZES = 4  # for a fit
_MOST_NUMBERS = 40  # in a name; any further ones count as text


class Benchmark(NamedTuple):
    name: str
    parameters: tuple[tuple[str, str], ...] = ()


class Placed(NamedTuple):
    series: str
    n: int


class _Variable(NamedTuple):
    name: str  # for --column
    label: str  # a parameter's name, or the word before a number
    values: list[str]
    slot: int | None = None  # among the pieces of the name


def place_benchmarks(
    source: Source, benchmarks: Sequence[Benchmark], renamed: Renamed
) -> dict[Benchmark, Placed]:
    """Benchmarks without a size are left out."""
    names = _without_worded_sizes(list(dict.fromkeys(benchmarks)))
    families = defaultdict(list)
    for benchmark, name in names.items():
        keys = tuple(key for key, _ in benchmark.parameters)
        families[tuple(_pieces(name)[::2]), keys].append(benchmark)
    placed: dict[Benchmark, Placed] = {}
    offered: set[str] = set()
    for family in families.values():
        pieces = [_pieces(names[benchmark]) for benchmark in family]
        variables = list(_variables(family, pieces))
        offered |= {name for variable in variables for name in (variable.name, variable.label)}
        if size := _find_size(source, family, variables, renamed):
            series = _series_names(pieces, variables, size, renamed)
            sizes = (_whole(value) or 0 for value in size.values)
            placed |= zip(family, map(Placed, series, sizes), strict=True)
    for field in ("n", "instance"):
        if field in renamed and renamed[field] not in offered:
            raise Fault(f"no benchmark has a parameter {shown(renamed[field])}")
    return placed


def _pieces(name: str) -> list[str]:
    """Text and numbers in turn."""
    return _NUMBER.split(name, _MOST_NUMBERS)


def _whole(text: str) -> int | None:
    found = _WHOLE.fullmatch(text)
    value = Decimal(found[1]) * _FACTORS[found[2]] if found else None
    return int(value) if value is not None and value == int(value) else None


def _without_worded_sizes(benchmarks: Sequence[Benchmark]) -> Mapping[Benchmark, str]:
    """The names. `test[small]` and `test[large]` lose their ids if parameters tell them apart."""
    tests = defaultdict(list)
    for benchmark in benchmarks:
        tests[benchmark.name.partition("[")[0]].append(benchmark)
    names: dict[Benchmark, str] = {}
    for test, cases in tests.items():
        worded = len({tuple(_pieces(case.name)[::2]) for case in cases}) == len(cases)
        distinct = len({case.parameters for case in cases}) == len(cases)
        names |= {case: test if worded and distinct and cases[1:] else case.name for case in cases}
    return names


def _variables(family: Sequence[Benchmark], pieces: Sequence[list[str]]) -> Iterator[_Variable]:
    for place, (key, _) in enumerate(family[0].parameters):
        yield _Variable(key, key, [benchmark.parameters[place][1] for benchmark in family])
    varying = 0
    for slot in range(1, len(pieces[0]), 2):
        values, before = [own[slot] for own in pieces], pieces[0][slot - 1]
        varying += len(set(values)) > 1
        label = found[1] if (found := _LABEL.search(before[-40:])) else ""
        # pytest calls the values that it cannot print `graph0`, `graph1` and so on.
        if before[-1:].isalpha() and not is_size(label) and _numbers_cases(values):
            yield _Variable("", "", values, slot)
        else:
            yield _Variable(f"arg{varying}" if len(set(values)) > 1 else "", label, values, slot)


def _numbers_cases(values: Sequence[str]) -> bool:
    return counts_rows(sorted(set(values), key=lambda value: (len(value), value)))


def _find_size(
    source: Source, family: Sequence[Benchmark], variables: Sequence[_Variable], renamed: Renamed
) -> _Variable | None:
    whole = [v for v in variables if v.name and None not in map(_whole, v.values)]
    for variable in whole:
        if renamed.get("n") in (variable.name, variable.label):
            return variable
    named = [v for v in whole if v.label.lower() == "n"] or [v for v in whole if is_size(v.label)]
    if named:
        return named[0]
    others = [v for v in whole if _is_repeat(v, renamed) or v.label.lower() in RESOURCES]
    no_sizes = [v.values for v in others if v.slot is None]  # the name repeats these
    candidates: list[_Variable] = []
    for variable in whole:
        seen = no_sizes + [other.values for other in candidates]
        if len(set(variable.values)) > 1 and variable.values not in seen and variable not in others:
            candidates.append(variable)
    if len(candidates) > 1:
        candidates = _likeliest(candidates, family[0].name)
        name = candidates[0].name
        taken = f"took {name} ({_some(candidates[0])}) of {shown(family[0].name)} for the size"
        source.note(f"{taken}; --column n=NAME names another parameter", topic=f"size {name}")
    elif candidates and candidates[0].slot is None:
        source.note(f"took the parameter {shown(candidates[0].name)} for the size")
    elif candidates:
        source.note(f"took the size from the name, as in {shown(family[0].name)}", topic="size")
    return candidates[0] if candidates else None


def _likeliest(candidates: list[_Variable], example: str) -> list[_Variable]:
    """The one with enough values for a fit. 0, 1, 2, ... beside other numbers are seeds."""
    many = [v for v in candidates if len(set(v.values)) >= _ENOUGH_SIZES]
    uncounted = [v for v in candidates if not _numbers_cases(v.values)]
    for likely in (
        [v for v in candidates if is_perhaps_size(v.label)],
        [v for v in many if v in uncounted],
        many if not uncounted else [],
    ):
        if len(likely) == 1:
            return likely
    choices = " or ".join(f"{option('n', v.name)} ({_some(v)})" for v in candidates)
    raise Fault(f"which number of {shown(example)} is the size? Pass {choices}")


def _some(variable: _Variable) -> str:
    values = list(dict.fromkeys(variable.values))
    return ", ".join(values[:3] + ["..."] * (len(values) > 3))


def _is_repeat(variable: _Variable, renamed: Renamed) -> bool:
    if renamed.get("instance") in (variable.name, variable.label):
        return True
    # `./run 10` and `instance10.col` give no seed.
    label = plain_name(variable.label)
    return label in REPEATS if variable.slot is None else label in ("seed", "rep", "trial")


def _series_names(
    pieces: Sequence[list[str]], variables: Sequence[_Variable], size: _Variable, renamed: Renamed
) -> Iterator[str]:
    repeats = [v.values for v in variables if v is not size and _is_repeat(v, renamed)]
    sizes = list(map(_whole, size.values))
    masks: dict[int, str] = {}
    others = []
    for place, variable in enumerate(variables):
        if list(map(_whole, variable.values)) == sizes:
            masks[place] = "{n}"
        elif variable.values in repeats:
            masks[place] = "*"
        else:
            others.append(place)
    spanning = [place for place in others if _spans_sizes(variables[place].values, size.values)]
    keys = [size.values, *repeats, *(variables[place].values for place in spanning)]
    for place in set(others) - set(spanning):
        if _follows(variables[place].values, keys):
            masks[place] = "*"
    kept = [variable for place, variable in enumerate(variables) if place not in masks]
    in_name = [variable.values for variable in kept if variable.slot is not None]
    added = [v for v in kept if v.slot is None and not _follows(v.values, in_name)]
    shown_values = [_readable(variable.values) for variable in added]
    slots = {variables[place].slot: mask for place, mask in masks.items()}
    for row, own in enumerate(pieces):
        name = "".join(slots.get(slot, piece) for slot, piece in enumerate(own))
        settings = (f"{v.name}={texts[row]}" for v, texts in zip(added, shown_values, strict=True))
        yield ", ".join(filter(None, (_SIZE_AT_END.sub("", name), *settings)))


def _spans_sizes(values: Sequence[str], sizes: Sequence[str]) -> bool:
    """Whether some value goes with enough sizes to make a series."""
    spans = defaultdict(set)
    for value, size in zip(values, sizes, strict=True):
        spans[value].add(size)
    return max(map(len, spans.values())) >= min(_ENOUGH_SIZES, len(set(sizes)))


def _follows(values: Sequence[str], keys: Sequence[Sequence[str]]) -> bool:
    """Whether the keys determine the value."""
    rows = set(zip(values, *keys, strict=True))
    return len(rows) == len({row[1:] for row in rows})


def _readable(values: Sequence[str]) -> Sequence[str]:
    """An object's address differs from run to run, so it stays only if nothing else tells."""
    short = [_ADDRESS.sub("", value).removeprefix("UNSERIALIZABLE") for value in values]
    return short if len(set(short)) == len(set(values)) else values
