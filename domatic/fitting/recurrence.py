"""The exact base of whole-number counts, from a linear recurrence that they obey.

Berlekamp and Massey's algorithm finds the shortest recurrence. One of order d is fixed by 2d
terms, so only the terms after those can confirm it. Its largest root is the growth for each step
of n. A confirmed recurrence is strong evidence and no proof: a later term may break it.

Two theorems weed out accidents. The shortest recurrence of whole numbers has whole coefficients
(Fatou), and if they are never negative, a largest root is positive (Pringsheim).
"""

import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice, pairwise
from typing import Any

from domatic.fitting.polynomials import dominant_root, lifted, prime_above

LEAST_CONFIRMING = 3
# Small rounded numbers obey short recurrences by chance. See `_convinces`.
_LEAST_EVIDENCE = 12
_MOST_TO_RULE_OUT_ROUNDING = 20
_MOST_ORDER = 150
_SMALL_PRIME = 2**31 - 1  # shows cheaply that most series have no recurrence
_MOST_STEPS = 100_000  # from one size to the next, when a recurrence is run forward


@dataclass(frozen=True)
class Recurrence:
    """a(n) = coefficients[0] a(n - step) + coefficients[1] a(n - 2 step) + ...

    It starts from the counts `initial`, of which the first is at the size `start`, and holds up
    to the size `end`. `confirmed` counts the terms that it predicted and that played no part in
    finding it. The counts grow as n^power base^n, and `root` is base^step.
    """

    coefficients: tuple[int, ...]
    initial: tuple[int, ...]
    step: int
    start: int
    end: int
    confirmed: int
    root: float
    power: int

    @property
    def order(self) -> int:
        return len(self.coefficients)

    @property
    def base(self) -> float:
        """The growth for each unit of n."""
        return float(self.root ** (1 / self.step))

    def terms(self) -> Iterator[int]:
        """The counts at start, start + step, and so on for ever."""
        yield from self.initial
        latest_first = self.initial[::-1]
        while True:
            term = sum(map(operator.mul, self.coefficients, latest_first))
            latest_first = (term, *latest_first[:-1])
            yield term

    def predict(self, sizes: Iterable[int]) -> list[int] | None:
        """The counts at ascending sizes, or None if the recurrence does not reach one of them."""
        terms, taken, counts = self.terms(), 0, []
        for n in sizes:
            index, off = divmod(n - self.start, self.step)
            if off or not 0 <= index - taken <= _MOST_STEPS:
                return None
            counts.append(next(islice(terms, index - taken, None)))
            taken = index + 1
        return counts

    def __str__(self) -> str:
        parts = [
            f"{'-' if c < 0 else '+'} {'' if abs(c) == 1 else f'{abs(c)} '}a(n-{lag * self.step})"
            for lag, c in enumerate(self.coefficients, 1)
            if c
        ]
        return f"a(n) = {' '.join(parts).removeprefix('+ ')}"

    @property
    def account(self) -> str:
        """Where the base comes from, and how sure it is."""
        return (
            f"the counts for n = {self.start} to {self.end} obey {self}, which gives the base. It "
            f"predicted {self.confirmed} terms that played no part in finding it, and is not proved"
        )

    def as_json(self) -> dict[str, Any]:
        return {
            "recurrence": str(self),
            "coefficients": list(self.coefficients),
            "order": self.order,
            "step": self.step,
            "start": self.start,
            "end": self.end,
            "confirmed": self.confirmed,
            "proved": False,
            "root": self.root,
            "base": self.base,
            "power": self.power,
        }


def find_recurrence(sizes: Iterable[int], counts: Iterable[int]) -> Recurrence | None:
    """The recurrence that the counts confirm, if any. Order d needs 2d + 3 evenly spaced sizes.

    Sizes may come in any order, and more than once if their counts agree. Up to half of the
    counts, at the start, may be a transient that the recurrence does not cover. Sizes after the
    longest evenly spaced stretch must be ones that the recurrence predicts.

    >>> found = find_recurrence(range(6, 43, 6), [15**t + 1 for t in range(1, 8)])
    >>> str(found), round(found.base, 4)
    ('a(n) = 16 a(n-6) - 15 a(n-12)', 1.5704)
    """
    pairs = sorted(set(zip(map(operator.index, sizes), map(operator.index, counts), strict=True)))
    count_at = dict(pairs)
    if len(count_at) < max(len(pairs), 2 + LEAST_CONFIRMING):
        return None
    stretch = _longest_even_stretch(list(count_at))
    terms = [count_at[n] for n in stretch]
    later = {n: count for n, count in pairs if n > stretch[-1]}
    for skipped in _transients(len(terms)):
        found = _shortest(terms[skipped:], stretch[skipped:])
        if found and found.predict(later) == list(later.values()):
            found = replace(found, end=pairs[-1][0], confirmed=found.confirmed + len(later))
            if _convinces(found, terms, len(pairs)):
                return found
    return None


