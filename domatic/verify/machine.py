"""What the compiled checkers stand on: sets as rows of 64-bit words, and a way to be interrupted.

Of the solvers' code they use only the two decorators that call numba and cache what it compiles.
"""

import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future
from itertools import chain
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from domatic.kernels.jit import inlined
from domatic.verify.fields import Numbers, TooLong

Result = TypeVar("Result")
Rows = Sequence[Sequence[int]]

_MOST_WORDS = 2**27  # of one array: a gigabyte


def _count_ones(typing_context: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, words: builder.ctpop(words[0])


def _count_last_zeros(typing_context: Any, word: Any) -> Any:
    no = ir.IntType(1)(0)
    return types.int64(types.int64), lambda _, builder, __, words: builder.cttz(words[0], no)


ones: Callable[[int], int] = intrinsic(_count_ones)
lowest: Callable[[int], int] = intrinsic(_count_last_zeros)


@inlined
def shared(a: Numbers, b: Numbers) -> int:
    """The size of the intersection."""
    size = 0
    for w in range(len(a)):
        size += ones(a[w] & b[w])
    return size


@inlined
def spell_out(row: Numbers, out: Numbers) -> int:
    """Write the members of a set to the front of `out`. Gives their number."""
    size = 0
    for w in range(len(row)):
        word = row[w]
        while word:
            out[size] = 64 * w + lowest(word)
            word ^= 1 << lowest(word)
            size += 1
    return size


@inlined
def remove(row: Numbers, member: int) -> None:
    row[member >> 6] &= ~(1 << (member & 63))


@inlined
def subtract(out: Numbers, a: Numbers, b: Numbers) -> None:
    for w in range(len(out)):
        out[w] = a[w] & ~b[w]


def zeros(*shape: int) -> Numbers:
    if np.prod(shape, dtype=object) > _MOST_WORDS:
        raise TooLong
    return np.zeros(shape, dtype=np.int64)


def bit_rows(rows: Sequence[Iterable[int]], n: int) -> Numbers:
    """Sets of numbers below n."""
    table = zeros(len(rows), n // 64 + (n % 64 > 0))
    for words, row in zip(table, rows, strict=True):
        whole = sum(1 << member for member in set(row))
        words[:] = np.frombuffer(whole.to_bytes(8 * len(words), "little"), dtype="<i8")
    return table


def flat_rows(rows: Rows) -> tuple[Numbers, Numbers]:
    """Row i is `members[starts[i]:starts[i + 1]]`. Gives `starts` and `members`."""
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int64)
    return starts, np.fromiter(chain.from_iterable(rows), dtype=np.int64)


def transposed(rows: Rows, n: int) -> list[list[int]]:
    columns: list[list[int]] = [[] for _ in range(n)]
    for t, row in enumerate(rows):
        for v in row:
            columns[v].append(t)
    return columns


def interruptibly(function: Callable[..., Result], *arguments: Any) -> Result:
    """Ctrl-C cannot reach into compiled code, so that runs in a thread while this one waits."""
    outcome: Future[Result] = Future()

    def work() -> None:
        try:
            outcome.set_result(function(*arguments))
        except BaseException as error:  # noqa: BLE001 (the waiting thread raises it)
            outcome.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return outcome.result()
