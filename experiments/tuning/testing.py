"""The final test: how far the winner is ahead, and how sure that is."""

from collections.abc import Mapping, Sequence
from math import hypot, isfinite, sqrt
from statistics import fmean
from typing import Any

import numpy as np

from ..reporting.statistics import LEVEL, TOO_LITTLE, Values, margin_of_sum


def gain(
    pairs: Mapping[str, Sequence[tuple[float, float]]],
    groups: Sequence[Sequence[str]] | None = None,
) -> dict[str, Any]:
    """Of the first of each pair on the second, as a share of the larger mean on that instance.

    A failed or infeasible run loses by the whole. `groups` are the instances that stand for others,
    as independent draws; by default each is one. The interval is Student's over the groups' means,
    since the seeds of an instance share its effect. With fewer than two groups it is over the
    seeds, and holds for these instances alone. The result's "over" says which.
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
    by_instance = {instance: fmean(each) for instance, each in leads.items()}
    groups = [[instance] for instance in pairs] if groups is None else groups
    samples = [np.array(each, dtype=float) for each in leads.values()]
    if len(groups) > 1:
        over = "instances" if len(groups) == len(pairs) else "graphs"
        table = np.array([np.mean([leads[name] for name in group], axis=0) for group in groups])
        means = table.mean(axis=1)
        margin = hypot(margin_of_sum(means), _margin_of_shared_seeds(table))
    else:
        over, means = "seeds", np.array(list(by_instance.values()))
        # With one seed each, the spread between instances stands in for that of seeds: it is wider.
        is_repeated = min(map(len, samples)) > 1
        margin = margin_of_sum(*samples) / len(samples) if is_repeated else margin_of_sum(means)
    mean = float(means.mean())
    return {
        "gain": mean,
        "interval": (mean - margin, mean + margin),
        "by_instance": by_instance,
        "over": over,
        "groups": len(groups),
    }


def _margin_of_shared_seeds(table: Values) -> float:
    """What a seed's luck adds that is the same in all groups, which their spread cannot show.

    `table` has a row for each group and a column for each seed. This is the margin of the columns'
    means, less the part of their variance that the residuals of a two-way model account for.
    """
    (groups, seeds), by_seed = table.shape, table.mean(axis=0)
    if seeds < 2 or not by_seed.var():
        return 0.0
    residuals = table - table.mean(axis=1, keepdims=True) - by_seed + table.mean()
    noise = (residuals**2).sum() / ((groups - 1) * (seeds - 1)) / groups
    return margin_of_sum(by_seed) * sqrt(max(1 - noise / by_seed.var(ddof=1), 0))


def verdict(rival: str, test: Mapping[str, Any], where: str) -> str:
    """What the result of `gain` allows us to say. `where` opens the sentence."""
    low, high = test["interval"]
    other = "the defaults" if rival == "defaults" else f"the {rival}"
    figures = f"{test['gain']:.1%}, with a {1 - LEVEL:.0%} interval from {low:.1%} to {high:.1%}"
    if test["groups"] == 1:
        return (
            f"One held-out graph or instance is {TOO_LITTLE} to say how the winner does on others. "
            f"On that one alone, its gain on {other} is {figures} over the seeds."
        )
    relation = "better than" if low > 0 else "worse than" if high < 0 else "no better than"
    doubt = ", as far as this test can tell" * (low <= 0 <= high)
    claim = f"{where}, the winner is {relation} {other}{doubt}: a gain of {figures}"
    if test["groups"]:
        return f"{claim} over {test['groups']} {test['over']}."
    return f"{claim}. That holds for the instances of the tuning alone, as none was held out."
