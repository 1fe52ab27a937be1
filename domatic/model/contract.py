"""What every algorithm declares, what it is asked, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pkgutil import resolve_name
from typing import Any, NamedTuple, Protocol, cast

from domatic.errors import InputError
from domatic.kernels.budget import Budget, Status, Stop
from domatic.model.cover import Cover
from domatic.model.graph import Graph, IntArray
from domatic.model.parameters import Parameter, Values
from domatic.model.search_tree import SearchTree

# Called with the lower and the upper bound every few milliseconds.
Watcher = Callable[[int, int], None]


@dataclass(frozen=True)
class Request:
    """The question for a solver: are there k disjoint dominating sets, or (k is None) how many?

    `cover` says who dominates whom, where that is not the graph's closed neighbourhoods.
    `certify` asks for a proof of each upper bound that rests on a search.
    """

    k: int | None
    budget: Budget
    seed: int
    options: Values
    threads: int = 1
    cover: Cover | None = None
    watcher: Watcher | None = None
    certify: bool = False


class Packing(NamedTuple):
    """A proof of an upper bound: no dominating set weighs less than `least`.

    So at most sum(weights) // least are disjoint. Without `weights` each vertex weighs 1.
    """

    least: int
    weights: IntArray | None = None


class Proof(NamedTuple):
    """What a checker needs to follow a refutation, as docs/certificates.md describes it.

    It is about these `targets` only, and its `details` number the sensors as in `sensors`.
    """

    method: str
    details: Mapping[str, Any]
    sensors: IntArray | None = None
    targets: IntArray | None = None


@dataclass(frozen=True)
class Finding:
    """What a solver established.

    `colours` gives each vertex its class in the best partition found, and `upper` is a proved
    bound on the domatic number. `counters` holds the parts of the work and other exact counts.
    `packing` proves `upper`, unless a search did, and `proof` refutes one set more. `untimed` is
    the seconds that went into imports and compilation in mid-run.
    """

    work: int
    colours: IntArray | None = None
    upper: int | None = None
    stopped: Stop | None = None
    counters: Mapping[str, int] = field(default_factory=dict)
    error_probability: float | None = None
    packing: Packing | None = None
    untimed: float = 0.0
    proof: Proof | None = None

    @classmethod
    def of_search(
        cls, status: Status, work: int, colours: IntArray | None, **counters: int
    ) -> Finding:
        """The result of a complete search for three classes: ending without them proves "no"."""
        refuted = status is Status.EXHAUSTED and colours is None
        return cls(int(work), colours, 2 if refuted else None, status.stop, plain(counters))


def plain(counters: Mapping[str, int]) -> dict[str, int]:
    """Counters as Python integers."""
    return {name: int(value) for name, value in counters.items()}


class Listing(Protocol):
    """One pass over the minimal dominating sets of a graph, by iteration or by `count`."""

    def __iter__(self) -> Iterator[list[int]]: ...

    def count(self) -> Finding:
        """Visit the sets without building them. The counter `sets` says how many there were."""


_resolved = cache(resolve_name)

Solver = Callable[[Graph, Request], Finding]
Lister = Callable[[Graph, Request], Listing]


@dataclass(frozen=True)
class Algorithm:
    """An entry of the catalogue.

    `solver` and `lister` name a function as "module:function", so that declaring an algorithm
    imports no kernel. `bound` is the published base, or a function of the maximum degree.
    `other_bounds` takes its place under an option's value. `estimator` names the function that
    finds the work without doing it, or is a user's tree. `set_counter` counts the minimal
    dominating sets faster than `lister` visits them.
    """

    name: str
    summary: str
    work_unit: str
    solver: str | Solver | None = None
    lister: str | None = None
    bound: float | Callable[[int], float] | None = None
    citation: str = ""
    max_vertices: int | None = None
    any_k: bool = False
    randomized: bool = False
    counters: tuple[str, ...] = ()
    parameters: tuple[Parameter, ...] = ()
    variants: bool = False
    estimator: str | SearchTree | None = None
    other_bounds: Mapping[tuple[str, object], float] = field(default_factory=dict, hash=False)
    set_counter: str | None = None

    def published_base(self, max_degree: int, options: Values | None = None) -> float | None:
        for setting in (options or {}).items():
            if setting in self.other_bounds:
                return self.other_bounds[setting]
        return self.bound(max_degree) if callable(self.bound) else self.bound

    def check_size(self, n: int) -> None:
        if self.max_vertices is not None and n > self.max_vertices:
            raise InputError(f"{self.name} takes at most {self.max_vertices:,} vertices, not {n:,}")

    def check_k(self, k: int | None) -> None:
        if k not in (None, 3) and not self.any_k:
            raise InputError(f"{self.name} decides k = 3 only, not k = {k}; auto takes any k")

    def load_solver(self) -> Solver:
        if isinstance(self.estimator, SearchTree):
            raise InputError(f"{self.name} is a search tree, which finds no sets; use estimate")
        if self.solver is None:
            raise InputError(f"{self.name} lists minimal dominating sets; use it with enumerate")
        return self.solver if callable(self.solver) else cast(Solver, _resolved(self.solver))

    def load_lister(self) -> Lister:
        if self.lister is None:
            raise InputError(f"{self.name} looks for partitions; use it with solve")
        return cast(Lister, _resolved(self.lister))

    def load_set_counter(self) -> Solver | None:
        return cast(Solver, _resolved(self.set_counter)) if self.set_counter else None
