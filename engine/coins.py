"""Coins for the links of a network, each with a chance of its own, tossed 64 at a time.

A coin shows heads if a uniform number is below its chance. The two are compared digit by digit in
binary, and the first digit in which they differ decides. So one random word decides half of 64
coins, and about eight decide all.

A toss depends only on the coin and on the number of the sample. Nothing is stored, and answers
that are compared on the same samples meet the same luck (common random numbers).
"""

import numpy as np
from numpy.typing import NDArray

from ..framework.compiling.kernels import as_int64, inline
from .arrays import Reals
from .rng import Stream, _bits

Words = NDArray[np.uint64]
ALL_COINS = np.uint64(2**64 - 1)

_DIGITS = 48  # of a chance, which is thus kept to within 4e-15
_DE_BRUIJN = 0x03F79D71B4CB0A89  # times a power of two, its top six bits tell which
_PLACE_OF_BIT = np.argsort([(_DE_BRUIJN << place) % 2**64 >> 58 for place in range(64)])


def digits_of(chances: Reals) -> Words:
    """Bit b of `digits[w, d]` is the binary digit d of the chance of coin 64 w + b."""
    whole = np.minimum(chances * 2.0**_DIGITS, 2.0**_DIGITS - 1).astype(np.int64)
    planes = [as_words(whole & 1 << shift != 0) for shift in reversed(range(_DIGITS))]
    return np.stack(planes, axis=1)


def as_words(flags: NDArray[np.bool_]) -> Words:
    """Flag 64 w + b as bit b of word w."""
    return np.packbits(np.pad(flags, (0, -len(flags) % 64)), bitorder="little").view("<u8")


@inline
def key_of(sample: int, stream: Stream) -> np.uint64:
    """What `toss` needs to know of a sample. Both use `stream` as scratch space."""
    stream[0] = sample
    return _bits(stream)


@inline
def toss(digits: Words, word: int, coins: np.uint64, key: np.uint64, stream: Stream) -> np.uint64:
    """Those of the `coins` of a word that show heads. None depends on which others are tossed."""
    stream[0] = key + np.uint64(word)
    heads, place = np.uint64(0), 0
    while coins and place < _DIGITS:
        differs = coins & (digits[word, place] ^ _bits(stream))
        heads |= differs & digits[word, place]
        coins ^= differs
        place += 1
    return heads


@inline
def lowest_bit(bits: np.uint64) -> int:
    """The place of the lowest bit that is set."""
    alone = bits & (~bits + np.uint64(1))
    return as_int64(_PLACE_OF_BIT[alone * np.uint64(_DE_BRUIJN) >> np.uint64(58)])
