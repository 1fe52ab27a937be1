"""How many tries a randomized algorithm plans, and whether it got to make them."""

import math

from domatic.kernels.budget import UNLIMITED, Status, Stop


def tries_for(factor: float, log_expected: float) -> int:
    """`factor` times the expected number of tries, given by its logarithm as it can be huge."""
    log_tries = math.log(factor) + log_expected
    return math.ceil(math.exp(log_tries)) if log_tries < math.log(UNLIMITED) else UNLIMITED


def stop_of(status: Status, tries: int, planned: int) -> Stop | None:
    """Giving up after the planned tries is the algorithm's own end, not a limit of the user's."""
    return None if tries >= planned else status.stop
