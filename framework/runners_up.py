"""What `solve` needs for its argument `top`. The search for runners-up lies with the strategies."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

from .errors import CritnodeError
from .problem import Problem
from .running.run import Run
from .score import Member


class Top(NamedTuple):
    best: Member
    is_complete: bool
    cases: Callable[[dict[str, Any]], list[dict[str, Any]]]  # it is given the facts of the best


class RunnersUp(ABC):
    """Finds the `count` best solutions of a run. Defining a subclass offers it to `solve`."""

    def __init__(self, run: Run, count: int) -> None:
        self.run, self.count = run, count

    @staticmethod
    @abstractmethod
    def serves(problem: Problem) -> bool: ...

    @abstractmethod
    def around(self, search: Callable[[Run], str]) -> str:
        """Share the run with the strategy's `search`. Both return the rule that ended them."""

    @abstractmethod
    def top(self, best: Member, posed: Problem) -> Top:
        """Once the run has ended with this `best`. Its problem may be the stand-in of `posed`."""


def runners_up_for(run: Run, count: int) -> RunnersUp:
    for kind in RunnersUp.__subclasses__():
        if kind.serves(run.problem):
            return kind(run, count)
    raise CritnodeError(
        f"top does not fit the problem {run.problem.name!r}: it ranks the sets within a budget, so "
        "it needs CNP, with any objective or `measure` but no `evaluate` of its own"
    )
