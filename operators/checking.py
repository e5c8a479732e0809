"""Trials of an operator or a problem, for its author's own tests."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.random import Generator, default_rng

from ..framework import (
    BinaryVector,
    CritnodeError,
    Encoding,
    Operator,
    PluginError,
    Problem,
    RandomKeys,
    Run,
    Solution,
    Stop,
    build,
    solve,
    unknown,
)
from ..framework.operator import blamed_on
from ..framework.problem import check_shape, problem_entry, scored
from ..framework.registry import Entry
from ..framework.registry.kinds import KINDS
from ..framework.running.monitor import Monitor
from ..framework.running.run import BudgetSpent
from ..framework.score import as_solution, sketch
from .individual import Individual

_TRIALS = 12
_POPULATION = 6
_EVALUATIONS = 100  # for each trial of an operator that searches
_OF_THE_ANNEALER = {"move": "moves", "cooling": "cooling"}  # kinds, and their slots
_SEEDED = "expected every random draw to come from `rng`, and no memory between calls"


def check_operator(kind: str, operator: Any, problem: Problem, encoding: Any = None) -> None:
    """Try an operator or a strategy on a small problem, and raise PluginError at its first fault.

    `operator` is whatever a slot of `kind` takes. It must return what its kind promises, leave the
    problem and a population as they were, and give the same for the same seed.
    """
    kinds = [name for name in KINDS if KINDS[name].is_called]
    if kind in _OF_THE_ANNEALER:
        _check_in_annealer(kind, operator, problem)
        return
    if kind not in kinds:
        raise CritnodeError(unknown("kind of operator", kind, [*kinds, *_OF_THE_ANNEALER]))
    check_shape(problem)
    held = problem.encoding if encoding is None else build("encoding", encoding).fitted(problem)
    part = build(kind, operator).fitted(problem, held.form(problem))
    outputs, copies = [], []
    for trial in range(_TRIALS):
        outputs.append(_trial(kind, part, problem, held, trial))
        copies.append(np.copy(outputs[-1]))
    if not all(map(np.array_equal, outputs, copies)):
        raise PluginError(f"{part.entry} changed an array that it had returned; expected a new one")
    for trial in reversed(range(_TRIALS)):
        if not np.array_equal(_trial(kind, part, problem, held, trial), copies[trial]):
            raise PluginError(f"{part.entry} gave two results for one seed; {_SEEDED}")


def check_problem(problem: Problem) -> None:
    """Try a small problem on random solutions, and raise PluginError at its first fault.

    Its methods must return what they promise, leave their argument as it was, and be repeatable.
    """
    check_shape(problem)
    entry, rng = problem_entry(problem), default_rng(0)
    with blamed_on(entry):
        samples = (_genome(problem, problem.encoding, rng, trial) for trial in range(_TRIALS))
        solutions = [_as_promised(entry, "its encoding's sample", one, problem) for one in samples]
        if (plain := problem.plain_answer()) is not None:
            solutions.append(_as_promised(entry, "plain_answer", plain, problem))
            if not scored(problem, solutions[-1]).feasible:
                raise PluginError(f"{entry} has an infeasible plain_answer; expected None instead")
        has_keys = type(problem).from_keys is not Problem.from_keys
        if has_keys and not isinstance(problem.encoding, RandomKeys):
            decoded = problem.from_keys(rng.random(problem.size))
            solutions.append(_as_promised(entry, "from_keys", decoded, problem))
        scores = []
        for solution in solutions:
            given = solution.copy()
            scores.append(score := scored(problem, given))
            facts: object = problem.describe(given)
            if not isinstance(facts, dict):
                raise PluginError(f"{entry} gave {sketch(facts)} from describe; expected a dict")
            if not np.array_equal(given, solution):
                raise PluginError(f"{entry} changed the solution; expected it to work on a copy")
            if score.feasible and score.objective < problem.floor:
                raise PluginError(f"{entry} scored {score.objective}, which is below its floor")
        if [scored(problem, solution) for solution in solutions[::-1]] != scores[::-1]:
            raise PluginError(f"{entry} gave two scores for one solution; expected the same")


def _check_in_annealer(kind: str, spec: Any, problem: Problem) -> None:
    """The logs are compared, since a short search may end alike by different ways."""
    part = build(kind, spec)
    strategy = {
        "name": "anneal",
        _OF_THE_ANNEALER[kind]: [part, "shift"] if kind == "move" else part,
    }
    runs = (
        solve(problem, strategy, max_evaluations=_TRIALS * _EVALUATIONS, seed=0) for _ in range(2)
    )
    first, second = ([row | {"seconds": 0} for row in result.log] for result in runs)
    if first != second:
        wanted = "every random draw to come from `walk`" if kind == "move" else "no random draw"
        raise PluginError(f"{part.entry} gave two results for one seed; expected {wanted}")


def _trial(kind: str, part: Operator, problem: Problem, held: Encoding, trial: int) -> Any:
    rng = default_rng(trial)
    inputs = _inputs(kind, problem, held, rng, trial)
    before = _contents(problem, inputs)
    run, output = Run(problem, Stop(max_evaluations=_EVALUATIONS), rng, 1, Monitor()), None
    with suppress(BudgetSpent):
        output = part(run, *inputs.values())
    after = _contents(problem, inputs)
    if changed := [path for path in before if before[path] != after.get(path)]:
        raise PluginError(f"{part.entry} changed {changed[0]}; expected it to work on a copy")
    if isinstance(output, np.ndarray):
        if not held.contains(output):
            what = "keys outside the range from 0 to 1" if isinstance(held, RandomKeys) else None
            what = what or f"values that are not in the encoding {held.entry.name!r}"
            raise PluginError(f"{part.entry} returned {what}")
        score = scored(problem, held.decode(output, problem))
        if kind == "repair" and not score.feasible:
            raise PluginError(f"{part.entry} left a violation of {score.violation}; expected 0")
        if kind == "improve" and (start := scored(problem, inputs["solution"])) < score:
            raise PluginError(f"{part.entry} turned {start} into {score}; expected no worse")
    return run.best.solution if output is None and run.best else output


def _inputs(
    kind: str, problem: Problem, held: Encoding, rng: Generator, trial: int
) -> dict[str, Any]:
    genomes = [_genome(problem, held, rng, trial)]
    genomes += [held.sample(problem, rng) for _ in range(_POPULATION)]
    first, *rest = (Individual(g, scored(problem, held.decode(g, problem))) for g in genomes)
    second = first if trial == _TRIALS - 1 else rest[0]  # a population that has converged
    fitter, other = sorted([first, second], key=lambda member: member.score)
    known = {
        "solution": first.solution,
        "fitter": fitter.solution,
        "other": other.solution,
        "population": rest,
        "child": first,
        "current": first.score,
        "candidate": second.score,
    }
    return {name: known[name] for name in KINDS[kind].inputs or ()}


def _genome(problem: Problem, held: Encoding, rng: Generator, trial: int) -> Solution:
    """Bits are all off in the first trial and all on in the second, as searches do get there."""
    genome = held.sample(problem, rng)
    if trial < 2 and isinstance(held, BinaryVector) and held.contains(np.full_like(genome, trial)):
        return np.full_like(genome, trial)
    return genome


def _as_promised(entry: Entry, method: str, output: Any, problem: Problem) -> Any:
    solution = as_solution(output, problem.size, problem.encoding.dtype)
    if solution is None or not problem.encoding.contains(solution):
        held = problem.encoding.entry.name
        expected = f"a solution of {problem.size} values in the encoding {held!r}"
        raise PluginError(f"{entry} gave {sketch(output)} from {method}; expected {expected}")
    return solution


def _contents(problem: Problem, inputs: dict[str, Any]) -> dict[str, Any]:
    """All that an operator shares with others. A problem's private attributes may be caches."""
    shared = {f"problem.{k}": v for k, v in vars(problem).items() if not k.startswith("_")}
    seen = {id(problem)}
    return dict(leaf for item in (shared | inputs).items() for leaf in _leaves(*item, seen))


def _leaves(path: str, value: Any, seen: set[int]) -> Iterator[tuple[str, Any]]:
    if isinstance(value, np.ndarray):
        yield path, (value.shape, value.tobytes())
    elif isinstance(value, set | frozenset):
        yield path, frozenset(value)
    elif isinstance(value, Mapping | list | tuple):
        yield path, len(value)
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _leaves(f"{path}[{key!r}]", item, seen)
    elif callable(value) or not hasattr(value, "__dict__"):
        yield path, repr(value)
    elif id(value) not in seen:
        seen.add(id(value))
        for name, item in vars(value).items():
            yield from _leaves(f"{path}.{name}", item, seen)
