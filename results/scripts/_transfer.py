"""The growth of the number of minimal dominating sets along a chain, by a transfer matrix.

It uses the signed sum of `domatic.engine.counting.elimination`. A *tally* gives each vertex of one
copy 0, 1 or 2, as the bits of those with at least 1 and, 16 places higher, of those with 2. A state
is two tallies: the sums of the last copy, and what that copy adds to the sums of the next.
"""

import math

import numba
import numpy as np

_LOW, _TALLY = 2**16 - 1, 2**32 - 1
_TOLERANCE = 1e-7  # of the ratio of two counts, in several steps running
_MOST_COPIES = 5000


@numba.njit
def _add(one, other):
    return one | other | (one & other & _LOW) << 16


@numba.njit
def _both(members):
    return members | members << 16


@numba.njit
def _place(index, keys, count, key):
    """The number of a key among the first `count`. A new one gets the number `count`."""
    spot = (key ^ key >> 29) * 0x2545F4914F6CDD1D >> 40 & len(index) - 1
    while index[spot] and keys[index[spot] - 1] != key:
        spot = spot + 1 & len(index) - 1
    if not index[spot]:
        keys[count], index[spot] = key, count + 1
    return index[spot] - 1


@numba.njit
def _new_index(most):
    return np.zeros(4 << int(math.log2(most)), dtype=np.int32)


@numba.njit
def _choices(closed, ports):
    """The signed ways to give values to one copy, by the sums and the values of its ports."""
    keys, signs = np.zeros(1, dtype=np.int64), np.ones(1)
    for v in range(len(closed)):
        complete = 0
        for t in range(len(closed)):
            complete |= (closed[t] >> v == 1) << t & ~ports
        index, count = _new_index(3 * len(keys)), 0
        new_keys, new_signs = np.empty(3 * len(keys), dtype=np.int64), np.zeros(3 * len(keys))
        for i in range(len(keys)):
            for levels, sign in ((0, 1), (_LOW, -1), (_TALLY, 1)):
                sums = _add(keys[i] & _TALLY, _both(closed[v]) & levels)
                if signs[i] and sums >> 16 & complete == complete:
                    key = keys[i] & ~_TALLY | (_both(ports & 1 << v) & levels) << 32 | sums
                    place = _place(index, new_keys, count, key)
                    count = max(count, place + 1)
                    new_signs[place] += sign * signs[i]
        keys, signs = new_keys[:count], new_signs[:count]
    return keys[signs != 0], signs[signs != 0]


@numba.njit
def _matrix(closed, links):
    """The entries (from, to, weight), and which states end a chain. State 0 starts one."""
    everyone, tails, heads = (1 << len(closed)) - 1, 0, 0
    for u, v in links:
        tails, heads = tails | 1 << u, heads | 1 << v
    keys, signs = _choices(closed, tails | heads)
    forward, back = np.zeros_like(keys), np.zeros_like(keys)
    for i in range(len(keys)):
        for u, v in links:
            forward[i] = _add(forward[i], (keys[i] >> 32 + u & _both(1)) << v)
            back[i] = _add(back[i], (keys[i] >> 32 + v & _both(1)) << u)
    most = 1
    for v in range(len(closed)):
        most *= (1 + 2 * (tails >> v & 1)) * (1 + 2 * (heads >> v & 1))
    states, index, row = np.empty(most, dtype=np.int64), _new_index(most), np.zeros(most)
    count, state, entries = _place(index, states, 0, _both(everyone)) + 1, 0, [(0, 0, 0.0)]
    while state < count:
        for i in range(len(keys)):
            sums = _add(keys[i] & _TALLY, states[state] >> 32)
            behind = _add(states[state] & _TALLY, back[i])
            if behind >> 16 == everyone and sums >> 16 | tails == everyone:
                place = _place(index, states, count, forward[i] << 32 | sums)
                count = max(count, place + 1)
                row[place] += signs[i]
        for place in range(count):
            if row[place]:
                entries.append((state, place, row[place]))
                row[place] = 0
        state += 1
    return entries, states[:count] & _TALLY == _both(everyone)


@numba.njit
def base(closed, links):
    """For a part of at most 15 vertices, given as closed neighbourhoods."""
    entries, ending = _matrix(closed, links)
    weights, after = np.zeros(len(ending)), np.zeros(len(ending))
    weights[0], ratio, steady = 1.0, 0.0, 0
    for _ in range(_MOST_COPIES):
        for source, target, weight in entries:
            after[target] += weights[source] * weight
        before, ratio = ratio, 0.0
        for state in range(len(ending)):
            ratio += after[state] * ending[state]
        for state in range(len(ending)):
            weights[state], after[state] = after[state] / ratio, 0.0
        steady = steady + 1 if abs(ratio - before) < _TOLERANCE * ratio else 0
        if steady == 3 + len(closed):
            return ratio ** (1 / len(closed))
    raise ArithmeticError("the ratio of the counts does not settle")


@numba.njit
def is_connected(closed, links):
    """Whether the endless chain is: every vertex is reached, and cycles' shifts have gcd 1."""
    unknown = 1000
    copy, shifts = np.full(len(closed), unknown), 0
    copy[0], queue = 0, [0]
    for u in queue:
        steps = [(v, 0) for v in range(len(closed)) if closed[u] >> v & 1]
        steps += [(link[1], 1) for link in links if link[0] == u]
        steps += [(link[0], -1) for link in links if link[1] == u]
        for v, shift in steps:
            if copy[v] == unknown:
                copy[v] = copy[u] + shift
                queue.append(v)
            shifts = math.gcd(shifts, abs(copy[u] + shift - copy[v]))
    return shifts == 1 and len(queue) == len(closed)
