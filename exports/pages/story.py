"""The steps among which the reader of a page chooses: what each deletes, and what that leaves."""

from collections.abc import Mapping
from contextlib import AbstractContextManager, suppress
from functools import singledispatch
from typing import Any, NamedTuple, cast

import numpy as np

from ...engine.arrays import Counts
from ...framework.running import clock
from ...framework.running.deadline import due_in, is_overdue
from ...framework.running.run import BudgetSpent
from ...problems import CNP, DeletionProblem, TradeOff
from ...strategies import Front, RemovalOrder
from ...writing.tables import shown
from ..alternatives import alternatives_of, cases_of, distributions_of, occurrences
from ..falls import end_of_fall, telling_steps
from ..questions import spent_title
from ..removal import Removal, name_of, solution_of
from ..style import COLOURS, by_value, figure_in, largest_in

MOST_STEPS = 400
_SECONDS_TO_RANK = 10  # for all steps, as a slow objective takes an evaluation for each deletion
_BROKEN_UP = 0.1  # an order is laid out for the step that leaves this share in the largest part
_MOST_NAMED, _MOST_POINTS = 6, 2000


class Step(NamedTuple):
    """`deleted` has numbers of items. Where they are ranked, it is by their `effects`."""

    deleted: Counts
    spent: float
    left: float
    effects: list[float] | None = None


class Story(NamedTuple):
    """The page opens at the step `opening`. `more` is further data for its scripts."""

    problem: DeletionProblem
    title: str
    steps: list[Step]
    opening: int
    more: Mapping[str, Any]

    @property
    def is_order(self) -> bool:
        """Then each step deletes the first so many of the last."""
        return "order" in self.more

    def thinned(self, most: int) -> "Story":
        if "curve" not in self.more:  # rows refer to the steps by number
            return self._replace(steps=self.steps[:most])
        telling = telling_steps([step.left for step in self.steps], most)
        kept = np.union1d(telling, [self.opening]).tolist()
        return self._replace(
            steps=[self.steps[at] for at in kept], opening=kept.index(self.opening)
        )

    def ranked(self) -> "Story":
        if self.is_order:
            return self
        with time_to_rank():
            return self._replace(steps=[ranked(self.problem, step) for step in self.steps])


def time_to_rank() -> AbstractContextManager[None]:
    end = clock.now() + _SECONDS_TO_RANK
    return due_in(lambda: end - clock.now())


def ranked(problem: DeletionProblem, step: Step) -> Step:
    """With its deletions by falling effect, as a result lists them; unless the time is up."""
    if step.effects is None and not is_overdue():
        with suppress(BudgetSpent):
            effects = problem.marginal_effects(solution_of(problem.items, step.deleted))
            ranking = np.argsort(-effects, kind="stable")
            deleted = np.sort(step.deleted)[ranking]
            return step._replace(deleted=deleted, effects=effects[ranking].tolist())
    return step


@singledispatch
def story_of(found: Any) -> Story:
    removal = Removal.of(found)
    facts, deleted, problem = found.details, removal.ranked, removal.problem
    steps = [
        Step(deleted[:0], 0, figure_in(facts["before"], problem), []),
        Step(deleted, facts["cost"], figure_in(facts, problem), found.effects),
    ]
    more = _choices(removal, steps)
    both = facts["before"], facts
    more["largest"] = {f"largest component{by_value(problem)}": list(map(largest_in, both))}
    if by_value(problem):
        more["largest"]["most nodes in a component"] = [each["largest"] for each in both]
    title = f"{len(deleted):,} critical {problem.items.noun}{'s' * (len(deleted) != 1)}"
    return Story(problem, title, steps, 1, more)


@story_of.register
def _(found: Front) -> Story:
    problem = cast(TradeOff, found.result.problem).widest
    steps = [Step(problem.items.labelled(p.removed), p.budget, p.objective) for p in found.points]
    knee = found.points.index(found.knee)
    with time_to_rank():  # before the others, as the network is laid out for it
        steps[knee] = ranked(problem, steps[knee])
    ends = _ends([([step.spent for step in steps], [step.left for step in steps])])
    curve = {"spent": spent_title(problem), "name": "the best found", "ends": ends, "knee": True}
    return Story(problem, "What each budget buys", steps, knee, {"curve": curve})


