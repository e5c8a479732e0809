"""Poses a random question to each kind of problem, and holds all figures against networkx.

`test_differential.py` does so on tiny graphs. For a long run, on graphs of every shape of `auto`:

    NUMBA_BOUNDSCHECK=1 python tests/differential.py MINUTES [FIRST_SEED]
"""

import itertools
import sys
import time
import traceback
from collections import Counter
from contextlib import suppress

import numpy as np
from pytest import approx

import critnode
from critnode.framework import build
from critnode.strategies.scales.choice import shape_of
from questions import DELETED, OBJECTIVES, OF_SIZES, Question
from support import built_in_strategies

MOST_FOR_BRUTE_FORCE, PLACES_CHECKED = 16, 4  # items; of a list of figures


def close(question, figure, scale=0):
    """`scale` is that of the figures which this one is a difference of."""
    digits = 1e-5 if question.name == "spectral-radius" else 1e-11
    return approx(float(figure), rel=digits, abs=max(digits * abs(float(scale)), 1e-12))


def some_places(question, listed):
    return question.rng.permutation(len(listed))[:PLACES_CHECKED].tolist()


def any_strategy(question, problem):
    """Half of the time `auto`, and else any that fits. On a large graph it is always `auto`."""
    specs = built_in_strategies()
    is_auto = question.rng.random() < 0.5 or len(question.nodes) > 1000
    for name in [] if is_auto else question.rng.permutation(sorted(specs)).tolist():
        with suppress(critnode.CritnodeError):
            build("strategy", specs[name]).fitted(problem)
            return specs[name]
    return "auto"


def check_set(question, facts):
    removed = facts["removed"]
    assert len(set(removed)) == len(removed) and set(removed) <= set(question.free)
    assert facts["cost"] == approx(question.spent(removed))
    assert facts["components"] == len(sizes := question.sizes(removed))
    suffix = "_by_value" * ("values" in question.options)
    assert facts[f"largest{suffix}"] == close(question, max(sizes, default=0))
    assert facts[f"pairs{suffix}"] == close(question, question.pairs(removed))


def check_attack(question, result, budget):
    check_set(question, result.details)
    assert result.feasible and question.spent(result.removed) <= budget + 1e-9
    if result.details.get("estimated"):
        return
    left = question.measure(result.removed)
    assert result.objective == close(question, left)
    for place in some_places(question, result.removed):
        back = question.measure(set(result.removed) - {result.removed[place]})
        is_by_difference = question.name not in OF_SIZES or question.values in ("reals", "lopsided")
        scale = abs(back) * (is_by_difference and question.name != "pairs")
        assert result.effects[place] == close(question, back - left, scale)


