"""Choosing between a full count, memoising and sampling, by what a little of each shows."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from domatic.estimates.agreement import agreed, refusal
from domatic.estimates.memo import Memo
from domatic.estimates.meter import Meter
from domatic.estimates.result import WorkEstimate
from domatic.estimates.sampling import Pass, Sampler

TOO_LITTLE = "the effort or the time ran out before a sample reached the bottom of the tree"

_FIRST_RUN = 500  # effort; a tree that this finishes is not worth any thought
_FIRST_MEMO = 2_000_000
_FIRST_PILOT = 300_000
_SETTLED = 2  # pilots whose logarithms differ by more have not yet found where the work lies
_NEARLY_THERE = 0.12  # of the logarithm of the size is missing
_STEADY = 0.22  # of the logarithm comes from the last doubling: 0.5 on chains, 0.1 at random
_FEW_STATES = 100  # with fewer, a doubling may finish no subtree even on a chain


class Run(NamedTuple):
    """The algorithm itself, within a meter, and the effort that one of its nodes takes."""

    within: Callable[[Meter], WorkEstimate | None]
    price: float


def exactly(work: int, method: str, counters: Mapping[str, float] | None = None) -> WorkEstimate:
    return WorkEstimate(work, work, work, exact=True, method=method, counters=counters or {})


def concluded(estimate: WorkEstimate, meter: Meter) -> WorkEstimate:
    hurried = meter.hurried and not estimate.exact
    return replace(estimate, effort=meter.spent, stopped="time-limit" if hurried else None)


def memoised(memo: Memo[Any] | None, meter: Meter) -> WorkEstimate | None:
    if memo is None or (value := memo.advance(meter)) is None:
        return None
    return exactly(memo.nodes(value), "memoised" if memo.hits else "counted")


def _memoised_while_promising(
    memo: Memo[Any], log_size: float, halfway: int, spent: int, meter: Meter
) -> WorkEstimate | None:
    """Double the effort for as long as the subtrees grow fast enough to reach the whole.

    On a repeating graph their logarithm grows with the effort, and elsewhere with its logarithm.
    `halfway` is the largest subtree that half of the effort `spent` had given.
    """
    while meter.left:
        reached = math.log(memo.largest)
        missing, gained = log_size - reached, reached - math.log(halfway)
        on_course = gained > _STEADY * reached and missing * spent / 2 < gained * meter.left
        too_early = not reached or (memo.hits and memo.states < _FEW_STATES)
        if missing > _NEARLY_THERE * log_size and not (too_early or on_course):
            break
        halfway, sitting = memo.largest, meter.part(1, most=max(spent, 1))
        if found := memoised(memo, sitting):
            return found
        spent += sitting.spent
    return None


def exact_size(
    meter: Meter, sampler: Sampler, memo: Memo[Any] | None, run: Run | None
) -> WorkEstimate | None:
    """The exact size, if that looks affordable. Otherwise the sampler has had its first pilot."""
    if run and (found := run.within(meter.part(0.05, most=_FIRST_RUN))):
        return found
    first = meter.part(0.06, most=_FIRST_MEMO)
    if found := memoised(memo, first.part(0.5)):
        return found
    halfway = memo.largest if memo else 1
    if found := memoised(memo, first):
        return found
    log_size = sampler.pilot(meter.part(0.08, most=_FIRST_PILOT))
    if log_size is None:
        return None
    affordable = run and log_size + math.log(run.price) < math.log(0.6 * meter.left + 1)
    if run and affordable and (found := run.within(meter.part(0.8))):
        return found
    if memo is None:
        return None
    return _memoised_while_promising(memo, log_size, halfway, first.spent, meter.part(0.6))


def samples_of(sampler: Sampler, meter: Meter) -> Pass | None:
    """Finish teaching the guide, and spend the rest on the samples."""
    pilots = sampler.pilots
    for share in (0.08, 0.15, 0.15)[len(pilots) :]:
        settled = len(pilots) == 2 and abs(pilots[1] - pilots[0]) < _SETTLED
        if settled or sampler.pilot_price > meter.left / 4:
            break
        if sampler.pilot(meter.part(share)) is None:
            return None
    return sampler.sample(meter)


def sampled_size(meter: Meter, sampler: Sampler) -> WorkEstimate:
    if (sampled := samples_of(sampler, meter)) is None:
        return refusal(TOO_LITTLE)
    return agreed(sampled.log_sizes, sampled.narrowest, sampler.pilots)


def size_of(
    meter: Meter, sampler: Sampler, memo: Memo[Any] | None, run: Run | None
) -> WorkEstimate:
    return exact_size(meter, sampler, memo, run) or sampled_size(meter, sampler)
