"""What the strategies that divide a budget among others have in common."""

from abc import abstractmethod

from ...framework import Member, Operator, Run, Solution, Stop, Strategy
from ...operators.subproblem import search_in


class Hybrid(Strategy):
    """A strategy that gives turns to its `members`."""

    @property
    @abstractmethod
    def members(self) -> list[Operator]: ...

    @property
    def finds_front(self) -> bool:
        members = self.members if isinstance(self.members, list) else []  # or not yet chosen
        return any(getattr(member, "finds_front", False) for member in members)

    def _populations(self, run: Run) -> list[list[Member]]:
        """One for each member. They go on where this strategy is itself resumed, as an island."""
        handed, populations = run.memory.get("populations", (None, None))
        if handed is not run.population:
            populations = [[] for _ in self.members]
            run.memory["populations"] = run.population, populations
        return list(populations)


def take_turn(
    run: Run, search: Operator, limit: Stop, start: Solution | None, population: list[Member]
) -> Member | None:
    """Let `search` go on from `start` and `population` within `limit`. Returns its best."""
    inner = run.child(limit)
    search_in(inner, search, start, limit if limit.is_finite else None, population)
    return inner.best


def turn_limit(run: Run, turns_left: float, members: int) -> Stop:
    """An even part of what is left. Under a stagnation rule, each member gets two turns first."""
    patience = run.stagnation and max(run.stagnation // (2 * members), 1)
    return run.share(1 / turns_left if turns_left >= 1 else 1, patience)


def has_turns(run: Run, turns_left: float) -> bool:
    """Under a stagnation rule the turns are cut short, so they go on until a rule is met."""
    return not run.done and (turns_left > 0 or run.stagnation is not None)


def best_solution(run: Run) -> Solution | None:
    return run.best.solution if run.best else None
