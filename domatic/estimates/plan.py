"""How many nodes a sample keeps at each depth, so that its effort lasts to the bottom."""

from collections.abc import Sequence

import numpy as np

_LEAST_IMPORTANCE = 0.2
_SPARE_DEPTHS = 6


class Plan:
    """From a pilot's `prices` of one node at each depth, and the logarithms of the work there.

    Depths get fewer nodes where little work lies at or below them, and where the guide's `errors`
    are small for the price (Neyman's allocation). Without a pilot, the plan goes by
    the price of the latest depth and a guess at the number of depths.
    """

    def __init__(
        self,
        depths: int,
        prices: Sequence[float] = (),
        log_work: Sequence[float] = (),
        errors: Sequence[float] = (),
    ) -> None:
        self._depths, self._prices = depths, list(prices)
        below = np.logaddexp.accumulate(np.maximum(log_work, -1e3)[::-1])[::-1]
        importance = np.minimum(5 * np.exp(below - below[:1]), 1)
        if prices:
            smoothed = np.convolve(errors[: len(prices)], np.ones(9))[4:-4].clip(1e-3)
            importance *= np.sqrt(smoothed / (np.array(prices) + np.median(prices)))
            importance = (importance / np.quantile(importance, 0.9)).clip(_LEAST_IMPORTANCE, 1)
        self._importance: list[float] = importance.tolist()
        self._prices_below: list[float] = np.cumsum((importance * prices)[::-1])[::-1].tolist()

    def importance(self, depth: int) -> float:
        return self._importance[min(depth, len(self._prices) - 1)] if self._prices else 1.0

    def width(self, prices: Sequence[float], effort: float, overhead: float) -> float:
        """The nodes to keep next, given the prices so far and the `overhead` of each depth."""
        depth = len(prices)
        depths = max(self._depths - depth, 0) + depth // 8 + _SPARE_DEPTHS
        recent = sum(prices[-4:]) / len(prices[-4:])
        price = depths * recent * self.importance(depth)
        if depth < len(self._prices):
            dearer = max(sum(prices[-8:]) / sum(self._prices[:depth][-8:]), 1)
            price = min(dearer, 2) * self._prices_below[depth] + recent
        return self.importance(depth) * (effort - overhead * depths) / price
