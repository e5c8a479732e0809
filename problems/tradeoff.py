"""CNP with the cost as a second objective."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ..framework import Problem, Score, Solution
from ..graphs.items import Deleted
from .amounts import Amounts
from .cnp import CNP
from .objectives import ObjectiveSpec


class TradeOff(Problem):
    """Lower CNP's objective and spend the least, up to `max_budget`.

    Without `max_budget` the range ends where more money buys nothing.
    """

    objective_names = ("pairs", "cost")

    def __init__(
        self,
        graph: Any,
        max_budget: int | float | str | None = None,
        *,
        objective: ObjectiveSpec = "pairs",
        values: Amounts | None = None,
        delete: Deleted = "nodes",
        costs: Amounts | None = None,
        protect: Sequence[Hashable] | None = None,
        hops: int | None = None,
    ) -> None:
        budget = "100%" if max_budget is None else max_budget
        widest = CNP(
            graph,
            budget,
            objective=objective,
            values=values,
            delete=delete,
            costs=costs,
            protect=protect,
            hops=hops,
        )
        enough = widest.plain_answer()
        if widest.evaluate(enough).objective <= widest.floor:
            widest = widest.with_budget(widest.cost_of(enough))
        self.widest, self.objective_names = widest, (*widest.objective_names, "cost")
        self.size, self.variants, self.density = widest.size, widest.variants, widest.density / 2

    def evaluate(self, solution: Solution) -> Score:
        score = self.widest.evaluate(solution)
        return Score(score.objective, score.violation, (self.widest.cost_of(solution),))

    def plain_answer(self) -> Solution:
        return np.zeros(self.size, dtype=np.bool_)

    def solution_from(self, given: Any) -> Solution:
        return self.widest.solution_from(given)

    def describe(self, solution: Solution) -> dict[str, Any]:
        return self.widest.describe(solution)
