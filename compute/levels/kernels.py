"""Compiled passes over sets of sorted rows, each set held as one bit a row."""

import numba
import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.bits import ones

_ONE = np.uint64(1)
_TILE = 256  # words; their rows' values stay in the cache while every set is summed


@numba.njit(cache=True, inline="always")
def _lowest(word: np.uint64) -> int:
    return ones(~word & (word - _ONE))


@numba.njit(cache=True, nogil=True)
def mark(codes: Array, order: Array, sets: Array) -> None:
    """Set bit i of `sets[codes[order[i]]]`."""
    for word in range(sets.shape[1]):
        for bit, row in enumerate(order[64 * word : 64 * word + 64]):
            sets[codes[row], word] |= _ONE << np.uint64(bit)


@numba.njit(cache=True, nogil=True)
def ranked(
    sets: Array,
    masks: Array,
    mask_of: Array,
    values: Array,
    places: Array,
    shares: Array,
    cells: int,
) -> tuple[Array, Array, Array]:
    """For each `sets[i] & masks[mask_of[i]]`: its count, quantiles, and a histogram of `places`."""
    counts = np.zeros(len(sets), np.int64)
    quantiles = np.full((len(sets), len(shares)), np.nan)
    histograms = np.zeros((len(sets), cells))
    words = np.zeros(sets.shape[1], np.uint64)
    before = np.zeros(sets.shape[1] + 1, np.int64)
    for index in range(len(sets)):
        mask = masks[mask_of[index]]
        for word in range(len(words)):
            words[word] = sets[index, word] & mask[word]
            before[word + 1] = before[word] + ones(words[word])
        counts[index] = before[-1]
        last = before[-1] - 1
        if last < 0:
            continue
        for at, share in enumerate(shares):
            below = int(share * last)
            low = values[_row_of(below, words, before)]
            high = values[_row_of(min(below + 1, last), words, before)]
            part = share * last - below
            quantiles[index, at] = low if low == high else low * (1 - part) + high * part
        first, final = _row_of(0, words, before), _row_of(last, words, before)
        step, counted = places[final] / max(cells, 1) - places[first] / max(cells, 1), 0
        for cell in range(cells):
            row = first + np.searchsorted(places[first:final], places[first] + step * (cell + 1))
            lower = words[row >> 6] & ((_ONE << np.uint64(row & 63)) - _ONE)
            upto = last + 1 if cell == cells - 1 else before[row >> 6] + ones(lower)
            histograms[index, cell], counted = upto - counted, upto
    return counts, quantiles, histograms


@numba.njit(cache=True, inline="always")
def _row_of(rank: int, words: Array, before: Array) -> int:
    at = np.searchsorted(before, rank, side="right") - 1
    word = words[at]
    for _ in range(rank - before[at]):
        word &= word - _ONE
    return int(64 * at + _lowest(word))


@numba.njit(cache=True, nogil=True)
def sums(
    sets: Array,
    masks: Array,
    mask_of: Array,
    values: Array,
    centres: Array,
    shift: int,
    shifts: int,
) -> tuple[Array, Array]:
    """For the same sets, the sum of the values' offsets from a centre, and of their squares.

    It takes one tile in `shifts`, so that threads can share the work.
    """
    totals, squares = np.zeros(len(sets)), np.zeros(len(sets))
    for start in range(shift * _TILE, sets.shape[1], shifts * _TILE):
        for index in range(len(sets)):
            mask, centre, total, square = masks[mask_of[index]], centres[index], 0.0, 0.0
            for at in range(start, min(start + _TILE, sets.shape[1])):
                word = sets[index, at] & mask[at]
                while word:
                    offset = values[np.uint64(64 * at + _lowest(word))] - centre
                    total += offset
                    square += offset * offset
                    word &= word - _ONE
            totals[index] += total
            squares[index] += square
    return totals, squares
