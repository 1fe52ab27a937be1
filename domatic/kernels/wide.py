"""Bit sets of 64, 256 or 512 members, so that one kernel's source serves every width.

Up to 64 members a set is the int64 of `bits`. A wider one is a vector of words that numba passes
by value, with the same operators: & | ^ ~ == != and truth. numba compiles a kernel anew for each
width that it meets, and learns the width from the arrays that `new_sets` makes. Constants take
their width from another set, as in `nothing(like)`. Only arrays cross to and from Python.
"""

import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    register_model,
    type_callable,
    typeof_impl,
)
from numpy.typing import NDArray

from domatic.kernels.bits import WORD

Bits = int
BitsArray = NDArray[Any]

WIDTHS = (WORD, 256, 512)  # each costs a compilation, so there are few
WIDEST = WIDTHS[-1]

_I64, _I32 = ir.IntType(64), ir.IntType(32)
_DTYPES = {width: np.dtype(f"V{width // 8}") for width in WIDTHS[1:]}


class _WideArray(np.ndarray[Any, Any]):
    __numba_array_subtype_dispatch__ = True


def new_sets(shape: int | tuple[int, ...], members: int, cleared: bool = True) -> BitsArray:
    """Sets with room for the members 0..members-1. They are empty if `cleared`."""
    make = np.zeros if cleared else np.empty
    if members <= WORD:
        return make(shape, dtype=np.int64)
    width = next(width for width in WIDTHS if members <= width)
    return make(shape, dtype=_DTYPES[width]).view(_WideArray)


def sets_from(masks: Iterable[int], members: int) -> BitsArray:
    """The sets that these whole numbers spell in binary."""
    like = new_sets(0, members)
    content = bytearray().join(mask.to_bytes(like.itemsize, "little") for mask in masks)
    return np.frombuffer(content, dtype=like.dtype).view(type(like))


def mask_at(sets: BitsArray, place: int) -> int:
    return int.from_bytes(sets[place].tobytes(), "little")


def members_at(sets: BitsArray, place: int) -> list[int]:
    """The members of one set of an array, in order."""
    rest, found = mask_at(sets, place), []
    while rest:
        found.append((rest & -rest).bit_length() - 1)
        rest &= rest - 1
    return found


class _Wide(types.Type):  # type: ignore[misc]
    def __init__(self, words: int) -> None:
        self.words = words
        super().__init__(f"wide{words * WORD}")


class _Members(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self, words: int) -> None:
        self.words = words
        super().__init__(f"members{words * WORD}", types.int64)


