"""What a deletion takes away, where the objective can say so: in words, and node by node."""

from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ..engine.arrays import Counts, Flags, Reals
from ..problems import DeletionProblem
from ..writing.tables import shown


class Losses(NamedTuple):
    """By node: the amount `lost`, and flags for those `cut_off` and for the `sources`."""

    lost: Reals
    cut_off: Flags
    sources: Flags
    key: str  # what the colours of a map mean
    role: str  # of the `sources`: "source" or "sink"
    beside: Reals | None = None  # the losses on a neighbouring map, whose shades have this scale

    @property
    def ranked(self) -> Counts:
        """The nodes that lose anything or are cut off, from the greatest loss."""
        nodes = np.flatnonzero((self.lost > 0) | self.cut_off)
        return nodes[np.argsort(-self.lost[nodes], kind="stable")]

    def shaded(self, component: Counts) -> Flags:
        """The nodes that are cut off, with the others of their islands, which have no demand."""
        if not self.sources.any():
            return self.cut_off
        islands = np.setdiff1d(component[self.cut_off], [-1, *component[self.sources]])
        return self.cut_off | np.isin(component, islands)


def losses_of(
    problem: DeletionProblem, solution: Flags, facts: dict[str, Any] | None = None
) -> Losses | None:
    """None for an objective that knows no loss by node. `facts` are the solution's, if at hand."""
    bound, graph = getattr(problem, "_bound", None), problem.items.network
    if not bound or (lost := bound.objective._lost(solution[problem.items.first :].copy())) is None:
        return None
    cut_off, sources = np.zeros((2, graph.node_count), np.bool_)
    labels = (bound.facts(solution) if facts is None else facts).get("cut_off")
    cut_off[graph.nodes_labelled(labels or ())] = True
    key = ["Orange nodes are cut off."] * (labels is not None)
    role = "sink" if bound.objective.arguments.get("sinks") else "source"
    if (marked := bound.objective._sources()) is not None:
        sources, key = marked, [f"Green squares are {role}s.", *key]
    key.append("The area of a shade is a node's loss.")
    return Losses(lost, cut_off, sources, " ".join(key), role)


def loss_in_words(facts: dict[str, Any], problem: DeletionProblem) -> str | None:
    """Such as "294 of 4,242 MW lost (6.9%)", if the facts of a set say what was lost."""
    lost = facts.get("lost")
    if not isinstance(lost, Real):
        return None
    whole = facts["before"][problem.naming.field]
    about = "about " * (facts.get("estimated") is True)
    words = f"{about}{shown(lost)} of {shown(whole)} {unit_of(facts)}".rstrip()
    return f"{words} lost" + (f" ({share(float(lost), whole)})" if whole > 0 else "")


def unit_of(facts: dict[str, Any]) -> str:
    return shown(facts.get("unit") or "")


def share(part: float, whole: float) -> str:
    """A small loss must not read as none."""
    percent = 100 * part / whole
    return f"{percent:.2g}%" if 0 < percent < 1 else f"{percent:.1f}%"


def caveats(facts: dict[str, Any]) -> list[str]:
    """Sentences on how the figures came about."""
    sentences = {
        "directed": "One-way links were followed in their direction.",
        "estimated": "The figures are estimates from a sample.",
    }
    return [sentence for name, sentence in sentences.items() if facts.get(name) is True]
