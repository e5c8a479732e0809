"""`compare`: an answer beside its alternatives, such as deleting nothing or the best-connected."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from math import inf
from typing import Any

import numpy as np

from ..engine.arrays import Flags
from ..framework import CritnodeError, Problem, Progress, Result, Score, solve, under
from ..framework.output.plain_data import as_plain
from ..framework.running import clock
from ..operators.ranking import delete_by_rank
from ..problems import CCCNP, CNP
from .dismantling.removal_order import named_rivals

NOTHING = "none"
_LIMITS = "time_limit", "max_evaluations"
_FEWEST_DRAWS, _MOST_DRAWS = 5, 20
_SHARE_FOR_DRAWS = 0.05  # of the time limit


@dataclass(frozen=True, eq=False)
class Compared(Result):
    """A result with the alternatives that it is set `against`, by their names.

    Each has an `objective`, and says whether it is `feasible`. Random deletions have the objective
    of each of their `draws`, whose mean it is. The others have what they `removed`, the `interval`
    of an objective of chance, and `is_cut_short` if a limit ended a baseline before its answer.
    """

    against: dict[str, dict[str, Any]] = field(default_factory=dict, repr=False)
    _solutions: dict[str, list[Flags]] = field(default_factory=dict, repr=False)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"against": as_plain(self.against)}


def compare(
    result: Result,
    against: Iterable[Any] | None = None,
    *,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    workers: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Compared:
    """The `result` of CNP or CC-CNP with its alternatives, for `to_dict`, `plot` and `save`.

    Args:
        result: What `solve` returned. Its seed serves the alternatives too.
        against: Strategies; by default "random" and, where nodes are deleted, "degree". For CNP,
            deleting nothing comes first, as "none".
        time_limit, max_evaluations, workers, on_progress: As for `solve`, for each strategy.

    Returns:
        The same result, with `against`: for each name, a mapping with its `objective`.
    """
    if not isinstance(result, Result):
        raise CritnodeError(f"expected the result of `solve`, not a {type(result).__name__}")
    problem = _comparable(result.problem)
    found: dict[str, dict[str, Any]] = {}
    solutions: dict[str, list[Flags]] = {}
    if isinstance(problem, CNP):
        solutions[NOTHING] = [nothing := np.zeros(problem.size, np.bool_)]
        found[NOTHING] = _figures(problem, nothing, problem.evaluate(nothing))
    for name, rival in rivals_for(problem, against).items():
        if rival.entry.name == "random":
            limit = time_limit or (result.seconds if result.stopped_by == "time_limit" else inf)
            seconds = _SHARE_FOR_DRAWS * limit
            solutions[name], found[name] = _at_random(problem, result.seed, seconds)
            continue
        other = solve(
            problem,
            rival,
            time_limit=time_limit,
            max_evaluations=max_evaluations,
            seed=result.seed,
            workers=workers,
            on_progress=on_progress,
        )
        if other.stopped_by == "interrupt":
            break
        is_cut_short = rival.entry.kind == "construct" and other.stopped_by in _LIMITS
        found[name] = _figures(problem, other.solution, other) | {"is_cut_short": is_cut_short}
        solutions[name] = [other.solution]
    own = {part.name: getattr(result, part.name) for part in fields(Result)}
    compared = Compared(**own, against=found, _solutions=solutions)
    vars(compared)["details"] = result.details  # which may have been dear
    return compared


def rivals_for(problem: Problem, against: Iterable[Any] | None) -> dict[str, Any]:
    """The strategies by name, fitted to the problem."""
    if against is None:
        against = ["random", "degree"] if "nodes" in problem.capabilities else ["random"]
    specs = [against] if isinstance(against, str | dict) else against
    with under("against"):
        return named_rivals([spec for spec in specs if spec != NOTHING], _comparable(problem))


def _comparable(problem: Problem) -> CNP | CCCNP:
    if not isinstance(problem, CNP | CCCNP):
        raise CritnodeError(f"only answers of CNP and CC-CNP are compared, not of {problem.name!r}")
    return problem


def _figures(problem: CNP | CCCNP, solution: Flags, score: Any) -> dict[str, Any]:
    figures = {"objective": score.objective, "feasible": score.feasible}
    bound = getattr(problem, "_bound", None)
    if bound and (interval := bound.facts(solution).get("interval")):
        figures["interval"] = interval
    return figures | {"removed": problem.labels_of(solution)}


def _at_random(problem: CNP | CCCNP, seed: int, seconds: float) -> tuple[list[Flags], Any]:
    rng, end = np.random.default_rng(seed), clock.now() + seconds
    solutions, scores = list[Flags](), list[Score]()
    while len(scores) < _FEWEST_DRAWS or (len(scores) < _MOST_DRAWS and clock.now() < end):
        solutions.append(delete_by_rank(problem, np.zeros(problem.size), rng))
        scores.append(problem.evaluate(solutions[-1]))
    draws, feasible = [s.objective for s in scores], all(s.feasible for s in scores)
    return solutions, {"objective": float(np.mean(draws)), "feasible": feasible, "draws": draws}
