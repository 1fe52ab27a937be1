"""Random choices that are the same on every platform and with every library version.

This is SplitMix64 (Steele, Lea and Flood, 2014) in whole numbers. Python and numpy promise no
stable stream for shuffles and samples, and a changed graph would void every stored record.
"""

import hashlib
from typing import TypeVar

Item = TypeVar("Item")

_MASK = 2**64 - 1


class Chance:
    def __init__(self, family: str, n: int, seed: int) -> None:
        key = f"{family} {n} {seed}".encode()
        self._state = int.from_bytes(hashlib.sha256(key).digest()[:8], "little")

    def _word(self) -> int:
        word = self._state = (self._state + 0x9E3779B97F4A7C15) & _MASK
        word = ((word ^ (word >> 30)) * 0xBF58476D1CE4E5B9) & _MASK
        word = ((word ^ (word >> 27)) * 0x94D049BB133111EB) & _MASK
        return word ^ (word >> 31)

    def below(self, bound: int) -> int:
        return (self._word() * bound) >> 64

    def happens(self, probability: float) -> bool:
        return self._word() < probability * 2**64

    def rounded(self, amount: float) -> int:
        """`amount` rounded up or down, so that its expectation is kept."""
        return int(amount) + self.happens(amount % 1)

    def shuffled(self, items: list[Item]) -> list[Item]:
        for last in range(len(items) - 1, 0, -1):
            other = self.below(last + 1)
            items[last], items[other] = items[other], items[last]
        return items
