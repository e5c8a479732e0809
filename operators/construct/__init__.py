"""Starting solutions."""

from . import baselines, corehd, decimation, independent_set, influence, sampling
