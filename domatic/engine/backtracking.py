"""Complete search over the classes that each sensor may still take, for k up to 62.

Propagation counts, at each target, the missing classes against the sensors that could supply
them. A sensor that sees one target only is a *spare*: it is never branched on, and its target
needs one class fewer. Classes that no decision has named are interchangeable, so one stands for
all. The search branches where conflicts were frequent and choices are few (dom/wdeg, after
Boussemart, Hemery, Lecoutre and Sais, 2004), and restarts at growing intervals to use what the
weights have learnt. After the last restart, threads can share it.
"""

from __future__ import annotations

import copy
from typing import Any, NamedTuple

import numpy as np

from domatic.engine.arena import Arena
from domatic.engine.crew import Crew, copied, in_order
from domatic.engine.incidence import Incidence, Indices, signed
from domatic.engine.member import Clock, Member, Step
from domatic.kernels.bits import lowest, popcount, without_lowest
from domatic.kernels.budget import Status
from domatic.kernels.jit import Tally, inlined, kernel, new_tally, routine
from domatic.model.contract import Proof
from domatic.model.graph import IntArray

MOST_CLASSES = 62

# Conflicts before the first restart. The interval then triples, so the runs that are cut off
# cost at most half as much again as the longest of them.
_FIRST_RESTART = 40
_LAST_RESTART = 30_000

_NODE_TICKS = 30  # at least, for each entry in the log

# A block's leader is none if no sensor there is worth a branch, and stale after any change there.
_NONE = -1
_STALE = -2

_CHANGE = np.dtype([("index", np.int64), ("old", np.int64)], align=True)
# `named` is the set of classes that the decisions above this one have named.
_DECISION = np.dtype([(name, np.int64) for name in ("sensor", "colour", "named", "mark", "log")])


class _State(NamedTuple):
    domain: IntArray  # the classes open to each sensor; none for a spare
    missing: IntArray  # the classes that each target lacks; none once it is sure to be served
    spares: IntArray
    weight: IntArray  # of each target: grows with its conflicts
    urgency: IntArray  # of each sensor: the weight of its targets that are not yet served
    leaders: IntArray  # for each block of sensors, the best one to branch on
    queue: Indices  # a ring of the targets to look at, with a power of two places
    queued: Any
    trail: Any  # changes to undo: index v for a domain, ~t for a missing set
    decisions: Any
    log: Indices  # the tree, as `verify/trees.py` reads it; one entry, if nobody asked for it
    tally: Tally


@inlined
def _enqueue(state: _State, t: int) -> None:
    """Queue t, unless it is queued or served. Written without a branch."""
    wanted = (state.missing[t] != 0) & (state.queued[t] == 0)
    state.queue[state.tally.tail & (len(state.queue) - 1)] = t
    state.tally.tail += wanted
    state.queued[t] |= wanted


@inlined
def _touch(state: _State, v: int) -> None:
    state.leaders[np.uint64(v >> state.tally.block_bits)] = _STALE


@inlined
def _remember(state: _State, index: int, old: int) -> None:
    change = state.trail[state.tally.changes]
    change.index, change.old = index, old
    state.tally.changes += 1


@inlined
def _log(state: _State, node: int) -> None:
    state.log[state.tally.logged] = node
    state.tally.logged += len(state.log) > 1


@routine
def _narrow(table: Incidence, state: _State, v: int, domain: int) -> None:
    _remember(state, v, state.domain[v])
    state.domain[v] = domain
    _touch(state, v)
    for i in range(table.sensor_starts[v], table.sensor_starts[v + 1]):
        _enqueue(state, table.targets[i])
    state.tally.ticks += 30


@inlined
def _urge(table: Incidence, state: _State, t: int, weight: int) -> None:
    for i in range(table.target_starts[t], table.target_starts[t + 1]):
        state.urgency[table.sensors[i]] += weight
        _touch(state, signed(table.sensors[i]))


@inlined
def _revise(table: Incidence, state: _State, t: int) -> bool:
    """Draw the conclusions at one target. False if it cannot be served."""
    start, end = table.target_starts[t], table.target_starts[t + 1]
    state.tally.ticks += 20 + 4 * signed(end - start)
    missing = state.missing[t]
    for i in range(start, end):
        domain = state.domain[table.sensors[i]]
        missing &= -1 if without_lowest(domain) else ~domain
    once = twice = useful = sure = 0
    for i in range(start, end):
        domain = state.domain[table.sensors[i]]
        offered = domain & missing
        twice |= once & offered
        once |= offered
        useful += offered != 0
        sure |= (offered != 0) & (offered == domain)
    need = popcount(missing) - state.spares[t]
    if useful < need or popcount(once) < need:
        return False
    if need <= sure:
        _remember(state, ~t, state.missing[t])
        state.missing[t] = 0
        _urge(table, state, t, -state.weight[t])
        return True
    if missing != state.missing[t]:
        _remember(state, ~t, state.missing[t])
        state.missing[t] = missing
    # Where every class on offer is needed, one that a single sensor offers is that sensor's.
    forced = once & ~twice if popcount(once) == need else 0
    if forced or useful == need:
        for i in range(start, end):
            v = signed(table.sensors[i])
            domain = state.domain[v]
            if without_lowest(domain & forced):
                return False
            kept = domain & forced
            if not kept and useful == need:
                kept = domain & missing
            if kept and kept != domain:
                _narrow(table, state, v, kept)
    return True


