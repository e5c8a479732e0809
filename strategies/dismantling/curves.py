"""The curves that are drawn beside an order's."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import default_rng

from ...engine.meter import steps_to_score
from ...framework import Result
from ...problems import Dismantling

_BAND = 5, 95  # percentiles
_FEWEST_ORDERS, _MOST_ORDERS, _STEPS = 10, 100, 100_000_000


class Curve(NamedTuple):
    """The fields of another strategy's order; for random failure, the mean of many."""

    curve: list[float]
    spent: list[float]
    area: float
    robustness: float | None
    tenths: Sequence[float | None]
    band: tuple[list[float], list[float]] | None = None
    is_cut_short: bool = False


def curve_of(result: Result) -> Curve:
    is_cut_short = result.strategy != "auto" and result.stopped_by not in ("finished", "optimal")
    fields = {name: result.details[name] for name in Curve._fields if name in result.details}
    return Curve(**fields, is_cut_short=is_cut_short)


def random_failure(problem: Dismantling, seed: int) -> Curve:
    """Each order is read off at even steps of the cost, until the mean one ends."""
    count = np.clip(_STEPS // steps_to_score(problem.graph), _FEWEST_ORDERS, _MOST_ORDERS)
    rng, total = default_rng(seed), problem.cost[~problem.protected].sum()
    grid = np.arange(1, problem.removable + 1) * (total / max(problem.removable, 1))
    curves, figures = [], []
    for _ in range(count if "sizes" in problem.capabilities else _FEWEST_ORDERS):
        order = problem.arranged(rng.permutation(problem.size))
        course = problem.true_course(order, at_least=problem.removable)
        spent = np.cumsum(problem.cost[order[: problem.removable]])
        removals = np.searchsorted(spent, grid * (1 + 1e-9), side="right")
        curves.append(problem.left(course)[removals])
        length, area = problem.length(course), problem.slices(order, course).sum()
        tenths = [np.nan if at is None else at for at in problem.tenths(course, problem.removable)]
        figures.append([length, area, problem.robustness(order, course), *tenths])
    length, area, robustness, *tenths = np.mean(figures, axis=0).tolist()
    length = round(length)
    shown = np.array([curve[:length] for curve in curves])
    low, high = np.percentile(shown, _BAND, axis=0).tolist() if length else ([], [])
    reached = [None if np.isnan(at) else at for at in tenths]
    mean = shown.mean(axis=0).tolist()
    return Curve(mean, grid[:length].tolist(), area, robustness, reached, (low, high))
