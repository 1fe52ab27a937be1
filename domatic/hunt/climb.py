"""One local search at one size.

A climb moves to any changed graph that reaches its *level*. The level is the score of the graph
where it stands, lowered a little by each refusal, so it sinks until a local maximum is left.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from random import Random

from domatic.hunt.gauge import Find, Gauge, OutOfTime
from domatic.hunt.growth import gauge_for
from domatic.hunt.joints import Joints
from domatic.hunt.quarry import Quarry
from domatic.hunt.shapes import Shape, Space

_SINKING = (0.999, 0.995, 0.98)  # one is drawn for each climb, as no rate suits every objective
_NOISY_SINKING = 0.98  # a lucky score must wear off quickly
_OPENINGS = 3  # at most, in a climb of the first rounds


@dataclass(frozen=True)
class Climb:
    """Everything that decides a climb's result, so that any process gives the same."""

    quarry: Quarry
    n: int
    finds: Mapping[int, Find]
    seed: str
    effort: int
    restart: bool
    deadline: float
    stamina: int = 1

    @property
    def proposals(self) -> int:
        """Small graphs are cheap but few, so their climbs end here before the effort is spent."""
        return min(2 * self.n**3, 64 * self.n * self.stamina)


def _starts(climb: Climb, space: Space | Joints, afresh: bool, chance: Random) -> Iterator[Shape]:
    """Unions of smaller finds, the most promising first, and finds of nearby sizes, resized."""
    n, finds = climb.n, climb.finds
    splits = [(a, finds[n - size]) for size, a in sorted(finds.items()) if n - size in finds]
    splits.sort(key=lambda parts: -parts[0].score * parts[1].score)
    nearby = [finds[size] for size in (n - 1, n - 1, n - 2, n - 3, n + 1) if size in finds]
    if splits and not afresh and not climb.restart:
        yield space.united(splits[0][0].shape, splits[0][1].shape, False, chance)
    for attempt in range(climb.proposals):
        kind = chance.random()
        if afresh or not nearby or attempt > climb.proposals // 2:
            yield space.at_random(n, chance)
        elif splits and kind < 0.25:
            first, second = chance.choice(splits[:6])
            yield space.united(first.shape, second.shape, kind < 0.15, chance)
        else:
            yield space.resized(chance.choice(nearby).shape, n, chance)


def _walk(climb: Climb, gauge: Gauge, chance: Random) -> Iterator[Find]:
    """The graphs on which the climb stands, in turn."""
    if climb.restart:
        openings = islice(gauge.openings(climb.n, climb.effort, chance), _OPENINGS * climb.stamina)
        if found_at_once := [
            find for shape in openings if (find := gauge.measure(shape, 0, chance))
        ]:
            yield from found_at_once
            return
    current = climb.finds.get(climb.n)
    if isinstance(gauge.moves, Joints) and current is None and not climb.restart:
        for shape in gauge.moves.regular(climb.n):
            if found := gauge.measure(shape, current.score if current else 0, chance):
                yield (current := found)
    # Where a climb can afford few graphs, starting again would never catch up.
    cheap = current is not None and current.effort * climb.proposals <= 4 * climb.effort
    # Small graphs need both kinds of start: the finds of nearby sizes can lead away from the best.
    afresh = climb.restart and cheap and chance.random() < 0.7
    if cheap and (climb.restart or chance.random() < 0.3):
        current = None
    for attempt, shape in enumerate(_starts(climb, gauge.moves, afresh, chance)):
        if current and (attempt > climb.proposals // 8 or gauge.effort > climb.effort // 4):
            break
        if climb.quarry.join and gauge.effort > climb.effort:  # parts of this size are too dear
            break
        if found := gauge.measure(shape, current.score if current else 0, chance):
            yield (current := found)
    if current is None:
        return
    level, sinking = current.score, _NOISY_SINKING if gauge.noisy else chance.choice(_SINKING)
    for _ in range(climb.proposals):
        if gauge.effort >= climb.effort:
            return
        shape = gauge.moves.changed(current.shape, chance)
        before = gauge.effort
        if shape != current.shape and (found := gauge.measure(shape, level, chance)):
            yield (current := found)
            level = current.score
        elif gauge.effort > before:
            level *= sinking


def run_climb(climb: Climb) -> tuple[Find | None, bool]:
    """The best graph that the climb measured, and whether it ended before the deadline."""
    gauge, chance = gauge_for(climb.quarry, climb.deadline), Random(climb.seed)
    best = None
    with suppress(OutOfTime):
        for found in _walk(climb, gauge, chance):
            if best is None or found.score > best.score:
                best = found
        known = climb.finds.get(climb.n)
        if best is None or (known and best.score < known.score):
            return None, True
        return gauge.confirmed(best, chance), True
    return best, False
