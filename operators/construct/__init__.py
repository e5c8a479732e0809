"""Starting solutions."""

from . import (
    baselines,
    by_gains,
    corehd,
    decimation,
    independent_set,
    influence,
    sampling,
    semi_greedy,
)
