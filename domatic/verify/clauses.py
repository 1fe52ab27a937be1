"""No k disjoint dominating sets, by a clausal proof.

The checker writes the question as clauses itself. Each lemma of the proof must then follow from
the clauses before it by unit propagation: with all its literals false, some clause becomes false
(Goldberg and Novikov, 2003). The proof is complete when that happens with no assumption at all.
Forgetting a clause can only make a later check fail, so the proof may say when to.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, combinations
from typing import NamedTuple

import numpy as np

from domatic.kernels.jit import inlined, kernel
from domatic.verify.fields import Fault, Numbers
from domatic.verify.machine import Rows, interruptibly, zeros

_MOST_PAIRWISE = 12


def question(rows: Rows, n: int, k: int, order: Sequence[int]) -> Iterator[list[int]]:
    """Clauses that every partition into k dominating sets satisfies, once its classes are renamed.

    Variable v*k + c + 1 says that sensor v is in class c. That plus n*k says that v is in one of
    the classes 0..c. Classes are named as they first appear along `order`.
    """
    for v in range(n):
        own = range(v * k + 1, v * k + k + 1)
        yield list(own)
        if k <= _MOST_PAIRWISE:
            yield from ([-x, -y] for x, y in combinations(own, 2))
        else:
            for x in own[:-1]:
                yield from ([-x, n * k + x], [-n * k - x, n * k + x + 1], [-n * k - x, -x - 1])
    for row in rows:
        yield from ([v * k + c + 1 for v in row] for c in range(k))
    for place, v in enumerate(order):
        yield from ([-(v * k + c + 1), *(u * k + c for u in order[:place])] for c in range(1, k))


class _State(NamedTuple):
    """Literal x is stored as 2x, and -x as 2x + 1. A clause watches its first two literals."""

    starts: Numbers
    literals: Numbers
    forget_at: Numbers  # for each clause: the first clause that does not need it
    is_true: Numbers
    trail: Numbers  # the true literals, after their number
    first_watch: Numbers  # for each literal; watch 2c + i is that of clause c on its literal i
    next_watch: Numbers


@inlined
def _make_true(s: _State, literal: int) -> None:
    if not s.is_true[literal]:
        s.is_true[literal] = 1
        s.trail[0] += 1
        s.trail[s.trail[0]] = literal


@inlined
def _watch(s: _State, watch: int, literal: int) -> None:
    s.next_watch[watch], s.first_watch[literal] = s.first_watch[literal], watch


@inlined
def _not_false_to(s: _State, place: int, start: int, end: int) -> bool:
    """Swap a literal from start..end that is not false into `place`, if there is one."""
    for i in range(start, end):
        if not s.is_true[s.literals[i] ^ 1]:
            s.literals[place], s.literals[i] = s.literals[i], s.literals[place]
            return True
    return False


@inlined
def _conflict(s: _State, done: int, now: int) -> bool:
    """Propagate the trail after its first `done` literals. Whether a clause becomes false."""
    conflict = False
    while done < s.trail[0] and not conflict:
        done += 1
        false = s.trail[done] ^ 1
        following, s.first_watch[false] = s.first_watch[false], -1
        while following >= 0:
            watch, following = following, s.next_watch[following]
            if s.forget_at[watch >> 1] <= now:
                continue
            start, end = s.starts[watch >> 1], s.starts[(watch >> 1) + 1]
            mine, other = start + (watch & 1), s.literals[start + 1 - (watch & 1)]
            if not (conflict or s.is_true[other] or _not_false_to(s, mine, start + 2, end)):
                conflict = s.is_true[other ^ 1] == 1
                if not conflict:
                    _make_true(s, other)
            _watch(s, watch, s.literals[mine])
    return conflict


@inlined
def _follows(s: _State, clause: int) -> bool:
    known, follows = s.trail[0], False
    for literal in s.literals[s.starts[clause] : s.starts[clause + 1]]:
        follows = follows or s.is_true[literal] == 1
        if not follows:
            _make_true(s, literal ^ 1)
    follows = follows or _conflict(s, known, clause)
    for literal in s.trail[known + 1 : s.trail[0] + 1]:
        s.is_true[literal] = 0
    s.trail[0] = known
    return follows


@kernel
def _refuted(s: _State, given: int) -> bool:
    for clause in range(len(s.forget_at)):
        if clause >= given and not _follows(s, clause):
            return False
        start, end, known = s.starts[clause], s.starts[clause + 1], s.trail[0]
        if not _not_false_to(s, start, start, end):
            return True
        if _not_false_to(s, start + 1, start + 1, end):
            _watch(s, 2 * clause, s.literals[start])
            _watch(s, 2 * clause + 1, s.literals[start + 1])
        else:
            _make_true(s, s.literals[start])
            if _conflict(s, known, clause):
                return True
    return False


def check_lemmas(formula: Iterator[list[int]], lemmas: Numbers, lifetimes: Numbers) -> None:
    """Each lemma ends with a 0. One with a lifetime of j > 0 serves only the next j - 1 lemmas."""
    given = np.fromiter(chain.from_iterable((*clause, 0) for clause in formula), dtype=np.int64)
    stream, count = np.concatenate([given, lemmas]), int((given == 0).sum())
    ends = np.flatnonzero(stream == 0)
    if len(ends) != count + len(lifetimes):
        raise Fault("the proof must have one lifetime for each lemma")
    signed, forget_at = stream[stream != 0], np.full(len(ends), len(ends), dtype=np.int64)
    mortal = np.flatnonzero(lifetimes)
    forget_at[count + mortal] = count + mortal + lifetimes[mortal]
    literals = 2 * int(np.abs(stream).max(initial=0)) + 2
    state = _State(
        np.append(0, ends - np.arange(len(ends))),
        2 * np.abs(signed) + (signed < 0),
        forget_at,
        zeros(literals),
        zeros(literals),
        zeros(literals) - 1,
        zeros(2 * len(ends)),
    )
    if not interruptibly(_refuted, state, count):
        raise Fault("the proof's lemmas do not refute the clauses")