@routine
def _propagate(table: Incidence, state: _State) -> bool:
    """Empty the queue. False after a conflict, whose target gains weight."""
    tally, consistent = state.tally, not state.tally.handed_over
    while tally.head < tally.tail:
        t = signed(state.queue[tally.head & (len(state.queue) - 1)])
        tally.head += 1
        state.queued[t] = 0
        if consistent and state.missing[t] and not _revise(table, state, t):
            consistent = False
            state.weight[t] += 1
            _urge(table, state, t, 1)
    return consistent


@inlined
def _undo(table: Incidence, state: _State, mark: int) -> None:
    while state.tally.changes > mark:
        state.tally.changes -= 1
        change = state.trail[state.tally.changes]
        if change.index >= 0:
            state.domain[change.index] = change.old
            _touch(state, change.index)
        else:
            t = ~change.index
            if not state.missing[t]:
                _urge(table, state, t, state.weight[t])
            state.missing[t] = change.old


@inlined
def _better(state: _State, v: int, best: int) -> int:
    """The one with more urgency for each open class, where `best` may be none."""
    if best == _NONE:
        return v
    mine = state.urgency[v] * popcount(state.domain[best])
    return v if mine > state.urgency[best] * popcount(state.domain[v]) else best


@inlined
def _choose_sensor(state: _State) -> int:
    """The best undecided sensor that has any urgency. Only stale blocks are searched."""
    best, bits = _NONE, state.tally.block_bits
    for block in range(len(state.leaders)):
        leader = state.leaders[block]
        if leader == _STALE:
            leader = _NONE
            for v in range(block << bits, min(block + 1 << bits, len(state.domain))):
                if (without_lowest(state.domain[v]) != 0) & (state.urgency[v] != 0):
                    leader = _better(state, v, leader)
            state.leaders[block] = leader
            state.tally.ticks += 3 << bits
        if leader != _NONE:
            best = _better(state, leader, best)
    state.tally.ticks += 50 + 3 * len(state.leaders)
    return best


@inlined
def _choose_colour(table: Incidence, state: _State, v: int) -> int:
    """The class that the most weight of v's targets lacks, as a set."""
    best, best_weight, rest = 0, -1, state.domain[v]
    while rest:
        colour, weight = rest & -rest, 0
        for i in range(table.sensor_starts[v], table.sensor_starts[v + 1]):
            t = table.targets[i]
            weight += state.weight[t] if state.missing[t] & colour else 0
        if weight > best_weight:
            best, best_weight = colour, weight
        rest ^= colour
    return best


@inlined
def _begin(table: Incidence, state: _State, k: int) -> None:
    for v in range(len(state.domain)):
        if table.sensor_starts[v + 1] - table.sensor_starts[v] == 1:
            state.spares[table.targets[table.sensor_starts[v]]] += 1
        else:
            state.domain[v] = (1 << k) - 1
    for t in range(len(state.missing)):
        state.missing[t] = (1 << k) - 1
        slack = signed(table.target_starts[t + 1] - table.target_starts[t]) - k
        state.weight[t] = 2 if slack == 0 else 1
        _urge(table, state, t, state.weight[t])
        _enqueue(state, t)


@inlined
def _complete(table: Incidence, state: _State, k: int) -> None:
    """Turn the domains into classes: any open one will do, and the spares fill the gaps."""
    for t in range(len(state.missing)):
        gaps = (1 << k) - 1
        for i in range(table.target_starts[t], table.target_starts[t + 1]):
            domain = state.domain[table.sensors[i]]
            gaps &= ~(domain & -domain)
        for i in range(table.target_starts[t], table.target_starts[t + 1]):
            if not state.domain[table.sensors[i]]:
                state.domain[table.sensors[i]] = gaps
                gaps = without_lowest(gaps)
    for v in range(len(state.domain)):
        state.domain[v] = lowest(state.domain[v]) if state.domain[v] else 0


