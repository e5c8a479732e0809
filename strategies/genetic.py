"""The paper's steady-state genetic algorithm, on DEAP."""

from functools import partial
from itertools import count, islice

import numpy as np
from deap import base

from ..framework import Count, Operator, Positive, Run, Score, Solution, register, slot
from ..framework.registry.parameters import Slot
from ..operators.individual import Individual, Population, record_population
from .evolution import Evolution


@register("strategy", "ga")
class GeneticAlgorithm(Evolution):
    """Two tournaments, one child, and it replaces the worst member (the paper's section 3.3).

    Infeasible children are repaired. With `penalty` their fitness is objective + penalty *
    violation, and `repair` is empty unless you name one. A generation is `population` children.
    """

    generations: Count | None = None
    penalty: Positive | None = None
    selection: Operator = slot("selection", "tournament")
    replacement: Operator = slot("replacement", "worst")

    def __post_init__(self) -> None:
        if self.penalty is not None and isinstance(self.repair, Slot):  # left at its default
            self.repair = None
        super().__post_init__()

    def search(self, run: Run, start: Solution | None) -> None:
        toolbox = self._toolbox(run)
        known = []
        if start is not None:
            known.append(toolbox.develop(self.encoding.encode(start, run.problem, run.rng)))
        population = Population(known + toolbox.population(n=self.population - len(known)))
        for generation in islice(count(), self.generations):
            record_population(run, generation, population)
            for _ in range(self.population):
                fitter = population[toolbox.select(population)]
                other = population[toolbox.select(population)]
                if other.fitness > fitter.fitness:
                    fitter, other = other, fitter
                genome = toolbox.mutate(toolbox.mate(fitter.solution, other.solution))
                child = toolbox.develop(genome)
                if (place := toolbox.replace(population, child)) is not None:
                    population[place] = child

    def _toolbox(self, run: Run) -> base.Toolbox:
        from deap import tools

        toolbox = base.Toolbox()
        toolbox.register("develop", self._develop, run)
        toolbox.register("individual", lambda: toolbox.develop(self._first_genome(run)))
        toolbox.register("population", tools.initRepeat, list, toolbox.individual)
        toolbox.register("select", self.selection.__call__, run)
        toolbox.register("mate", self.crossover.__call__, run)
        toolbox.register("mutate", partial(self.mutation, run) if self.mutation else np.asarray)
        toolbox.register("replace", self.replacement.__call__, run)
        return toolbox

    def _develop(self, run: Run, genome: Solution) -> Individual:
        grown = self._grow(run, genome)
        score = grown.score
        if self.penalty is not None:
            score = Score(score.objective + self.penalty * score.violation)
        return Individual(grown.solution, score)
