"""Named settings of an algorithm, a family or a study, checked in one place."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from domatic.errors import InputError, unknown_name

Values = Mapping[str, Any]

_KIND_NAMES = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


@dataclass(frozen=True)
class Parameter:
    """One setting: its type, its default (None for "not set") and its allowed values."""

    name: str
    kind: type
    default: bool | int | float | str | None
    summary: str = ""
    minimum: float = -math.inf
    maximum: float = math.inf
    choices: tuple[str, ...] = ()

    def convert(self, given: object) -> Any:
        """The checked value of `given`, which may be text from the command line."""
        value = _as_kind(self.kind, given)
        if value is None:
            raise InputError(f"{self.name} must be {_KIND_NAMES[self.kind]}, not {given!r}")
        if self.choices and value not in self.choices:
            raise unknown_name(self.name, value, self.choices)
        if self.kind in (int, float):
            if value < self.minimum:
                raise InputError(f"{self.name} must be at least {self.minimum:g}, not {given}")
            if value > self.maximum:
                raise InputError(f"{self.name} must be at most {self.maximum:g}, not {given}")
        return value


def _as_kind(kind: type, given: object) -> Any:
    if kind is str:
        return given if isinstance(given, str) else None
    if kind is bool:
        return {"true": True, "false": False}.get(str(given).lower())
    if isinstance(given, bool) or not isinstance(given, str | Real):
        return None
    try:
        number = float(given)
        if kind is int and (isinstance(given, Integral) or str(given).isdecimal()):
            return int(str(given))
    except (ValueError, OverflowError):
        return None
    if not math.isfinite(number) or (kind is int and not number.is_integer()):
        return None
    return kind(number)


def resolve(parameters: Iterable[Parameter], given: Values, what: str) -> dict[str, Any]:
    """Every parameter's value: the given one, checked, or else its default."""
    if not isinstance(given, Mapping):
        raise InputError(f"expected a dict with a value for each {what}, not {given!r:.40}")
    known = {parameter.name: parameter for parameter in parameters}
    values: dict[str, Any] = {name: parameter.default for name, parameter in known.items()}
    for name, value in given.items():
        if name not in known:
            raise unknown_name(what, name, known)
        if value is not None:
            values[name] = known[name].convert(value)
    return values
