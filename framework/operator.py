"""Operators: single steps of a known kind."""

import inspect
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from .errors import CritnodeError, PluginError
from .kinds import KINDS, Kind, declare
from .parts import FunctionPart, Part
from .plugins import explain
from .problem import Problem
from .registry import Entry
from .run import BudgetSpent, Run
from .stop import Stop


class Operator(Part):
    """What a slot holds. A strategy calls it as `self.mutation(run, solution)`."""

    @abstractmethod
    def apply(self, run: Run, *inputs: Any) -> Any:
        """Do the step."""

    def __call__(self, run: Run, *inputs: Any, stop: Stop | None = None) -> Any:
        """Apply within `stop`, keep the statistics, and check what comes back."""
        # An operator owns the solutions that it is handed, so no author has to remember to copy.
        own = [item.copy() if isinstance(item, np.ndarray) else item for item in inputs]
        with run.using(self.entry), blamed_on(self.entry):
            inner = self.run_for(run, stop)
            try:
                output = self.apply(inner, *own)
            except BudgetSpent:
                if inner is run or inner.best is None:
                    raise
                output = inner.best.solution.copy()  # `stop` ends the step, and not its caller
        return self.checked(output, inputs, run.problem)

    def run_for(self, run: Run, stop: Stop | None) -> Run:
        return run.child(stop) if stop else run

    def checked(self, output: Any, inputs: tuple[Any, ...], problem: Problem) -> Any:
        kind = KINDS.get(self.entry.kind)
        returns = kind.returns if kind else "solution"
        if returns == "solution":
            dtype = inputs[0].dtype if inputs else problem.encoding.dtype
            if (solution := as_solution(output, problem.size, dtype)) is not None:
                return solution
            expected = f"an array of {problem.size} {np.dtype(dtype).name} values"
        elif returns == "bool":
            if isinstance(output, bool | np.bool_):
                return bool(output)
            expected = "True or False"
        else:
            is_index = isinstance(output, int | np.integer) and not isinstance(output, bool)
            if is_index and 0 <= output < len(inputs[0]):
                return int(output)
            if output is None and returns == "index or None":
                return None
            expected = f"an {returns}, into a population of {len(inputs[0])}"
        raise PluginError(f"{self.entry} returned {sketch(output)}; expected {expected}")


class FunctionOperator(FunctionPart, Operator):
    """A plain function with its keyword arguments. It gets the run too if it asks for `run`."""

    def __init__(self, entry: Entry, arguments: dict[str, Any]) -> None:
        super().__init__(entry, arguments)
        self._wants_run = "run" in inspect.signature(entry.factory).parameters

    def apply(self, run: Run, *inputs: Any) -> Any:
        extra = {"run": run} if self._wants_run else {}
        return self._entry.factory(*inputs, run.problem, run.rng, **self._arguments, **extra)


_step = partial(Kind, base=Operator, wrapper=FunctionOperator)
declare(
    _step("construct", (), stand_ins=("strategy",)),
    _step("improve", ("solution",), stand_ins=("strategy",)),
    _step("mutation", ("solution",), stand_ins=("destroy",)),
    _step("destroy", ("solution",), stand_ins=("mutation",)),
    _step("repair", ("solution",)),
    _step("crossover", ("fitter", "other")),
    _step("selection", ("population",), "index"),
    _step("replacement", ("population", "child"), "index or None"),
    _step("acceptance", ("current", "candidate"), "bool"),
)


def as_solution(value: Any, size: int, dtype: Any) -> Any:
    """`value` as a contiguous array of that size and type, or None if that would change it."""
    if not isinstance(value, np.ndarray | list | tuple):
        return None
    try:
        array = np.asarray(value)
    except ValueError:  # ragged, such as a solution with its score
        return None
    if array.shape != (size,) or array.dtype.kind not in "biuf":
        return None
    solution = np.ascontiguousarray(array, dtype=dtype)
    return solution if solution is array or np.array_equal(solution, array) else None


def sketch(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"a {value.dtype} array of shape {value.shape}"
    return f"{value!r:.60}"


@contextmanager
def blamed_on(entry: Entry) -> Iterator[None]:
    """Name the part in any exception that it raises."""
    try:
        yield
    except (CritnodeError, MemoryError):
        raise
    except Exception as error:
        try:
            file = inspect.getsourcefile(inspect.unwrap(entry.factory))
        except (TypeError, OSError):
            file = None
        raise PluginError(f"{entry} raised {explain(error, file)}") from error
