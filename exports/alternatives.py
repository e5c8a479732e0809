"""An answer beside its alternatives and runners-up, as tables, pictures and pages show them."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from ..engine.arrays import Flags, Reals
from ..framework import Result
from ..problems import DeletionProblem
from ..problems.objectives.chances import ChanceObjective
from ..problems.objectives.outbreak import Outbreak
from ..strategies.alternatives import NOTHING, Compared
from .style import COLOURS, DELETED, EDGE, by_value

_OF_DOSES = {NOTHING: "no doses", "random": "random doses", "degree": "best-connected"}
_BINS, _POINTS = 30, 200
_MOST_DRAWS_SAMPLED = 5  # for a distribution, as each takes as long as a figure


class Alternative(NamedTuple):
    """`figures` are as in a result's `against`. Random deletions have several `solutions`."""

    title: str
    colour: str
    figures: dict[str, Any]
    solutions: list[Flags]


class Distributions(NamedTuple):
    """A row for each alternative: its `shares` of the samples between the `edges` of bins, and the
    share that is `at_least` each of `sizes`."""

    what: str
    samples: str
    edges: Reals
    shares: Reals
    sizes: Reals
    at_least: Reals


def chance_in(problem: Any) -> ChanceObjective | None:
    """The problem's objective, if that is a mean over samples."""
    objective = getattr(getattr(problem, "_bound", None), "objective", None)
    return objective if isinstance(objective, ChanceObjective) else None


def is_outbreak(problem: Any) -> bool:
    return isinstance(chance_in(problem), Outbreak)


def counts_doses(problem: Any) -> bool:
    """Whether what it deletes are people to vaccinate."""
    return is_outbreak(problem) and "nodes" in problem.capabilities


def alternatives_of(result: Result) -> list[Alternative]:
    """The answer comes last. There are none unless it was compared."""
    if not isinstance(result, Compared):
        return []
    titles = _OF_DOSES if counts_doses(result.problem) else {NOTHING: "nothing deleted"}
    colours = (COLOURS[at % len(COLOURS)] for at in range(len(result.against)))
    rows = [
        Alternative(
            titles.get(name, name),
            EDGE if name == NOTHING else next(colours),
            figures,
            result._solutions[name],
        )
        for name, figures in result.against.items()
    ]
    own: dict[str, Any] = {"objective": result.objective, "feasible": result.feasible}
    own["interval"] = result.details.get("interval")
    return [*rows, Alternative(f"this answer ({result.strategy})", DELETED, own, [result.solution])]


def distributions_of(problem: DeletionProblem, rows: list[Alternative]) -> Distributions | None:
    """None unless the objective is a mean over samples."""
    if not rows or not (objective := chance_in(problem)):
        return None
    first, samples = problem.items.first, []
    for row in rows:
        drawn = [objective._outcomes(s[first:].copy()) for s in row.solutions[:_MOST_DRAWS_SAMPLED]]
        fewest = min(map(len, drawn))  # so that each draw weighs the same
        samples.append(np.sort(np.concatenate([outcomes[:fewest] for outcomes in drawn])))
    most = max(sample[-1] for sample in samples) or 1
    edges = np.linspace(0, most, _BINS + 1)
    if not any((sample % 1).any() for sample in samples):  # each bin gets as many whole numbers
        width = most // _BINS + 1
        edges = np.arange(0, most + width + 1, width) - 0.5
    sizes = np.linspace(0, most, _POINTS)
    shares = [np.histogram(sample, edges)[0] / len(sample) for sample in samples]
    at_least = [1 - np.searchsorted(sample, sizes) / len(sample) for sample in samples]
    names = ("cases", "outbreaks") if is_outbreak(problem) else ("connected pairs", "samples")
    what = names[0] + by_value(problem)
    return Distributions(what, names[1], edges, np.array(shares), sizes, np.array(at_least))


def cases_of(result: Result) -> list[dict[str, Any]]:
    """Those of `solve(top=N)`, if that was asked for."""
    return list(result.top) if result._top else []


def occurrences(result: Result) -> dict[Any, int]:
    """In how many of those cases each label occurs, from the most."""
    counts = Counter(label for case in cases_of(result) for label in case["removed"])
    return dict(counts.most_common())


def cases_title(result: Result) -> str:
    """A low objective is bad news for a network's owner, but good news in an epidemic."""
    return "best answers" if is_outbreak(result.problem) else "worst cases"


def completeness(result: Result) -> str:
    if result.top_complete:
        return "The list is proven complete: nothing that it lacks comes before its last."
    return "The list is the best found, and not proven complete."
