"""What `pareto` and `dismantle` share: each poses its problem and searches, within one limit."""

import os
from typing import Any

from ..framework import Result
from ..framework.running import clock
from ..framework.running.finishing import POSING_OVERRUN, seconds_to_reserve
from ..graphs import read_graph


def already_read(graph: Any) -> Any:
    """Reading a file is off the clock."""
    return read_graph(graph) if isinstance(graph, str | os.PathLike) else graph


def time_left(time_limit: float | None, began: float) -> float | None:
    """Less what posing the problem has taken."""
    if not isinstance(time_limit, int | float) or isinstance(time_limit, bool) or time_limit <= 0:
        return time_limit
    return max(
        time_limit - seconds_to_reserve(clock.now() - began, POSING_OVERRUN), time_limit / 10
    )


def search_fields(result: Result) -> dict[str, Any]:
    names = (
        "seconds",
        "evaluations",
        "seed",
        "strategy",
        "stopped_by",
        "explanation",
        "configuration",
    )
    return {name: getattr(result, name) for name in names}
