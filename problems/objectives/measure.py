"""The objective that a subclass of CNP means by its method `measure`."""

from typing import Any

from ...engine.arrays import Flags
from ...framework.problem import problem_entry
from ...framework.registry import Entry
from .objective import Naming, Objective


class Measure(Objective):
    """`problem.measure` of the graph that is left."""

    problem: Any

    def __post_init__(self) -> None:
        """There is nothing to validate, and `entry` has the problem's parameters."""

    def value(self, deleted: Flags) -> Any:
        return self.problem.measure(self.network.without(deleted))

    @property
    def entry(self) -> Entry:
        return problem_entry(self.problem)

    @property
    def _naming(self) -> Naming:
        return Naming("measure", "objective", "objective (measure)", frozenset({"measure"}))
