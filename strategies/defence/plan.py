"""`defend`: what to harden or to build."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, cast

from ...framework import Member, Progress, Result, Score, Strategy, build, solve
from ...framework.output.notebook import html_table
from ...framework.output.plain_data import as_plain
from ...framework.running import clock
from ...problems import CNP, Defence
from ...problems.defence.problem import Step
from ..timing import search_fields, time_left
from .strategy import AttackPool


class Point(NamedTuple):
    """A defence that takes `budget`, in number or in cost, and its worst case.

    `objective` is the attacker's after deleting `removed`, and `harm` is its fall from that of the
    network as it stands. `optimal` says that both the attack and the defence are proven.
    """

    budget: float
    objective: float
    harm: float
    optimal: bool
    hardened: list[Hashable]
    added: list[Hashable]
    removed: list[Hashable]


@dataclass(frozen=True, eq=False)
class Plan:
    """What `defend` gives.

    Attributes:
        hardened, added: The labels of the items to harden, and the ends of the links to add. One
            of the lists is empty. What the cheaper points of the curve use comes first.
        cost: Their total cost, or their number.
        before, worst: The attacker's `Result`, without the defence and with it.
        optimal: Whether it is proven that no attack is worse, and that no defence is better.
        curve: What each budget buys, as `Point`s from no defence to this one.
        result: The `Result` of the search for the defence.
    """

    result: Result = field(repr=False)

    @property
    def hardened(self) -> list[Hashable]:
        return self.curve[-1].hardened

    @property
    def added(self) -> list[Hashable]:
        return self.curve[-1].added

    @property
    def cost(self) -> float:
        return self.curve[-1].budget

    @property
    def optimal(self) -> bool:
        return self.result.optimal

    @cached_property
    def before(self) -> Result:
        return self._attack_at(self._steps[0])

    @cached_property
    def worst(self) -> Result:
        return self._attack_at(self._steps[-1])

    @cached_property
    def curve(self) -> tuple[Point, ...]:
        problem, points, rank = self._problem, [], dict[int, int]()
        for chosen, verdict, is_optimal in self._steps:
            for measure in sorted(chosen):
                rank.setdefault(measure, len(rank))
            named = problem._named(sorted(chosen, key=rank.__getitem__))
            removed = problem._measures.labels_in(chosen, verdict.attack)
            figures = problem._cost_of(chosen), verdict.value, problem._intact - verdict.value
            points.append(Point(*figures, is_optimal, named["hardened"], named["added"], removed))
        return tuple(points)

    def to_dict(self) -> dict[str, Any]:
        """The fields of `critnode defend --json`."""
        fields = {
            **{name: getattr(self, name) for name in ("hardened", "added", "cost", "optimal")},
            "before": self.before.to_dict(),
            "worst": self.worst.to_dict(),
            "curve": [point._asdict() for point in self.curve],
            **search_fields(self.result),
        }
        return dict(as_plain(fields))

    def __repr__(self) -> str:
        word, first, last = self._problem._measures.field, self.curve[0], self.curve[-1]
        return (
            f"Plan({word}={getattr(last, word)}, before={first.objective}, "
            f"worst={last.objective}, optimal={self.optimal})"
        )

    def _repr_html_(self) -> str:
        word = self._problem._measures.field
        rows = ((*point[:4], getattr(point, word)) for point in self.curve)
        return html_table([*Point._fields[:4], word], rows, len(self.curve), "A defence")

    @property
    def _problem(self) -> Defence:
        return cast(Defence, self.result.problem)

    @cached_property
    def _steps(self) -> list[Step]:
        return self._problem._curve_to(self.result.solution)

    def _attack_at(self, step: Step) -> Result:
        problem, verdict, attacker = self._problem, step.verdict, self._problem._attacker
        defended = problem._measures.defended(step.chosen)
        solution = defended.solution_of(verdict.attack)
        why = attacker.explanation(defended.problem) if isinstance(attacker, Strategy) else None
        return Result(
            objective=verdict.value,
            violation=0,
            bound=verdict.value if verdict.is_proven else None,
            seconds=verdict.seconds,
            evaluations=verdict.evaluations,
            seed=self.result.seed,
            strategy=attacker.entry.name,
            stopped_by="optimal" if verdict.is_proven else self.result.stopped_by,
            problem=defended.problem,
            solution=solution,
            front=(Member(solution, Score(verdict.value)),),
            configuration=attacker.configuration(),
            trace=(),
            operators=(),
            log=(),
            explanation=why,
        )


def defend(
    attack: CNP,
    *,
    harden: int | float | str | None = None,
    add: int | float | str | None = None,
    candidates: Any = None,
    costs: Any = None,
    attacker: Any = "auto",
    strategy: Any = "auto",
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    check: bool = False,
) -> Plan:
    """Choose what to harden or which links to add, so that the worst attack does the least harm.

    Args:
        attack: A `CNP`, with any objective and any of its options.
        harden: How many of the attack's items may be made safe from deletion; with `costs` their
            total cost; or a share of either ("5%").
        add: The same for new links. Give one of the two.
        candidates: The links that may be added: a list of pairs, each perhaps with a mapping of its
            numbers, or a file or a data frame of edges. By default, pairs of near nodes. With
            `harden`, the items that may be hardened; by default all.
        costs: What each measure costs: an attribute, a file, a mapping, or for new links "length".
        attacker: The strategy that looks for the worst attack.
        strategy: The one that chooses the defence.
        time_limit, max_evaluations: They cover the defence and all attacks. With neither, 10 s.
        seed, workers, on_progress, check: As for `solve`.
    """
    began = clock.now()
    problem = Defence.against(
        attack, harden=harden, add=add, candidates=candidates, costs=costs, attacker=attacker
    )
    search = build("strategy", strategy)
    if not isinstance(search, AttackPool) and strategy != "auto":
        search = AttackPool(using=search)
    result = solve(
        problem,
        search,
        time_limit=time_left(time_limit, began),
        max_evaluations=max_evaluations,
        seed=seed,
        workers=workers,
        on_progress=on_progress,
        check=check,
    )
    return Plan(result)