def cnp(question, limits):
    is_tiny = len(question.items) <= MOST_FOR_BRUTE_FORCE
    budget = question.pick([1, 2] if is_tiny else [3, len(question.items) // 12])
    problem = critnode.CNP(question.graph, budget, objective=question.objective, **question.options)
    top = 3 if is_tiny and question.rng.random() < 0.3 else None
    strategy = "auto" if top else any_strategy(question, problem)
    result = critnode.solve(problem, strategy, top=top, **limits)
    check_attack(question, result, budget)
    for case in result.top or ():
        assert case["objective"] == close(question, question.measure(case["removed"]))
    if result.bound is not None and is_tiny:
        least = min(map(question.measure, question.sets_within(budget, 2)))
        assert result.bound <= least or result.bound == close(question, least)
    return problem


def cc_cnp(question, limits):
    least, most = (question.sizes(removed) for removed in (question.free, ()))
    if question.rng.random() < 0.7:
        cap = max(*least, int(max(most) * question.pick([0.05, 0.3])), 1) + 1
        limit, measure = {"max_size": int(cap)}, lambda gone: max(question.sizes(gone), default=0)
    else:
        cap = question.pairs(question.free) + question.pairs(()) / 5 + 1
        limit, measure = {"max_total_pairs": int(cap)}, question.pairs
    problem = critnode.CCCNP(question.graph, **limit, **question.options)
    result = critnode.solve(problem, any_strategy(question, problem), **limits)
    check_set(question, result.details)
    assert result.feasible and measure(result.removed) <= int(cap) * (1 + 1e-9)
    assert result.objective == approx(question.spent(result.removed))
    if result.bound is not None and len(question.items) <= MOST_FOR_BRUTE_FORCE:
        cheaper = question.sets_within(result.bound - 1e-6, 2)
        assert all(measure(removed) > int(cap) for removed in cheaper)
    return problem


def front(question, limits):
    found = critnode.pareto(
        question.graph, 3, objective=question.objective, **question.options, **limits
    )
    for before, after in itertools.pairwise(found.points):
        assert before.budget < after.budget <= 3 and before.objective > after.objective
    for budget, objective, removed in found.points:
        assert budget == approx(question.spent(removed)) and set(removed) <= set(question.free)
        if not found.result.details.get("estimated"):
            assert objective == close(question, question.measure(removed))


def order(question, limits):
    until = question.pick([0, 0.5])
    problem = critnode.Dismantling(
        question.graph, until, objective=question.objective, **question.options
    )
    found = critnode.solve(problem, any_strategy(question, problem), **limits)
    assert len(set(found.order)) == len(found.order) and set(found.order) <= set(question.free)
    assert found.intact == close(question, question.measure(()))
    for place in some_places(question, found.order):
        assert found.curve[place] == close(question, question.measure(found.order[: place + 1]))
    costs = [question.cost[item] for item in found.order]
    assert found.objective == found.area == approx(np.dot(found.curve, costs), rel=1e-9)
    if until and found.reached:
        assert max(question.sizes(found.order), default=0) < until * sum(question.value)


def defence(question, limits):
    attack = critnode.CNP(question.graph, 1, objective=question.objective, **question.options)
    plan = critnode.defend(attack, harden=1, **limits)
    check_attack(question, plan.worst, 1)
    for point in plan.curve:
        assert len(point.hardened) <= 1 and set(point.hardened).isdisjoint(point.removed)
        assert point.objective == close(question, question.measure(point.removed))


PROBLEMS = {check.__name__: check for check in (cnp, cc_cnp, front, order, defence)}
# CC-CNP has no objective to choose.
KINDS = [(p, o) for p in PROBLEMS for o in (OBJECTIVES if p != "cc_cnp" else ["pairs"])]
LARGE = {"grid": 9100, "clustered": 8200, "random": 10200}  # nodes, to be past the shape `small`


def trial(seed):
    """One of every four is on a large graph. Gives the shape that `auto` saw in it, if it did."""
    rng = np.random.default_rng(seed)
    problem, objective = KINDS[rng.integers(len(KINDS))]
    family, nodes = None, int(rng.choice([7, 12, 30] + [150] * (objective in OF_SIZES)))
    if is_large := seed % 4 == 0:
        family, nodes = list(LARGE.items())[seed // 4 % 3]
        problem = str(rng.choice(["cnp", "cnp", "cnp", "cc_cnp", "cc_cnp", "order", "front"]))
        objective = str(rng.choice(OF_SIZES)) if problem != "cc_cnp" else "pairs"
        if problem == "cnp" and rng.random() < 0.3:
            objective = str(rng.choice(["supply", "strong-pairs", "expected-pairs", "outbreak"]))
    delete = str(rng.choice(DELETED, p=[0.6, 0.2, 0.2]))
    question = Question(rng, objective, delete, nodes, family)
    evaluations = 1500 if is_large and objective in OF_SIZES else 300
    limits = {"max_evaluations": evaluations, "seed": seed, "workers": 1}
    try:
        solved = PROBLEMS[problem](question, limits | {"check": seed % 3 == 0 and not is_large})
    except Exception as error:
        error.add_note(f"seed {seed}: {problem}, {question}")
        raise
    return problem, shape_of(solved) if solved and objective in OF_SIZES else None


def main(minutes, first_seed=0):
    seen, end = Counter(), time.process_time() + 60 * float(minutes)
    for seed in itertools.count(int(first_seed)):
        if time.process_time() > end:
            break
        try:
            seen.update(filter(None, trial(seed)))
        except Exception:
            traceback.print_exc()
            seen["failed"] += 1
    print(f"Seeds {first_seed} to {seed - 1}: {dict(seen)}")
    return seen["failed"] > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
