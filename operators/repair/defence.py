"""The greedy repair of a defence: answer its worst attack, again and again."""

import numpy as np
from numpy.random import Generator

from ...engine.greedy import TINY_COST
from ...framework import Run, Solution
from ...problems import Defence

_NOISE = 0.5  # the deviation of the logarithm of a factor on each gain


def completed(solution: Solution, problem: Defence, rng: Generator, run: Run) -> Solution:
    """Give up measures at random until the rest fit, and then add one for each attack.

    Each attack is an evaluation. It ends once the budget buys no answer to the worst one.
    """
    solution = solution & problem.from_keys(solution + rng.random(problem.size))
    measures, cost = problem._measures, problem.cost
    while not run.done:
        left = problem._funds - problem.cost_of(solution)
        if not (is_open := ~solution & ~problem.protected & (cost <= left)).any():
            break
        run.spend(1)
        defended = measures.defended(chosen := problem._chosen_in(solution))
        counters = measures.counters(
            defended, defended.solution_of(problem._plain_verdict(chosen).attack)
        )
        is_possible = is_open[counters.hints]
        answers, gains = counters.hints[is_possible], counters.gains[is_possible]
        if not len(answers):
            break
        merit = gains * rng.lognormal(0, _NOISE, len(gains)) / (cost[answers] + TINY_COST)
        solution[answers[np.argmax(merit)]] = True
    return solution
