"""Which parameters mattered: an additive model of the candidates' standings, less chance."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special, stats

from ..reporting.statistics import LEVEL, Values

if TYPE_CHECKING:
    from .proposing import Proposal

_LEAST_TO_JUDGE = 6  # candidates that have the parameter
# A curve needs degree 2 to have an optimum inside; higher ones come as the candidates allow.
_LEAST_DEGREE, _MOST_DEGREE, _CANDIDATES_FOR_A_DEGREE = 2, 4, 10
_LEAST_FREEDOM = 3  # left over in a model, so that its residuals say something of the noise
_EXACT = 1e-12  # of the variance; less is rounding


def importance(known: Mapping["Proposal", float]) -> dict[str, float]:
    """Shares of 1 by falling size, under Optuna's names; 0 where no effect is shown.

    Parameters enter a least-squares model one by one, while the best F test passes with
    Bonferroni's correction. So an idle one gains nothing from the sampler having copied it along
    with a good value of another. Its share is in proportion to what the model explains less
    without it, beyond what as many columns of noise would explain.
    """
    standings = np.array(list(known.values()))
    names = dict.fromkeys(name for proposal in known for name in proposal.values)
    terms = {
        name: _columns(list(known), name)
        for name in names
        if sum(name in proposal.values for proposal in known) >= _LEAST_TO_JUDGE
    }
    chosen: dict[str, Values] = {}
    while left := [name for name in terms if name not in chosen]:
        p, name = min((_effect(standings, chosen, terms[name])[1], name) for name in left)
        if p >= LEVEL / len(left):
            break
        chosen[name] = terms[name]
    weights = dict.fromkeys(terms, 0.0)
    for name, term in chosen.items():
        others = {other: columns for other, columns in chosen.items() if other != name}
        weights[name] = _effect(standings, others, term)[0]
    total = sum(weights.values()) or 1.0
    return {name: weights[name] / total for name in sorted(weights, key=lambda n: -weights[n])}


def _columns(proposals: list["Proposal"], name: str) -> Values:
    """A column for each choice, or for each power of a number's rank.

    They are centred where the parameter is in use and 0 elsewhere, so that it takes no credit for
    the choice that brought it in.
    """
    having = [at for at, proposal in enumerate(proposals) if name in proposal.values]
    values: list[Any] = [proposals[at].values[name] for at in having]
    if hasattr(proposals[having[0]].distributions[name], "choices"):
        own = np.array(
            [[value == kind for kind in dict.fromkeys(values)] for value in values], float
        )
    else:
        degree = min(max(len(values) // _CANDIDATES_FOR_A_DEGREE, _LEAST_DEGREE), _MOST_DEGREE)
        own = np.vander(2 * stats.rankdata(values) / len(values) - 1, degree + 1)
    columns = np.zeros((len(proposals), own.shape[1]))
    columns[having] = own - own.mean(axis=0)
    return columns


def _effect(standings: Values, model: Mapping[str, Values], term: Values) -> tuple[float, float]:
    """The sum of squares that `term` adds to the `model` beyond chance, and the p of its F test."""
    before, had = _residual(standings, *model.values())
    after, freedom = _residual(standings, *model.values(), term)
    least = _EXACT * float(standings @ standings)
    if had == freedom or freedom < _LEAST_FREEDOM or before - after <= least:
        return 0.0, 1.0
    by_chance = (had - freedom) * max(after, least) / freedom
    p = special.fdtrc(had - freedom, freedom, (before - after) / by_chance)
    return max(before - after - by_chance, 0.0), float(p)


def _residual(standings: Values, *terms: Values) -> tuple[float, int]:
    """The sum of squares that a fit of these terms leaves, and its degrees of freedom."""
    design = np.column_stack([np.ones(len(standings)), *terms])
    fit, _, rank, _ = np.linalg.lstsq(design, standings, rcond=1e-9)
    return float(((standings - design @ fit) ** 2).sum()), len(standings) - int(rank)
