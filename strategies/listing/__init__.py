"""Listing the sets within a small budget, for any objective: proofs, and the runners-up.

    applies(problem)          It is CNP, with its budget as the only constraint.
    can_prove(problem)        It applies, and the objective is no estimate from a sample.
    work(problem)             About the evaluations of a listing if no bound helps, or infinity.
    list_sets(run, count)     List within the run's limits, and give the `count` worst cases.
    list_if_cheap(run, count) The same in a share of the run, if that is likely to be enough.
    prove_if_cheap(run)       That for the worst case alone. True if the run needs no search now.

Both `list_` functions return `Listed(cases, is_complete)`, and raise no BudgetSpent. A case has an
`objective` and its `items`, as places in a solution; the empty set is none. They offer each new
best to the run, and once complete they call `run.prove`, if `can_prove`. What may be deleted is
read from `problem.affordable`. A good solution that the run already has makes the bounds tighter.
"""

from . import runners_up
from .effort import applies, can_prove, work
from .proof import Listed, list_if_cheap, list_sets, prove_if_cheap
from .ranking import Case

__all__ = [
    "Case",
    "Listed",
    "applies",
    "can_prove",
    "list_if_cheap",
    "list_sets",
    "prove_if_cheap",
    "work",
]
