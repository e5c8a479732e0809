"""`score`: the fields of a result, for a set or an order from anywhere."""

import logging
from collections.abc import Hashable, Iterable
from typing import Any

from ..framework import CritnodeError, under
from .cnp import CNP
from .dismantling import Dismantling

_MOST_NAMED = 5


def score(
    graph: Any,
    removed: Iterable[Hashable] = (),
    *,
    order: Iterable[Hashable] | None = None,
    **variants: Any,
) -> dict[str, Any]:
    """What deleting some nodes, edges or links does, wherever they come from.

    Args:
        graph: A `Graph`, or anything that `read_graph` takes.
        removed: The labels of what is deleted.
        order: In place of `removed`, the labels of a removal order, from the first to go.
        variants: The options of `CNP`, such as `objective`, `values`, `delete` and `costs`; or
            with an order those of `Dismantling`, such as `until`.

    Returns:
        The `objective` and the other fields that a result has for that set, or for that order.
    """
    if order is None:
        return facts_without(CNP(graph, 0, **variants), removed)
    if list(removed):
        raise CritnodeError("give either what is removed or an order, and not both")
    return facts_of_order(Dismantling(graph, **variants), order)


def facts_of_order(problem: Dismantling, order: Iterable[Hashable]) -> dict[str, Any]:
    with under("order"):
        given = problem.nodes_in(order)
    return problem.facts(problem.opened_by(given), len(given))


def facts_without(problem: CNP, removed: Iterable[Hashable]) -> dict[str, Any]:
    solution = problem.solution_from(removed)
    items = problem.items
    if spared := (solution[items.first :] & problem._network._spared).nonzero()[0].tolist():
        logging.getLogger("critnode").warning(
            "the objective %s protects %s %s%s, so no search would give this answer",
            problem.naming.name,
            items.noun + "s" * (len(spared) > 1),
            ", ".join(repr(items.label(item)) for item in spared[:_MOST_NAMED]),
            ", ..." * (len(spared) > _MOST_NAMED),
        )
    return {"objective": problem.evaluate(solution).objective, **problem.describe(solution)}
