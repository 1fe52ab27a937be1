"""The estimators that the catalogue names, but for those of `nae-sat` and `degree-branch`."""

from dataclasses import replace

import numpy as np

from domatic.algorithms import fgps, lawler, riege_rothe
from domatic.errors import InputError
from domatic.estimates.agreement import with_counters
from domatic.estimates.meter import Meter
from domatic.estimates.result import Inquiry, WorkEstimate
from domatic.estimates.sampling import Sampler
from domatic.estimates.strategy import Run, concluded, exact_size, exactly, sampled_size, size_of
from domatic.estimates.trees import gaps, listing
from domatic.estimates.trees.litters import counting_run
from domatic.estimates.trees.products import Products
from domatic.kernels.bits import WORD
from domatic.kernels.budget import UNLIMITED
from domatic.kernels.jit import new_tally
from domatic.kernels.wide import WIDEST, new_sets
from domatic.model.graph import Graph
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

_SETS_SHARE = 0.3  # of the effort for fgps goes to its number of sets
_AUTO_WORK = 20  # in a unit of effort
_LAWLER_TABLE = 30  # vertices; a gigabyte
_LAWLER_COMPONENT = 16
_LAWLER_ROOT_PRICE = 15  # of effort; memoising a subset never takes less


def check_width(name: str, graph: Graph) -> None:
    if graph.n > WIDEST:
        raise InputError(f"an estimate for {name} takes at most {WIDEST} vertices, not {graph.n:,}")


def brute_force_work(graph: Graph, inquiry: Inquiry) -> WorkEstimate:
    return exactly(3**graph.n, "closed form")


def inclusion_exclusion_work(graph: Graph, inquiry: Inquiry) -> WorkEstimate:
    return exactly(2**graph.n, "closed form")


def listing_run(graph: Graph) -> Run:
    search, batch = fgps.new_search(graph), new_sets(0, graph.n)
    price = 0.033 if graph.n <= WORD else 0.06
    return counting_run(
        lambda fuel: fgps.advance(search, batch, fuel, UNLIMITED), search.tally, price, "sets"
    )


def _counted_sets(graph: Graph, meter: Meter) -> dict[str, int]:
    """Memoising forgets which sets were taken, so `auto` counts the minimal ones, by its tables."""
    task = Task(find_algorithm("auto"), work_limit=max(meter.left, 1) * _AUTO_WORK)
    counted = task.count(graph, visit=False)
    meter.spend(counted.work / _AUTO_WORK)
    return {} if counted.stopped else {"sets": counted.count}


def fgps_work(graph: Graph, inquiry: Inquiry) -> WorkEstimate:
    check_width("fgps", graph)
    meter = Meter(inquiry.budget)
    sampler = Sampler(listing.sampled_tree(graph), inquiry.seed)
    set_sampler = Sampler(listing.sampled_tree(graph, minimal=True), ~inquiry.seed)
    found = exact_size(meter, sampler, Products(listing.FGPS, graph), listing_run(graph))
    if found is None:
        found = sampled_size(meter.part(1 - _SETS_SHARE), sampler)
        sets = sampled_size(meter, set_sampler)
        found = with_counters(found, {"sets": sets})
    elif not found.counters:
        found = replace(found, counters=_counted_sets(graph, meter))
    return concluded(found, meter)


def _table_run(graph: Graph) -> Run:
    search, table = fgps.new_search(graph), np.empty(1 << graph.n, dtype=np.uint8)
    search.tally.waiting = 0
    subsets = new_tally(subset=-1, last=len(table) - 1, best=0)
    return counting_run(
        lambda fuel: lawler.advance(search, table, subsets, fuel, UNLIMITED),
        search.tally,
        0.027,
        "sets",
    )


def lawler_products(graph: Graph, effort: int) -> Products | None:
    """Every subset of a component is a root, so the components must be small."""
    largest = max(part.n for part in graph.components())
    affordable = largest <= _LAWLER_COMPONENT and _LAWLER_ROOT_PRICE << largest <= effort
    return Products(listing.LAWLER, graph) if affordable else None


def lawler_work(graph: Graph, inquiry: Inquiry) -> WorkEstimate:
    check_width("lawler", graph)
    meter = Meter(inquiry.budget)
    sampler = Sampler(listing.sampled_tree(graph, subsets=True), inquiry.seed)
    run = _table_run(graph) if graph.n <= _LAWLER_TABLE else None
    memo = lawler_products(graph, inquiry.budget.work)
    return concluded(size_of(meter, sampler, memo, run), meter)


def _gap_run(graph: Graph) -> Run:
    search, price = riege_rothe.new_search(graph), 0.03 + 0.002 * graph.n
    return counting_run(
        lambda fuel: riege_rothe.advance(search, True, fuel, UNLIMITED), search.tally, price
    )


def riege_rothe_work(graph: Graph, inquiry: Inquiry) -> WorkEstimate:
    check_width("riege-rothe", graph)
    meter = Meter(inquiry.budget)
    sampler = Sampler(gaps.sampled_tree(graph), inquiry.seed)
    memo = Products(gaps.RIEGE_ROTHE, graph)
    return concluded(size_of(meter, sampler, memo, _gap_run(graph)), meter)