@story_of.register
def _(found: RemovalOrder) -> Story:
    """The slider reaches every removal. The steps are those that may get colours of their own."""
    problem, spent, left = found.problem.sets, [0, *found.spent], [found.intact, *found.curve]
    order = found.problem.arranged(found.solution)[: len(found.curve)] - problem.items.first
    is_broken = (at for at, figure in enumerate(left) if figure <= _BROKEN_UP * left[0])
    broken = next(is_broken, len(order))
    cuts = np.union1d(telling_steps(left, MOST_STEPS), [broken]).tolist()
    steps = [Step(order[:cut], spent[cut], left[cut]) for cut in cuts]
    rivals = [_rival(found, at, name) for at, name in enumerate(found.against)]
    ends = _ends([(spent, left), *((rival["spent"], rival["left"]) for rival in rivals)])
    curve = {"spent": spent_title(problem), "ends": ends, "rivals": rivals}
    curve |= {"name": f"this order ({as_text(found.strategy)})", "area": found.area}
    every = {"spent": spent if "costs" in problem.variants else None, "left": left}
    more = {"curve": curve, "order": every}
    return Story(problem, "The order of removal", steps, cuts.index(broken), more)


def _rival(found: RemovalOrder, at: int, name: str) -> dict[str, Any]:
    curve = found.against[name]
    left, *band = (np.append(found.intact, each) for each in (curve.curve, *(curve.band or ())))
    kept = telling_steps(left, _MOST_POINTS)
    remark = ", mean and 5 to 95%" * bool(band) + ", ended by the limit" * curve.is_cut_short
    return {
        "name": as_text(name) + remark,
        "colour": COLOURS[at % len(COLOURS)],
        "area": curve.area,
        "spent": np.append(0, curve.spent)[kept],
        "left": left[kept],
        "band": [side[kept] for side in band],
    }


def _ends(curves: list[tuple[Any, Any]]) -> list[float]:
    """Where the axis of a chart may end: after the fall of each curve, and after all of them."""
    ends = [float(max(spent[-1] for spent, _ in curves))]
    for end in sorted((end_of_fall(*curve) for curve in curves), reverse=True):
        if 0 < end <= ends[0] / 2:
            ends.insert(0, end)
    return ends


def _choices(removal: Removal, steps: list[Step]) -> dict[str, Any]:
    """The rows of alternatives and of cases. A set that is not yet among `steps` is added."""
    result, problem, items = removal.result, removal.problem, removal.problem.items

    def row(title: str, figure: float, deleted: Counts | None) -> dict[str, Any]:
        if deleted is None:
            return {"title": title, "figure": figure}
        same = (at for at in (1, 0) if set(steps[at].deleted) == set(deleted))
        if (step := next(same, len(steps))) == len(steps):
            solution = solution_of(items, deleted)
            is_its_own = isinstance(problem, CNP)  # the objective of CC-CNP is what is spent
            left = figure if is_its_own else figure_in(problem._measures(solution), problem)
            steps.append(Step(deleted, problem.cost_of(solution), left))
        return {"title": title, "figure": figure, "step": step}

    choices: dict[str, Any] = {}
    for title, colour, figures, solutions in (rows := alternatives_of(result)):
        deleted = None if "draws" in figures else np.flatnonzero(solutions[0][items.first :])
        remark = ", mean" * (deleted is None) + ", not feasible" * (not figures["feasible"])
        choices.setdefault("against", []).append(
            row(as_text(title) + remark, figures["objective"], deleted) | {"colour": colour}
        )
    if spread := distributions_of(problem, rows):
        choices["spread"] = spread._asdict()
    for case in cases_of(result)[:MOST_STEPS]:
        deleted = items.labelled(case["removed"])
        names = ", ".join(as_text(name_of(items, item)) for item in deleted[:_MOST_NAMED].tolist())
        title = (names or "nothing") + ", ..." * (len(deleted) > _MOST_NAMED)
        choices.setdefault("top", []).append(row(title, case["objective"], deleted))
    if counts := list(occurrences(result).items())[:MOST_STEPS]:
        chosen = items.labelled([label for label, _ in counts]).tolist()
        choices["occurrences"] = [
            {"title": as_text(name_of(items, item)), "figure": count, "number": item}
            for item, (_, count) in zip(chosen, counts, strict=True)
        ]
    return choices


def as_text(label: Any) -> str:
    return shown(str(label).replace("\xa0", " "))
