"""`score`: the fields of a result, for a set or an order from anywhere."""

from collections.abc import Hashable, Iterable
from typing import Any

from ..framework import CritnodeError, under
from .cnp import CNP
from .dismantling import Dismantling


def score(
    graph: Any,
    removed: Iterable[Hashable] = (),
    *,
    order: Iterable[Hashable] | None = None,
    **variants: Any,
) -> dict[str, Any]:
    """What deleting the nodes or edges in `removed`, or those of an `order` in turn, does.

    `variants` are those of CNP, such as `objective`, `values`, `delete`, `costs` and `hops`; or
    with an order those of Dismantling, such as `until`.
    """
    if order is None:
        problem = CNP(graph, 0, **variants)
        solution = problem.solution_from(removed)
        return {"objective": problem.evaluate(solution).objective, **problem.describe(solution)}
    if list(removed):
        raise CritnodeError("give either what is removed or an order, and not both")
    dismantling = Dismantling(graph, **variants)
    with under("order"):
        given = dismantling.nodes_in(order)
    return dismantling.facts(dismantling.opened_by(given), len(given))