@typeof_impl.register(_WideArray)  # type: ignore[untyped-decorator]
def _typeof(array: _WideArray, context: Any) -> Any:
    return types.Array(_Wide(array.itemsize // 8), array.ndim, "AC"[array.flags.c_contiguous])


def _lanes(builder: Any, value: Any) -> list[Any]:
    if value.type == _I64:
        return [value]
    return [builder.extract_element(value, _I32(i)) for i in range(value.type.count)]


def _vector(builder: Any, words: list[Any]) -> Any:
    vector = ir.VectorType(_I64, len(words))(ir.Undefined)
    for i, word in enumerate(words):
        vector = builder.insert_element(vector, word, _I32(i))
    return vector


@register_model(_Wide)
class _WideModel(models.PrimitiveModel):  # type: ignore[misc]
    """A vector in registers. In memory it is an array of words, which needs no alignment."""

    def __init__(self, manager: Any, kind: _Wide) -> None:
        super().__init__(manager, kind, ir.VectorType(_I64, kind.words))

    def get_data_type(self) -> Any:
        return ir.ArrayType(_I64, self.fe_type.words)

    def as_data(self, builder: Any, value: Any) -> Any:
        return cgutils.pack_array(builder, _lanes(builder, value))

    def from_data(self, builder: Any, value: Any) -> Any:
        return _vector(builder, cgutils.unpack_tuple(builder, value))

    def load_from_data_pointer(self, builder: Any, pointer: Any, align: Any = None) -> Any:
        return builder.load(builder.bitcast(pointer, self.be_type.as_pointer()), align=8)

    get_return_type, as_return, from_return = get_data_type, as_data, from_data


@register_model(_Members)
class _MembersModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Members) -> None:
        cell = types.EphemeralPointer(types.int64)
        super().__init__(manager, kind, [("words", cell), ("place", cell), ("rest", cell)])


def _whole(builder: Any, value: Any) -> Any:
    """The set as one long integer."""
    return (
        value if value.type == _I64 else builder.bitcast(value, ir.IntType(64 * value.type.count))
    )


def _compare(builder: Any, relation: str, value: Any) -> Any:
    whole = _whole(builder, value)
    return builder.icmp_unsigned(relation, whole, whole.type(0))


def _operator(function: Any, operands: int, emit: Callable[..., Any], truth: bool = False) -> None:
    def typed(*kinds: Any) -> Any:
        if isinstance(kinds[0], _Wide) and len(set(kinds)) == 1:
            return types.boolean if truth else kinds[0]
        return None

    typer = (lambda one: typed(one)) if operands == 1 else (lambda one, other: typed(one, other))
    type_callable(function)(lambda context: typer)
    lower_builtin(function, *[_Wide] * operands)(
        lambda context, builder, signature, values: emit(builder, *values)
    )


for _name, _emit in (("and", "and_"), ("or", "or_"), ("xor", "xor")):
    for _function in (f"__{_name}__", f"__i{_name}__"):
        _operator(getattr(operator, _function), 2, getattr(ir.IRBuilder, _emit))
_operator(operator.invert, 1, lambda b, x: b.xor(x, x.type([-1] * x.type.count)))
_operator(bool, 1, lambda b, x: _compare(b, "!=", x), truth=True)
_operator(operator.not_, 1, lambda b, x: _compare(b, "==", x), truth=True)
_operator(operator.eq, 2, lambda b, x, y: _compare(b, "==", b.xor(x, y)), truth=True)
_operator(operator.ne, 2, lambda b, x, y: _compare(b, "!=", b.xor(x, y)), truth=True)


def _kind(given: Any) -> Any:
    return given if isinstance(given, _Wide) else types.int64


def _of_a_set(emit: Callable[[Any, Any], Any], gives_set: bool = False) -> Callable[[Bits], int]:
    def declare(typing_context: Any, given: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return emit(builder, values[0])

        return (_kind(given) if gives_set else types.int64)(_kind(given)), generate

    return cast(Callable[[Bits], int], intrinsic(declare))


def _popcount(builder: Any, value: Any) -> Any:
    total, *others = map(builder.ctpop, _lanes(builder, value))
    for count in others:
        total = builder.add(total, count)
    return total


def _lowest(builder: Any, value: Any) -> Any:
    return builder.trunc(builder.cttz(_whole(builder, value), ir.IntType(1)(0)), _I64)


def _without_lowest(builder: Any, value: Any) -> Any:
    whole = _whole(builder, value)
    return builder.bitcast(builder.and_(whole, builder.sub(whole, whole.type(1))), value.type)


popcount = _of_a_set(_popcount)
lowest = _of_a_set(_lowest)
without_lowest = _of_a_set(_without_lowest, gives_set=True)
nothing = _of_a_set(lambda builder, like: like.type(None), gives_set=True)


def _only(typing_context: Any, member: Any, like: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        member, like = values
        if like.type == _I64:
            return builder.shl(_I64(1), member)
        words = like.type.count
        bits = _vector(builder, [builder.shl(_I64(1), builder.and_(member, _I64(63)))] * words)
        places = _vector(builder, [builder.lshr(member, _I64(6))] * words)
        chosen = builder.icmp_unsigned("==", places, like.type(list(range(words))))
        return builder.select(chosen, bits, like.type(None))

    return _kind(like)(types.int64, _kind(like)), generate


def _members(typing_context: Any, given: Any) -> Any:
    kind = _Members(getattr(given, "words", 1))

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cursor, lanes = context.make_helper(builder, kind), _lanes(builder, values[0])
        words = cgutils.alloca_once_value(builder, cgutils.pack_array(builder, lanes))
        cursor.words = builder.bitcast(words, _I64.as_pointer())
        cursor.place = cgutils.alloca_once_value(builder, _I64(0))
        cursor.rest = cgutils.alloca_once_value(builder, lanes[0])
        return cursor._getvalue()

    return kind(_kind(given)), generate


@lower_builtin("iternext", _Members)  # type: ignore[untyped-decorator]
@iternext_impl(RefType.UNTRACKED)  # type: ignore[untyped-decorator]
def _next_member(context: Any, builder: Any, signature: Any, values: Any, result: Any) -> None:
    cursor = context.make_helper(builder, signature.args[0], values[0])
    last = signature.args[0].words - 1
    if last:
        test, step, done = (builder.append_basic_block() for _ in range(3))
        builder.branch(test)
        builder.position_at_end(test)
        more = builder.icmp_signed("<", builder.load(cursor.place), _I64(last))
        spent = _compare(builder, "==", builder.load(cursor.rest))
        builder.cbranch(builder.and_(spent, more), step, done)
        builder.position_at_end(step)
        place = builder.add(builder.load(cursor.place), _I64(1))
        builder.store(place, cursor.place)
        builder.store(builder.load(builder.gep(cursor.words, [place])), cursor.rest)
        builder.branch(test)
        builder.position_at_end(done)
    rest = builder.load(cursor.rest)
    found = _compare(builder, "!=", rest)
    result.set_valid(found)
    with builder.if_then(found):
        start = builder.shl(builder.load(cursor.place), _I64(6))
        result.yield_(builder.add(start, _lowest(builder, rest)))
        builder.store(_without_lowest(builder, rest), cursor.rest)


# `only(x, like)` is the set {x}, and `members(set)` goes through a set in order.
only = cast(Callable[[int, Bits], Bits], intrinsic(_only))
members = cast(Callable[[Bits], Iterator[int]], intrinsic(_members))