def _longest_even_stretch(sizes: Sequence[int]) -> range:
    stretches = []
    for step, group in groupby(pairwise(sizes), key=lambda pair: pair[1] - pair[0]):
        gaps = list(group)
        stretches.append(range(gaps[0][0], gaps[-1][1] + 1, step))
    return max(reversed(stretches), key=len)


def _transients(terms: int) -> list[int]:
    """How many terms to skip. One that is left in costs two terms, and one that is skipped one."""
    most = min(terms // 2, terms - 2 - LEAST_CONFIRMING)
    return [skipped for skipped in (0, 1, 2, 3, 4, 6, 8, 12, 16, 32, 64) if skipped <= most]


def _shortest(terms: Sequence[int], sizes: range) -> Recurrence | None:
    """The recurrence found without the last few terms, if every term obeys it."""
    given = terms[: min(len(terms) - LEAST_CONFIRMING, 2 * _MOST_ORDER)]
    screened = [term % _SMALL_PRIME for term in terms[: len(given) + LEAST_CONFIRMING]]
    if 2 * (len(_berlekamp_massey(screened, _SMALL_PRIME)) - 1) > len(given):
        return None
    prime = prime_above(max(term.bit_length() for term in given))
    polynomial = lifted(_berlekamp_massey(given, prime), prime)
    needed = 2 * (len(polynomial) - 1)
    transient = next(i for i, c in enumerate(reversed(polynomial)) if c)
    order = len(polynomial) - 1 - transient
    if not order or needed > len(given):
        return None
    found = Recurrence(
        coefficients=tuple(-c for c in polynomial[1 : order + 1]),
        initial=tuple(terms[transient : transient + order]),
        step=sizes.step,
        start=sizes[transient],
        end=sizes[-1],
        confirmed=len(terms) - needed,
        root=math.nan,
        power=0,
    )
    if not all(map(operator.eq, found.terms(), terms[transient:])):
        return None
    dominant = dominant_root(polynomial[: order + 1])
    if dominant is None or min(islice(found.terms(), 2 * len(terms) + 100)) < 0:
        return None
    return replace(found, root=dominant[0], power=dominant[1] - 1)


def _berlekamp_massey(terms: Sequence[int], prime: int) -> list[int]:
    """The characteristic polynomial of least degree. Each term of a transient adds a root at 0."""
    current, previous = [1], [1]
    order, shift, inverse = 0, 1, 1
    for i in range(len(terms)):
        miss = sum(c * terms[i - lag] for lag, c in enumerate(current[: order + 1])) % prime
        if miss:
            scale = miss * inverse % prime
            mended = current + [0] * (len(previous) + shift - len(current))
            for lag, c in enumerate(previous, shift):
                mended[lag] = (mended[lag] - scale * c) % prime
            if 2 * order <= i:
                previous, order, shift, inverse = current, i + 1 - order, 0, pow(miss, -1, prime)
            current = mended
        shift += 1
    return (current + [0] * order)[: order + 1]


def _convinces(found: Recurrence, terms: Sequence[int], sizes: int) -> bool:
    """Whether rounding could not as well have made the terms obey.

    A rounded smooth curve obeys a recurrence if its base happens to lie as near the root as the
    largest rise can tell, and if each term then happens to be rounded the right way. The evidence
    is those two in bits, less one for each term of a transient. Counts that never change are
    what a coarse clock or a time limit gives, and convince of nothing.
    """
    covered = (found.end - found.start) // found.step + 1
    values = list(islice(found.terms(), covered))
    if 2 * covered < sizes or _has_few_digits(values):
        return False
    rise = max(abs(after - before) for before, after in pairwise(values))
    transient = max(sizes - covered, 0)
    if 0 < transient < len(terms) - found.order:
        # A miss of a unit or two before the start is how rounded multiples of 2^n look.
        window = terms[transient - 1 : transient + found.order]
        miss = window[-1] - sum(map(operator.mul, found.coefficients, window[-2::-1]))
        rounding = abs(miss) <= sum(map(abs, found.coefficients))
        if rounding and found.confirmed < min(
            LEAST_CONFIRMING + 2 * transient, _MOST_TO_RULE_OUT_ROUNDING
        ):
            return False
    # Rounding errors add up to the miss of a prediction, which is rarely 0 for large coefficients.
    bits_a_term = math.log2(3 + sum(c * c for c in found.coefficients)) / 2 - 0.5
    evidence = rise.bit_length() + found.confirmed * bits_a_term - transient
    return rise > 0 and evidence >= _LEAST_EVIDENCE


def _has_few_digits(values: Sequence[int]) -> bool:
    """Whether the later terms end in ever more zeros, and have no more digits than the others.

    So do costs that were written with a few significant digits. Those repeat whenever some power
    of the base is near a power of ten. The powers of ten themselves are let through.
    """
    digits = [_without_zeros(value) for value in values]
    half = len(values) // 2
    padded = values[-1] > 100 * max(digits)
    return padded and 1 < max(digits[half:]) <= 10 * max(digits[:half])


def _without_zeros(value: int) -> int:
    while value and not value % 10:
        value //= 10
    return value
