"""Optuna's part: new candidates near the good ones."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import optuna

from ..spaces import Space, Variant

_GOOD_SHARE = 0.25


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


def _study_of(known: Mapping[Proposal, float], sampler: Any) -> Any:
    study = optuna.create_study(sampler=sampler)
    for proposal, standing in known.items():
        study.add_trial(
            optuna.trial.create_trial(
                params=proposal.values, distributions=proposal.distributions, value=standing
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
