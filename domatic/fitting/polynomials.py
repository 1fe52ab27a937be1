"""Monic integer polynomials, highest power first, and the root that sets a sequence's growth.

Exact algebra is done modulo a prime far larger than any coefficient, where numbers do not swell
as fractions would.
"""

from collections.abc import Sequence
from decimal import Decimal, localcontext

import numpy as np

Polynomial = Sequence[int]

_MERSENNE_EXPONENTS = (127, 521, 1279, 4423, 9689, 19937)
_DIGITS = 80
_SAME_ROOT = Decimal("1e-30")
_SAME_MODULUS = 1e-4  # what numpy's roots can be trusted to, where several lie close


def prime_above(bits: int) -> int:
    """A prime with 64 bits to spare, or the largest that we keep."""
    exponent = next((e for e in _MERSENNE_EXPONENTS if e > bits + 64), _MERSENNE_EXPONENTS[-1])
    return (1 << exponent) - 1


def lifted(residues: Polynomial, prime: int) -> list[int]:
    """The integers nearest to zero that have these residues."""
    return [value - prime if 2 * value > prime else value for value in residues]


def dominant_root(polynomial: Polynomial) -> tuple[float, int] | None:
    """The positive root that no other exceeds in modulus, and its multiplicity, if there is one."""
    bits = max(abs(c).bit_length() for c in polynomial) + len(polynomial)  # Mignotte's bound
    layers = _square_free_layers(polynomial, prime_above(bits))
    with localcontext(prec=_DIGITS):
        root = _from_above(layers[0])
        if root is None or root.adjusted() > 300:
            return None
        scaled = [float(c / root**i) for i, c in enumerate(layers[0])]
        if not np.isfinite(scaled).all() or np.abs(np.roots(scaled)).max() > 1 + _SAME_MODULUS:
            return None
        others = [_from_above(layer) for layer in layers[1:]]
        return float(root), 1 + sum(abs((other or 0) / root - 1) < _SAME_ROOT for other in others)


def _from_above(polynomial: Polynomial) -> Decimal | None:
    """Newton's method from Fujiwara's bound, which descends to a dominant root and never past."""
    x = Decimal(2) ** (2 + max(c.bit_length() // i for i, c in enumerate(polynomial) if i))
    for _ in range(100 + 20 * len(polynomial)):
        value = slope = Decimal(0)
        for coefficient in polynomial:
            value, slope = value * x + coefficient, slope * x + value
        if slope <= 0 or x <= 0:
            return None
        x -= value / slope
        if abs(value / slope) < x * _SAME_ROOT / 1000:
            return x
    return None


def _square_free_layers(polynomial: Polynomial, prime: int) -> list[list[int]]:
    """Layer k has, once each, the roots whose multiplicity exceeds k."""
    layers, rest = [], [c % prime for c in polynomial]
    while len(rest) > 1:
        common = rest
        other = [c * (len(rest) - 1 - i) % prime for i, c in enumerate(rest[:-1])]
        while other:
            inverse = pow(other[0], -1, prime)
            other = [c * inverse % prime for c in other]
            common, other = other, _divided(common, other, prime)[1]
        layers.append(lifted(_divided(rest, common, prime)[0], prime))
        rest = common
    return layers


def _divided(dividend: Polynomial, monic: Polynomial, prime: int) -> tuple[list[int], list[int]]:
    """The quotient and the remainder, which has no leading zero."""
    work, cut = list(dividend), len(dividend) - len(monic) + 1
    for i in range(cut):
        for j, coefficient in enumerate(monic[1:], i + 1):
            work[j] = (work[j] - work[i] * coefficient) % prime
    first = next((i for i in range(cut, len(work)) if work[i]), len(work))
    return work[:cut], work[first:]
