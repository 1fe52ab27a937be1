"""Random numbers for kernels: SplitMix64 (Steele, Lea and Flood, 2014) on state the caller owns."""

import hashlib

import numpy as np
from numpy.typing import NDArray

from domatic.kernels.jit import inlined, set_apart

RandomState = NDArray[np.uint64]


def new_random_state(seed: int) -> RandomState:
    """The state for any whole number. Hashing keeps the streams of nearby seeds apart."""
    start = int.from_bytes(hashlib.sha256(str(seed).encode()).digest()[:8], "little")
    state = set_apart(1, np.dtype(np.uint64))
    state[0] = start
    return state


@inlined
def below(state: RandomState, bound: int) -> int:
    """A number in 0..bound-1, for bound < 2^32. Each is as likely as any other, to within 2^-32."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    word = state[0]
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    scaled: int = ((word >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32)
    return np.int64(scaled)  # type: ignore[return-value]
