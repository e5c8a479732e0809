"""The final test: how far the winner is ahead, and how sure that is."""

from collections.abc import Mapping, Sequence
from math import isfinite
from statistics import fmean
from typing import Any

import numpy as np
from scipy import stats

from ..reporting.statistics import LEVEL


def gain(pairs: Mapping[str, Sequence[tuple[float, float]]]) -> dict[str, Any]:
    """Of the first of each pair on the second, as a share of the larger mean on that instance.

    A failed or infeasible run loses by the whole.
    """
    leads = {}
    for instance, runs in pairs.items():
        sides = (
            [abs(value) for value in side if isfinite(value)] for side in zip(*runs, strict=True)
        )
        scale = max((fmean(side) for side in sides if side), default=0) or 1
        leads[instance] = [
            round((other - one) / scale, 9)
            if isfinite(one + other)
            else (one < other) - (one > other)
            for one, other in runs
        ]
    every = np.concatenate(list(leads.values()))
    mean, count = float(every.mean()), len(every)
    margin = stats.t.ppf(1 - LEVEL / 2, count - 1) * every.std(ddof=1) / count**0.5
    by_instance = {instance: fmean(each) for instance, each in leads.items()}
    return {
        "gain": mean,
        "interval": (float(mean - margin), float(mean + margin)),
        "by_instance": by_instance,
    }


def verdict(rival: str, test: Mapping[str, Any], where: str) -> str:
    low, high = test["interval"]
    relation = "better than" if low > 0 else "worse than" if high < 0 else "no better than"
    doubt = ", as far as this test can tell" * (low <= 0 <= high)
    other = "the defaults" if rival == "defaults" else f"the {rival}"
    return (
        f"{where}, the winner is {relation} {other}{doubt}: a gain of {test['gain']:.1%}, "
        f"with a {1 - LEVEL:.0%} interval from {low:.1%} to {high:.1%}."
    )
