"""A proof in steps, split by component where the problem allows it."""

from collections import deque
from collections.abc import Iterator
from math import fsum

import numpy as np

from ...engine.arrays import Counts
from ...engine.limits import NO_CAP
from ...framework import Run, Stop
from ..turns import advance
from .models import Model, core_of, separator
from .proof import Proof, best_of
from .reduction import components, modelled

_COMPONENT_TURN = 2_000  # evaluations for one component, before the next has its turn
_ROUNDING = 1e-12  # relative; taken off a sum of bounds that is not whole


def proof_steps(run: Run, model: Model) -> Iterator[None]:
    """Give the run a first solution and bound. Each step taken then brings the two closer."""
    best_of(run)
    run.prove(run.problem.floor)
    separable = modelled(run.problem).limits.size_cap != NO_CAP and model != "paper"
    return _by_component(run, model) if separable else _as_one(run, model)


def _as_one(run: Run, model: Model) -> Iterator[None]:
    core = core_of(modelled(run.problem), model)
    yield
    yield from Proof(run, core, separator(core, model, run)).steps()


def _by_component(run: Run, model: Model) -> Iterator[None]:
    """Under a cap on size the components are separate problems, whose bounds add up."""
    problem = modelled(run.problem)
    value, cap = problem.value, problem.limits.size_cap
    large = [nodes for nodes in components(problem.graph, value > cap) if value[nodes].sum() > cap]
    needed = np.zeros(problem.size, np.bool_)
    for nodes in large:
        needed[nodes] = True
    run.offer(best_of(run).solution & needed)
    bounds = np.zeros(len(large))
    waiting = deque(enumerate(_component(run, model, nodes) for nodes in large))
    while waiting:
        place, turns = waiting.popleft()
        bounds[place], is_proved = next(turns)
        if not is_proved:
            waiting.append((place, turns))
        total = fsum(bounds)
        run.prove(total * (1 - _ROUNDING) if total % 1 else int(total))
        yield
    run.prove(best_of(run).score.objective)


def _component(run: Run, model: Model, nodes: Counts) -> Iterator[tuple[float, bool]]:
    """Each turn trades solutions with the whole run, and gives a bound and whether it is final."""
    others = np.ones(run.problem.size, np.bool_)
    others[nodes] = False
    own = run.child(Stop(), modelled(run.problem).without(others))
    steps = _as_one(own, model)
    while True:
        own.offer(best_of(run).solution[nodes])
        advance(own, steps, _COMPONENT_TURN)
        best, bound = best_of(own), own.bound or 0
        whole = best_of(run).solution.copy()
        whole[nodes] = best.solution
        run.offer(whole)
        yield bound, bound >= best.score.objective
