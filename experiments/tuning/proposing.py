"""Optuna's part: new candidates near the good ones, and which parameters mattered."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from math import inf
from typing import Any

import optuna

from ..spaces import Space, Variant

_LEAST_TO_JUDGE, _GOOD_SHARE = 6, 0.25


@dataclass(frozen=True, eq=False)
class Proposal:
    stem: str
    variant: Variant
    values: dict[str, Any]
    distributions: dict[str, Any]

    @property
    def shown(self) -> dict[str, Any]:
        """The values as the variant has them, which are rounded."""
        reals = [value for _, value in self.variant.parameters if isinstance(value, float)]
        return {
            name: min(reals, key=lambda real: abs(real - drawn))
            if isinstance(drawn, float)
            else drawn
            for name, drawn in self.values.items()
        }


def proposals(
    spaces: Mapping[str, Space], known: Mapping[Proposal, float], seed: int
) -> Iterator[Proposal]:
    """Without end. Standings change as races go on, so each round has a study of its own."""
    with _quiet():
        sampler = optuna.samplers.TPESampler(
            seed=seed,
            multivariate=True,
            group=True,
            constant_liar=True,
            gamma=lambda count: max(round(_GOOD_SHARE * count), 1),
        )
        study = _study_of(known, sampler if known else optuna.samplers.RandomSampler(seed))
    while True:
        with _quiet():
            trial = study.ask()
            stem = trial.suggest_categorical("strategy", list(spaces)) if len(spaces) > 1 else None
            stem = next(iter(spaces)) if stem is None else stem
            variant = spaces[stem].draw(trial, stem if len(spaces) > 1 else "")
        yield Proposal(stem, variant, trial.params, trial.distributions)


def importance(known: Mapping[Proposal, float]) -> dict[str, float]:
    """Shares of 1 by falling size, under Optuna's names. Each is judged where it was in use."""
    weights = {}
    for name in dict.fromkeys(name for proposal in known for name in proposal.values):
        having = {p: standing for p, standing in known.items() if name in p.values}
        if len(having) >= _LEAST_TO_JUDGE and len(set(having.values())) > 1:
            with _quiet():
                evaluator = optuna.importance.PedAnovaImportanceEvaluator(
                    target_quantile=_GOOD_SHARE
                )
                weight = evaluator.evaluate(_study_of(having, None, name), [name])[name]
            weights[name] = weight * len(having) if weight < inf else 0.0
    total = sum(weights.values()) or 1.0
    return {name: weights[name] / total for name in sorted(weights, key=lambda n: -weights[n])}


def _study_of(known: Mapping[Proposal, float], sampler: Any, only: str | None = None) -> Any:
    study = optuna.create_study(sampler=sampler)
    for proposal, standing in known.items():
        names = [only] if only else proposal.values
        study.add_trial(
            optuna.trial.create_trial(
                params={name: proposal.values[name] for name in names},
                distributions={name: proposal.distributions[name] for name in names},
                value=standing,
            )
        )
    return study


@contextmanager
def _quiet() -> Iterator[None]:
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        optuna.logging.set_verbosity(verbosity)
