"""A near-exact 0-1 knapsack, for choosing among independent trades between two solutions."""

import numpy as np

from .arrays import Flags, Reals

_UNDECIDED = 12  # trades whose combinations are all tried; the others are settled by their ratio
_CHOICES = (np.arange(2**_UNDECIDED)[:, None] >> np.arange(_UNDECIDED) & 1).astype(np.float32)


def best_trades(loss: Reals, weight: Reals, room: float) -> Flags:
    """A choice with nearly the least total loss among those that weigh at most `room`.

    Losses and weights may have either sign.
    """
    chosen: Flags = (weight < 0) | ((weight == 0) & (loss < 0))
    room -= weight[chosen].sum()
    # This is the lightest choice. Any change to it adds weight, so the rest is a plain knapsack.
    gain, weight = np.where(chosen, loss, -loss), np.abs(weight)
    open_ = np.flatnonzero((gain > 0) & (weight <= room))
    open_ = open_[np.argsort(-gain[open_] / weight[open_], kind="stable")]
    fitting = int(np.searchsorted(np.cumsum(weight[open_]), room, side="right"))
    sure = max(fitting - _UNDECIDED // 2, 0)
    undecided = open_[sure : sure + _UNDECIDED]
    room -= weight[open_[:sure]].sum()
    choices = _CHOICES[: 2 ** len(undecided), : len(undecided)]
    fits = (choices * weight[undecided]).sum(axis=1) <= room
    best = choices[np.argmax((choices * gain[undecided]).sum(axis=1) * fits)]
    chosen[open_[:sure]] ^= True
    chosen[undecided[best > 0]] ^= True
    return chosen
