"""Starting solutions."""

from . import baselines, corehd, independent_set, sampling
