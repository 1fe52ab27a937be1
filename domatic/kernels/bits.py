"""Sets of up to 64 small numbers as the bits of one word.

A set is always an int64, never a uint64: numba turns a mix of the two into a float. Member 63
is then the sign, so sets are compared only for equality and never shifted right.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from domatic.kernels.jit import inlined

WORD = 64


def _word_operation(emit: Callable[[Any, Any], Any]) -> Callable[[int], int]:
    def declare(typing_context: Any, word: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return emit(builder, arguments[0])

        return types.int64(types.int64), generate

    return cast(Callable[[int], int], intrinsic(declare))


popcount = _word_operation(lambda builder, word: builder.ctpop(word))
lowest = _word_operation(lambda builder, word: builder.cttz(word, ir.IntType(1)(0)))
# Written out because `word & (word - 1)` is a signed overflow, hence undefined, for the set {63}.
without_lowest = _word_operation(
    lambda builder, word: builder.and_(word, builder.sub(word, word.type(1)))
)


@inlined
def bit(member: int) -> int:
    return 1 << member


def first_members(count: int) -> int:
    """The set {0, ..., count - 1}."""
    return -1 if count == WORD else (1 << count) - 1


def members_of(word: int) -> list[int]:
    """The members of a set, in order."""
    rest = word % (1 << WORD)
    members = []
    while rest:
        members.append((rest & -rest).bit_length() - 1)
        rest &= rest - 1
    return members
