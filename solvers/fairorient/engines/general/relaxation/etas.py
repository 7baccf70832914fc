"""Sparse vectors, and products of etas that are applied to them in time proportional to what changes.

An *eta* divides one entry of a vector, its pivot, and then takes multiples of that off some others.
"""

from typing import NamedTuple

import numpy as np

from fairorient.runtime.bits import bit_of, lowest_member, without_lowest, word_of
from fairorient.runtime.jit import Flags, Floats, Ids, Ints, hot, inline
from fairorient.runtime.records import Int32, Record, Records, single
from fairorient.runtime.refs import Ref

NEGLIGIBLE = 1e-11
_NONE = -1


class Size(Record):
    count: int
    entries: int


class Vector(NamedTuple):
    """The first `size.count` places of `listed` include all that are not 0."""

    size: Size
    at: Floats
    listed: Ids
    is_listed: Flags


class Eta(Record):
    diagonal: float
    pivot: Int32
    start: Int32
    stop: Int32
    following: Int32  # the next eta with the same pivot


class Entry(Record):
    value: float
    index: Int32
    following: Int32  # the next eta that has this index as its pivot


class Etas(NamedTuple):
    size: Size
    etas: Records[Eta]
    entries: Records[Entry]
    first: Ids  # by index: the first eta that has it as its pivot
    due: Ints  # a set of etas, which is empty between calls


def new_vector(length: int) -> Vector:
    return Vector(single(Size.dtype), np.zeros(length), np.empty(length, np.int32), np.zeros(length, np.int8))


def new_etas(length: int, etas: int, entries: int) -> Etas:
    return Etas(
        size=single(Size.dtype),
        etas=np.empty(etas, Eta.dtype),
        entries=np.empty(entries, Entry.dtype),
        first=np.empty(length, np.int32),
        due=np.zeros(etas // 64 + 1, np.int64),
    )


@inline
def add(vector: Ref[Vector], index: int, value: float) -> None:
    vector.at[index] += value
    if not vector.is_listed[index]:
        vector.is_listed[index] = 1
        vector.listed[vector.size.count] = index
        vector.size.count += 1


@inline
def clear(vector: Ref[Vector]) -> None:
    for i in range(vector.size.count):
        vector.at[vector.listed[i]] = 0.0
        vector.is_listed[vector.listed[i]] = 0
    vector.size.count = 0


@inline
def discard_all(product: Ref[Etas]) -> None:
    product.size.count = 0
    product.size.entries = 0


@inline
def open_eta(product: Ref[Etas], pivot: int, diagonal: float) -> None:
    eta = product.etas[product.size.count]
    eta.pivot = pivot
    eta.diagonal = diagonal
    eta.start = product.size.entries
    eta.stop = product.size.entries
    product.size.count += 1


@inline
def extend_eta(product: Ref[Etas], index: int, value: float) -> None:
    product.entries[product.size.entries].index = index
    product.entries[product.size.entries].value = value
    product.size.entries += 1
    product.etas[product.size.count - 1].stop = product.size.entries


@inline
def apply_eta(product: Ref[Etas], number: int, vector: Ref[Vector]) -> int:
    """Returns the work."""
    eta = product.etas[number]
    value = vector.at[eta.pivot]
    if abs(value) <= NEGLIGIBLE:
        vector.at[eta.pivot] = 0.0
        return 1
    value /= eta.diagonal
    vector.at[eta.pivot] = value
    for at in range(eta.start, eta.stop):
        add(vector, product.entries[at].index, -value * product.entries[at].value)
    return 2 + eta.stop - eta.start


@inline
def apply_transposed(product: Ref[Etas], number: int, vector: Ref[Vector]) -> int:
    eta = product.etas[number]
    value = vector.at[eta.pivot]
    for at in range(eta.start, eta.stop):
        value -= product.entries[at].value * vector.at[product.entries[at].index]
    vector.at[eta.pivot] = 0.0
    if abs(value) > NEGLIGIBLE:
        add(vector, eta.pivot, value / eta.diagonal)
    return 1 + (eta.stop - eta.start) // 3


@hot
def link(product: Ref[Etas], length: int) -> None:
    """Prepare a finished product for `apply_all`."""
    for index in range(length):
        product.first[index] = _NONE
    for number in range(product.size.count - 1, -1, -1):
        eta = product.etas[number]
        for at in range(eta.start, eta.stop):
            product.entries[at].following = product.first[product.entries[at].index]
        eta.following = product.first[eta.pivot]
        product.first[eta.pivot] = number


@inline
def _make_due(product: Ref[Etas], number: int) -> None:
    if number != _NONE:
        product.due[word_of(number)] |= bit_of(number)


@hot
def apply_all(product: Ref[Etas], vector: Ref[Vector]) -> int:
    """It visits only the etas whose pivots may be other than 0. Returns the work."""
    for i in range(vector.size.count):
        _make_due(product, product.first[vector.listed[i]])
    work = vector.size.count
    for word in range(word_of(product.size.count) + 1):
        while product.due[word]:
            number = lowest_member(word, product.due[word])
            product.due[word] = without_lowest(product.due[word])
            eta = product.etas[number]
            work += 2 * apply_eta(product, number, vector)
            if vector.at[eta.pivot] != 0.0:
                _make_due(product, eta.following)
                for at in range(eta.start, eta.stop):
                    _make_due(product, product.entries[at].following)
    return work


@hot
def append_etas(source: Ref[Etas], target: Ref[Etas], is_reversed: bool) -> None:
    """Append the source's etas to the target."""
    for i in range(source.size.count):
        eta = source.etas[source.size.count - 1 - i if is_reversed else i]
        open_eta(target, eta.pivot, eta.diagonal)
        for at in range(eta.start, eta.stop):
            extend_eta(target, source.entries[at].index, source.entries[at].value)


@hot
def append_transposed(source: Ref[Etas], target: Ref[Etas], order: Ref[Vector], length: int, is_reversed: bool) -> None:
    """For a triangular source: append an eta with its row for each index, in the order of a full list."""
    for index in range(length):
        source.first[index] = 0
    for at in range(source.size.entries):
        source.first[source.entries[at].index] += 1
    for number in range(source.size.count):
        source.first[source.etas[number].pivot] += 1
    for i in range(length):
        index = order.listed[length - 1 - i if is_reversed else i]
        if source.first[index]:
            open_eta(target, index, 1.0)
            target.size.entries += source.first[index]
            source.first[index] = target.size.count - 1
    for number in range(source.size.count):
        eta = source.etas[number]
        target.etas[source.first[eta.pivot]].diagonal = eta.diagonal
        for at in range(eta.start, eta.stop):
            row = target.etas[source.first[source.entries[at].index]]
            target.entries[row.stop].index = eta.pivot
            target.entries[row.stop].value = source.entries[at].value
            row.stop += 1
