"""The island model: populations that evolve apart, and exchange a few members."""

from functools import partial
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from ...framework import Count, Member, Operator, Problem, Run, Solution, register, slot
from ...framework.running.scope import Memories
from ...operators.individual import as_individual, fittest
from .hybrid import Hybrid, has_turns, take_turn, turn_limit
from .topologies import Routes, check_routes, destinations


class _Island(NamedTuple):
    search: Operator
    population: list[Member]
    memories: Memories


@register("strategy")
class Islands(Hybrid):
    """Run each strategy of `of` on a population of its own, side by side, for `epochs` turns.

    After its turn an island sends copies of `migrants` members along the `topology`, which may be a
    list of routes such as `[[0, 1], [1, 0]]`. `selection` picks them, and `replacement` their
    places. A strategy that has no population is an island of one member.
    """

    of: list[Operator] = slot("strategy", ["memetic", "memetic"], many=True)
    epochs: Count = 20
    migrants: Annotated[int, Field(ge=0)] = 1
    topology: Literal["ring", "star", "complete", "random"] | Routes = "ring"
    selection: Operator = slot("selection", "best")
    replacement: Operator = slot("replacement", "worst")

    @property
    def members(self) -> list[Operator]:
        return self.of

    def check(self, problem: Problem) -> None:
        check_routes(self.topology, len(self.of))

    def search(self, run: Run, start: Solution | None) -> None:
        memories = run.memory.setdefault("islands", [Memories() for _ in self.of])
        islands = list(map(_Island, self.of, self._populations(run), memories))
        count, turn = len(islands), 0
        while has_turns(run, left := self.epochs * count - turn):
            # A batch runs on into the next epoch, so that three islands keep two workers busy.
            size = min(run.workers, count, left if left > 0 else count)
            places = [(turn + job) % count for job in range(size)]
            batch = run.child(turn_limit(run, left / size, count))
            batch.parallel(
                [partial(_evolve, islands[at], start, run.workers // size) for at in places]
            )
            for job, place in enumerate(places):
                self._migrate(run, islands, place)
                _record(run, (turn + job) // count, place, islands[place].population)
            turn += size

    def _migrate(self, run: Run, islands: list[_Island], source: int) -> None:
        staying = list(islands[source].population)
        migrants = [
            staying.pop(self.selection(run, list(map(as_individual, staying))))
            for _ in range(min(self.migrants, len(staying)))
        ]
        for target in destinations(self.topology, source, len(islands), run.rng):
            hosts = islands[target].population
            for migrant in migrants if hosts else ():  # an island finds its own first members
                place = self.replacement(
                    run, list(map(as_individual, hosts)), as_individual(migrant)
                )
                if place is not None:
                    hosts[place] = migrant


def _evolve(island: _Island, start: Solution | None, workers: int, run: Run) -> None:
    """One turn. The best that it finds stays in the population, whatever the strategy kept."""
    search, population, run.memories = island
    run.workers = workers
    known = fittest(population, 1)
    if known and (start is None or known[0].score <= run.offer(start)):
        start = known[0].solution
    found = take_turn(run, search, run.share(1), start, population)
    if found and all(found.score < member.score for member in population):
        population[:] = [found, *fittest(population, len(population))[:-1]]


def _record(run: Run, epoch: int, island: int, population: list[Member]) -> None:
    if population:
        best = min(member.score for member in population).objective
        run.record(epoch=epoch, island=island, members=len(population), best=best)
