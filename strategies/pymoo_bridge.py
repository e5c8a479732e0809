"""Our problems and operators in pymoo's types. Importing this module imports pymoo."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.random import Generator
from pymoo.config import Config
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.individual import Individual
from pymoo.core.infill import InfillCriterion
from pymoo.core.population import Population
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.termination import NoTermination

from ..framework import CritnodeError, Encoding, Problem, Score, Solution
from ..framework.problem import scored
from ..framework.score import as_solution
from .evolution import Grown

Config.warnings["not_compiled"] = False  # it would print into --json's output
_MATING_ATTEMPTS = 3  # clones cost evaluations, so a converged population is soon given up

Grow = Callable[[Solution], Grown]
Breed = Callable[[Grown, Grown], Solution]


class PymooProblem(ElementwiseProblem):  # type: ignore[misc]
    """`F` holds the objectives, and `G` one constraint: the violation."""

    def __init__(self, problem: Problem, encoding: Encoding) -> None:
        kind = {"b": bool, "f": float}.get(np.dtype(encoding.dtype).kind, int)
        objectives, top = len(problem.objective_names), problem.size - 1 if kind is int else 1
        super().__init__(
            n_var=problem.size, n_obj=objectives, n_ieq_constr=1, xl=0, xu=top, vtype=kind
        )
        self._problem, self._encoding = problem, encoding

    def decode(self, x: Any) -> Solution:
        """The solution that a row of pymoo's `X` stands for."""
        genome = as_solution(x, self._problem.size, self._encoding.dtype)
        if genome is None or not (genome.dtype.kind == "f" or self._encoding.contains(genome)):
            raise CritnodeError(
                f"expected {self._problem.size} {np.dtype(self._encoding.dtype).name} values "
                f"in the encoding {self._encoding.entry.name!r}; "
                "give the algorithm operators for those, or for real-valued ones convert with "
                "encoding='random-key'"
            )
        return self._encoding.decode(genome, self._problem)

    def _evaluate(self, x: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out.update(_values(scored(self._problem, self.decode(x))))


def evolve(
    algorithm: Any,
    problem: PymooProblem,
    first: Iterable[Grown],
    grow: Grow,
    breed: Breed,
    rng: Generator,
) -> Iterator[list[Grown]]:
    """Yield each generation of an algorithm with our operators, until it can breed nothing new.

    Each genome is scored as it is made, so the budget never overshoots by a generation.
    """
    clones = _Clones()
    algorithm.initialization.sampling = _population(first)
    algorithm.initialization.eliminate_duplicates = clones
    algorithm.mating = _Mating(algorithm.mating.selection, grow, breed, clones)
    algorithm.setup(problem, termination=NoTermination(), seed=int(rng.integers(2**32)))
    while (infills := algorithm.ask()) is not None:
        for individual in infills:
            if not individual.evaluated:  # made by the algorithm itself, as BRKGA's mutants are
                _fill(individual, grow(individual.X))
        algorithm.tell(infills=infills)
        yield [individual.get("member") for individual in algorithm.pop]


class _Mating(InfillCriterion):  # type: ignore[misc]
    def __init__(self, selection: Any, grow: Grow, breed: Breed, clones: "_Clones") -> None:
        super().__init__(eliminate_duplicates=clones, n_max_iterations=_MATING_ATTEMPTS)
        self._selection, self._grow, self._breed = selection, grow, breed

    def _do(self, problem: Any, pop: Any, n_offsprings: int, **context: Any) -> Any:
        couples = self._selection(problem, pop, n_offsprings, n_parents=2, **context)
        genomes = (self._breed(one.get("member"), other.get("member")) for one, other in couples)
        return _population(map(self._grow, genomes))


class _Clones(DuplicateElimination):  # type: ignore[misc]
    """By hashing, where pymoo's default compares all pairs."""

    def _do(self, pop: Any, other: Any, is_duplicate: Any) -> Any:
        seen = set() if other is None else {individual.X.tobytes() for individual in other}
        for place, individual in enumerate(pop):
            is_duplicate[place] = (genome := individual.X.tobytes()) in seen
            seen.add(genome)
        return is_duplicate


def _population(members: Iterable[Grown]) -> Any:
    return Population([_fill(Individual(), member) for member in members])


def _fill(individual: Any, member: Grown) -> Any:
    individual.set_by_dict(X=member.genome, member=member, **_values(member.score))
    individual.evaluated.update("FGH")
    return individual


def _values(score: Score) -> dict[str, Any]:
    return {"F": np.array(score.objectives, float), "G": np.array([score.violation], float)}
