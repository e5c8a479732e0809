"""Tabu search, for any problem that has a mutation."""

import numpy as np

from ..framework import Count, Member, Operator, Run, Solution, Strategy, register, slot


@register("strategy")
class Tabu(Strategy):
    """Move to the best of `neighbours` mutants, better or not, but undo no recent change.

    A position that has changed may not get its old value back for `tenure` steps, unless that
    gives a new best.
    """

    neighbours: Count = 50
    tenure: Count = 7
    construct: Operator = slot("construct", "corehd", "sample")
    mutation: Operator = slot("mutation", "trade-places", "rearrange", "change-one")
    repair: Operator | None = slot("repair", None)

    def search(self, run: Run, start: Solution | None) -> None:
        current = self.construct(run) if start is None else start
        best, step = run.evaluate(current), 0
        old_value, free_from = current.copy(), np.zeros(len(current), np.int64)
        while not run.done:
            allowed = []
            for _ in range(self.neighbours):
                trial = self.mutation(run, current)
                trial = self.repair(run, trial) if self.repair else trial
                score, changed = run.evaluate(trial), trial != current
                is_tabu = (changed & (trial == old_value) & (free_from > step)).any()
                if changed.any() and (score < best or not is_tabu):
                    allowed.append(Member(trial, score))
            step += 1
            if allowed:
                chosen = min(allowed, key=lambda member: member.score)
                changed = chosen.solution != current
                old_value[changed], free_from[changed] = current[changed], step + self.tenure
                current, best = chosen.solution, min(best, chosen.score)
                run.record(step=step, current=chosen.score.objective, best=best.objective)
