"""What a solution is, and what it is worth."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Solution: TypeAlias = NDArray[Any]


@dataclass(frozen=True, slots=True)
class Score:
    """An objective to minimise and a violation (0 is feasible). Less is better, violation first.

    A problem with several objectives gives the rest in `others`.
    """

    objective: float
    violation: float = 0
    others: tuple[float, ...] = ()

    @property
    def feasible(self) -> bool:
        return self.violation == 0

    @property
    def objectives(self) -> tuple[float, ...]:
        return (self.objective, *self.others)

    def __lt__(self, other: "Score") -> bool:
        mine = self.violation, self.objective, self.others
        return mine < (other.violation, other.objective, other.others)

    def __le__(self, other: "Score") -> bool:
        return not other < self

    def covers(self, other: "Score") -> bool:
        """Whether this is at least as good in every respect: weak, constrained dominance."""
        if self.violation != other.violation:
            return self.violation < other.violation
        if not self.others:
            return self.objective <= other.objective
        return all(a <= b for a, b in zip(self.objectives, other.objectives, strict=True))


@dataclass(frozen=True, eq=False)
class Member:
    """A solution with its score, as populations and fronts hold it."""

    solution: Solution
    score: Score


def as_solution(value: Any, size: int, dtype: Any) -> Any:
    """`value` as a contiguous array of that size and type, or None if that would change it."""
    if type(value) is np.ndarray and value.dtype == dtype and value.shape == (size,):
        return value if value.flags.c_contiguous else value.copy()
    if not isinstance(value, np.ndarray | list | tuple):
        return None
    try:
        array = np.asarray(value)
    except ValueError:  # ragged, such as a solution with its score
        return None
    if array.shape != (size,) or array.dtype.kind not in "biuf":
        return None
    with np.errstate(invalid="ignore"):
        solution = np.ascontiguousarray(array, dtype=dtype)
    return solution if np.array_equal(solution, array) else None


def sketch(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"a {value.dtype} array of shape {value.shape}"
    return f"{value!r:.60}"
