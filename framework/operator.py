"""Operators: single steps of a known kind."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from .checks import contents, is_checking, refuse_changes
from .errors import PluginError
from .parts.part import FunctionPart, Part
from .problem import Problem, scored
from .registry import Entry
from .registry.kinds import KINDS, Kind, declare
from .registry.plugins import blamed_on
from .running.run import BudgetSpent, Run
from .score import Member, as_solution, sketch
from .stop import Stop

_VALUES_SHOWN = 30  # of a faulty solution; of a longer one, the ends


class Operator(Part):
    """What a slot holds. A strategy calls it as `self.mutation(run, solution)`.

    A registered function becomes one by itself. To write one as a class, subclass this, declare
    its parameters as annotated attributes, and write `apply`.
    """

    @abstractmethod
    def apply(self, run: Run, *inputs: Any) -> Any:
        """Do the step on the inputs of its kind, which are its own copies, and give its output."""

    def __call__(
        self,
        run: Run,
        *inputs: Any,
        stop: Stop | None = None,
        population: list[Member] | None = None,
    ) -> Any:
        """Apply within `stop`, keep the statistics, and check what comes back.

        A strategy gets the list `population` as its `run.population`, and leaves its own in it.
        """
        if self._refit and (holder := self.serving(run.problem)) is not self:
            return holder(run, *inputs, stop=stop, population=population)
        entry, given, own = self.entry, None, inputs
        if not (is_choice := entry.kind in _CHOICES):
            if not run.problem.size:  # as a subproblem may be; kernels draw items without looking
                run.offer(empty := np.empty(0, run.problem.encoding.dtype))
                return empty
            if not inputs or inputs[0] is None:
                inputs = self._instead_of_no_start(run, inputs)
            _check_shapes(entry, inputs, run.problem)
            if inputs and isinstance(inputs[0], np.ndarray):
                given = run._successes.handed_over(inputs[0])
            # An operator owns the solutions that it is handed, so no author has to copy.
            own = ()
            for item in inputs:  # quicker than a comprehension, for one or two
                own += (item.copy() if isinstance(item, np.ndarray) else item,)
        before = is_checking() and entry.kind != "strategy" and shared_with(run.problem, inputs)
        inner, began = run, run._credit.begin(self)
        try:
            inner = self.run_for(run, stop)
            if population is not None and inner is not run:
                inner._handed = population
            output = self.apply(inner, *own)
        except BudgetSpent:
            if inner is run or inner.best is None:
                raise
            output = inner.best.solution.copy()  # `stop` ends the step, and not its caller
        except Exception:
            with blamed_on(entry):
                raise
        finally:
            statistics = run._credit.end(began)
        if before:
            refuse_changes(entry, before, shared_with(run.problem, inputs))
        if is_choice:
            return _chosen(entry, output, inputs)
        output = self._solution(output, inputs, run.problem)
        if before:
            self.hold_to_its_kind(entry.kind, output, inputs, run.problem)
        run._successes.returned(statistics, given, output)
        return output

    def run_for(self, run: Run, stop: Stop | None) -> Run:
        return run.child(stop) if stop else run

    def checked(self, output: Any, inputs: tuple[Any, ...], problem: Problem) -> Any:
        """The output in the type that its kind promises."""
        if self.entry.kind in _CHOICES:
            return _chosen(self.entry, output, inputs)
        return self._solution(output, inputs, problem)

    def hold_to_its_kind(
        self, kind: str, output: Any, inputs: tuple[Any, ...], problem: Problem
    ) -> None:
        """A repair must leave no violation, and an improvement must make nothing worse."""
        entry, held = self.entry, self._form.encoding if self._form else problem.encoding
        if kind == "repair" and (
            violation := scored(problem, held.decode(output, problem)).violation
        ):
            raise PluginError(f"{entry} left a violation of {violation}; expected 0")
        if kind == "improve":
            start, end = (scored(problem, held.decode(one, problem)) for one in (inputs[0], output))
            if start < end:
                raise PluginError(f"{entry} turned {start} into {end}; expected no worse")

    def _instead_of_no_start(self, run: Run, inputs: tuple[Any, ...]) -> tuple[Any, ...]:
        """A step that improves needs something to improve, where a strategy would not."""
        if self.entry.kind == "improve":
            return (run.problem.encoding.sample(run.problem, run.rng),)
        return () if self.entry.kind == "construct" else inputs

    def _solution(self, output: Any, inputs: tuple[Any, ...], problem: Problem) -> Any:
        held = self._form.encoding if self._form else problem.encoding
        dtype = getattr(inputs[0], "dtype", held.dtype) if inputs else held.dtype
        solution = as_solution(output, problem.size, dtype)
        if solution is None:
            expected = f"an array of {problem.size} {np.dtype(dtype).name} values"
        # Reals may stray until a later step clips them; the run refuses those that stay out.
        elif solution.dtype.kind == "f" or held.contains(solution):
            return solution
        else:
            shown = np.array2string(solution, threshold=_VALUES_SHOWN, max_line_width=200)
            expected = f"values in the encoding {held.entry.name!r}"
            raise PluginError(f"{self.entry} returned {shown}; expected {expected}")
        raise PluginError(f"{self.entry} returned {sketch(output)}; expected {expected}")


def shared_with(problem: Problem, inputs: Sequence[Any]) -> dict[str, Any]:
    """A snapshot of all that an operator shares with others, and so must leave as it is."""
    names = ("population", "child") if inputs and isinstance(inputs[0], list) else ()
    return contents({"problem": problem, **dict(zip(names, inputs, strict=False))})


def _check_shapes(entry: Entry, inputs: Sequence[Any], problem: Problem) -> None:
    """Kernels check no index, so a solution of another length must stop here."""
    for item in inputs:
        if isinstance(item, np.ndarray) and item.shape != (problem.size,):
            raise PluginError(f"{entry} was given {sketch(item)}; expected {problem.size} values")


def _chosen(entry: Entry, output: Any, inputs: tuple[Any, ...]) -> Any:
    returns = _CHOICES[entry.kind]
    if returns == "bool":
        if isinstance(output, (bool, np.bool_)):
            return bool(output)
        raise PluginError(f"{entry} returned {sketch(output)}; expected True or False")
    if (type(output) is int or isinstance(output, np.integer)) and 0 <= output < len(inputs[0]):
        return int(output)
    if output is None and returns == "index or None":
        return None
    expected = f"an {returns}, into a population of {len(inputs[0])}"
    raise PluginError(f"{entry} returned {sketch(output)}; expected {expected}")


class FunctionOperator(FunctionPart, Operator):
    """A plain function with its keyword arguments. It gets the run too if it asks for `run`."""

    def __init__(self, entry: Entry, arguments: dict[str, Any]) -> None:
        super().__init__(entry, arguments)
        # The defaults are left to the function, as a `partial` with keywords is slow to call.
        defaults = getattr(entry.factory, "__kwdefaults__", None) or {}
        given = {k: v for k, v in arguments.items() if k not in defaults or v is not defaults[k]}
        self._function = partial(entry.factory, **given) if given else entry.factory
        self._wants_run = entry.wants_run

    def apply(self, run: Run, *inputs: Any) -> Any:
        if self._wants_run:
            return self._function(*inputs, run.problem, run.rng, run=run)
        return self._function(*inputs, run.problem, run.rng)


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
_CHOICES = {k.name: k.returns for k in KINDS.values() if k.inputs and k.returns != "solution"}
