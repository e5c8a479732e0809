"""From any solution to a feasible one."""

from . import by_effect, greedy