@kernel
def _advance(table: Incidence, state: _State, k: int, fuel: int) -> int:
    tally = state.tally
    tally.ticks = 0
    if not tally.tail:
        _begin(table, state, k)
    while tally.ticks < fuel:
        if _propagate(table, state):
            v = _choose_sensor(state)
            if v == _NONE:
                _complete(table, state, k)
                return Status.FOUND.value
            colour = _choose_colour(table, state, v)
            decision = state.decisions[tally.depth]
            decision.sensor, decision.colour = v, colour
            decision.named, decision.mark, decision.log = tally.named, tally.changes, tally.logged
            _log(state, 1 + v * k + lowest(colour))
            tally.depth += 1
            tally.named |= colour
            _narrow(table, state, v, colour)
            continue
        tally.conflicts += 1
        v = others = 0
        while not others:
            if not tally.handed_over:
                _log(state, 0)
            tally.handed_over = 0
            if tally.depth == tally.floor:
                return Status.EXHAUSTED.value
            tally.depth -= 1
            decision = state.decisions[tally.depth]
            _undo(table, state, decision.mark)
            v, tally.named = decision.sensor, decision.named
            refuted = decision.colour if decision.colour & tally.named else ~tally.named
            others = state.domain[v] & ~refuted
        if tally.restart_at <= min(tally.conflicts, tally.last_restart) and tally.depth:
            tally.restart_at *= 3
            _undo(table, state, state.decisions[0].mark)
            tally.depth = tally.named = 0
            tally.logged = state.decisions[0].log
        else:
            _narrow(table, state, v, others)
    return Status.PAUSED.value


class _Search:
    """The search below the first `floor` decisions."""

    def __init__(self, table: Incidence, k: int, logs: bool) -> None:
        n, m = table.n, table.m
        block_bits = max(n.bit_length() // 2 - 2, 3)  # a node makes several blocks stale
        counts = ("ticks", "head", "tail", "changes", "depth", "named", "conflicts")
        zeros = dict.fromkeys((*counts, "floor", "handed_over", "logged"), 0)
        self._table, self._k, self._logs = table, k, logs
        self.status = Status.PAUSED
        self.output: list[Any] = []
        self.state = _State(
            np.zeros(n, dtype=np.int64),
            np.zeros(m, dtype=np.int64),
            np.zeros(m, dtype=np.int64),
            np.zeros(m, dtype=np.int64),
            np.zeros(n, dtype=np.int64),
            np.full((n >> block_bits) + 1, _STALE, dtype=np.int64),
            np.empty(1 << m.bit_length(), dtype=np.uint32),
            np.zeros(m, dtype=np.uint8),
            np.empty((n + m) * k, dtype=_CHANGE),  # each change takes a class from one of the sets
            np.empty(n, dtype=_DECISION),
            np.empty(1, dtype=np.uint32),
            new_tally(
                restart_at=_FIRST_RESTART,
                last_restart=_LAST_RESTART,
                block_bits=block_bits,
                **zeros,
            ),
        )

    def advance(self, fuel: int, clock: Clock) -> int:
        tally = self.state.tally
        if self._logs:
            # Each decision has one leaf more, which may be written in this slice.
            needed = int(tally["logged"]) + 2 * (fuel // _NODE_TICKS + self._table.n + 2)
            if needed > len(self.state.log):
                log = np.empty(2 * needed, dtype=np.uint32)
                log[: tally["logged"]] = self.state.log[: tally["logged"]]
                self.state = self.state._replace(log=log)
        self.status = Status(clock.call(_advance, self._table, self.state, self._k, fuel))
        if self.status is Status.EXHAUSTED:
            self._put_out()
        return int(tally["ticks"])

    def split(self) -> _Search | None:
        tally = self.state.tally
        if tally["restart_at"] <= _LAST_RESTART or tally["depth"] == tally["floor"]:
            return None
        self._put_out()
        subtree = copy.copy(self)
        subtree.state = copied(self.state._replace(log=self.state.log[:1]))
        subtree.state.tally["floor"] += 1
        subtree.output = []
        self.output.append(subtree.output)
        tally["depth"], tally["handed_over"] = tally["floor"] + 1, 1
        return subtree

    def _put_out(self) -> None:
        self.output.append(self.state.log[: self.state.tally["logged"]].copy())
        self.state.tally["logged"] = 0


def backtracking(arena: Arena, k: int, crew: Crew) -> Member:
    """Decide k classes, for 2 <= k <= MOST_CLASSES."""
    job = arena.job(_Search(arena.table, k, arena.certify))
    while True:
        step = crew.work(job)
        if job.over:
            break
        yield step
    if job.ender:
        yield Step(step.ticks, job.ender.state.domain)
    else:
        nodes = np.concatenate(list(in_order(job.whole.output)))
        yield Step(step.ticks, upper=k - 1, proof=Proof("tree", {"nodes": nodes}))
