"""How a base is written: with the digits that are known, and enough to tell it from 1."""

import math

_EXACT_PLACES = 7
_LEAST_PLACES, _MOST_PLACES = 2, 4
_FINEST = 15  # what a float holds
_FLAT = 1e-9  # an interval this near to 1 is the rounding of a constant or a power of n
_ROUNDING = 1e-3  # of the last place: an end this near to it is not rounded outwards


def format_base(base: float, low: float | None = None, high: float | None = None) -> str:
    """An exact base, or one with its interval, which is rounded outwards.

    >>> format_base(1.401268367939855), format_base(2.35112, 2.34809, 2.35413)
    ('1.4012684', '2.3511 (2.3480 to 2.3542)')
    >>> format_base(1.00000346574, 1.00000341, 1.00000352)
    '1.00000347 (1.00000341 to 1.00000352)'
    """
    if low is None or high is None:
        places = max(_EXACT_PLACES, _places_for(base - 1, 5))
        return (
            _written(base, places) if base >= 1e6 else f"{base:.{places}f}".rstrip("0").rstrip(".")
        )
    return f"{_written(base, _places(low, high))} ({format_span(low, high)})"


def format_span(low: float, high: float) -> str:
    """The interval of a base, rounded outwards."""
    places = _places(low, high)
    return f"{_rounded(low, places, -1)} to {_rounded(high, places, 1)}"


def format_upper_limit(high: float) -> str:
    """The upper end of an interval for growth that was not detected."""
    high = high if high > 1 + _FLAT else 1
    return _rounded(high, max(_LEAST_PLACES, _places_for(high - 1, 1)), 1)


def _places(low: float, high: float) -> int:
    reach = max(abs(low - 1), abs(high - 1))
    most = max(_MOST_PLACES, _places_for(reach, 3) if reach > _FLAT else 0)
    return min(max(_places_for(max(high - low, 10.0**-_FINEST), 2), _LEAST_PLACES), most)


def _places_for(value: float, digits: int) -> int:
    """The decimal places that show so many digits of a value."""
    if abs(value) < 10.0**-_FINEST:
        return 0
    return min(digits - 1 - math.floor(math.log10(abs(value))), _FINEST)


def _rounded(end: float, places: int, direction: int) -> str:
    if end >= 1e6:
        return _written(end, places)
    scale = direction * 10**places
    return _written(abs(math.ceil(end * scale - _ROUNDING) / scale), places)


def _written(value: float, places: int) -> str:
    return f"{value:.{places}f}" if value < 1e6 else f"{value:.3g}"
