"""The work of `degree-branch`: that of each component, up to the first without a partition."""

from domatic.algorithms import degree_branch
from domatic.algorithms.partial import new_partial
from domatic.estimates.agreement import refusal, summed
from domatic.estimates.meter import Meter
from domatic.estimates.result import Inquiry, WorkEstimate
from domatic.estimates.sampling import Sampler
from domatic.estimates.strategy import concluded, size_of
from domatic.estimates.trees.degrees import SampledTree, Subtrees
from domatic.estimates.trees.litters import counting_run
from domatic.kernels.budget import UNLIMITED
from domatic.model.graph import Graph
from domatic.solving.registry import find_algorithm
from domatic.solving.task import Task

_ORACLE_WORK = 50_000_000  # of `auto`, to decide a component that was sampled


def _has_partition(graph: Graph) -> bool | None:
    answer = Task(find_algorithm("auto"), 3, work_limit=_ORACLE_WORK).solve(graph).answer
    return None if answer == "unknown" else answer == "yes"


def _connected_work(graph: Graph, meter: Meter, seed: int) -> tuple[WorkEstimate, bool]:
    """With it comes whether a partition was met, which settles the answer if the work is exact."""
    partial, path = new_partial(graph), degree_branch.new_path(graph.n)
    run = counting_run(
        lambda fuel: degree_branch.advance(partial, path, True, fuel, UNLIMITED),
        path.tally,
        price=0.035 * len(graph.members) / graph.n,
    )
    memo = Subtrees(graph) if Subtrees.fits(graph) else None
    found = size_of(meter, Sampler(SampledTree(graph, seed), seed + (1 << 63)), memo, run)
    return found, bool(path.tally.solved or (memo and memo.solved))


def degree_branch_work(graph: Graph, inquiry: Inquiry) -> WorkEstimate:
    find_algorithm("degree-branch").check_size(graph.n)
    meter, components = Meter(inquiry.budget), list(graph.components())
    shapes = [component.digest() for component in components]
    unseen = sum({shape: part.n for shape, part in zip(shapes, components, strict=True)}.values())
    known: dict[str, WorkEstimate] = {}
    parts: list[WorkEstimate] = []
    for shape, component in zip(shapes, components, strict=True):
        solved: bool | None = True
        if shape not in known:
            share, unseen = component.n / unseen, unseen - component.n
            seed = inquiry.seed + (len(known) << 64)
            known[shape], solved = _connected_work(component, meter.part(share), seed)
        parts.append(known[shape])
        if parts[-1].work is None:
            return concluded(parts[-1], meter)
        if not (solved or parts[-1].exact or len(parts) == len(components)):
            solved = _has_partition(component)
        if solved is None:
            note = "the work depends on whether a component has a partition, which is not known"
            return concluded(refusal(note), meter)
        if not solved:
            break
    return concluded(summed(parts), meter)
