"""`tune`: from an experiment file with ranges to the best strategy, and the evidence for it."""

import json
import logging
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...writing.files import write_whole
from ..document import as_yaml
from ..jobs import to_json
from ..records import Runs
from ..reporting.marks import crash_sentence, overrun_sentence
from ..reporting.page import report
from ..runner import OnProgress, opened
from ..study import Source, planning

if TYPE_CHECKING:
    from .arena import Arena
    from .plan import Plan
    from .racing import Candidate
    from .search import Search


@dataclass(frozen=True)
class Tuning:
    """The `best` strategy, and its `gain` on the defaults as a share, with a 95% `interval`."""

    best: Any
    gain: float
    interval: tuple[float, float]
    verdict: str
    importance: dict[str, float]
    runs: Runs = field(repr=False)


def tune(
    experiment: Source,
    out: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    on_progress: OnProgress | None = None,
) -> Tuning:
    """Search the ranges and choices of an experiment's strategies for the best configuration.

    `experiment` is a YAML file or a mapping with its keys. The runs, `best.yaml` and `report.html`
    go into the folder `out`, and the same call resumes. `workers`, `scheduler` and `on_progress`
    are as in `run_experiment`.

    The result has `best`, the strategy to pass to `solve`; its `gain` on the defaults as a share,
    with a 95% `interval` and a `verdict` in words; the parameters' `importance`; and the `runs`.
    """
    from .arena import Arena
    from .plan import read_plan
    from .search import Search

    folder, on_progress = Path(out), on_progress or (lambda done, total: None)
    with planning(experiment) as planner:
        with planner.document.blamed():
            plan = read_plan(planner)
        setup = planner.sources.setup(planner.file.threads)
        with opened(folder, setup, workers, scheduler) as session:
            session.store.plan(planner.name, [], plan.settings | {"tuning": None})
            on_progress(0, plan.runs)
            arena = Arena(planner, plan.instances, session, plan.runs, on_progress)
            search = Search(plan.spaces, arena, plan.training, plan.rng)
            with planner.document.blamed():
                winner = search.winner(plan.runs - plan.test_runs)
            found = _findings(search, winner) | _tested(winner, plan, arena)
            session.store.extend([], {"tuning": found})
            write_whole(folder / "best.yaml", found["yaml"])
    report(folder)
    test, verdict = found["tests"]["defaults"], " ".join(found["verdicts"])
    figures = test["gain"], test["interval"], verdict, found["importance"]
    return Tuning(winner.variant.value, *figures, session.runs)


def _tested(winner: "Candidate", plan: "Plan", arena: "Arena") -> dict[str, Any]:
    from .racing import Block, Candidate
    from .testing import gain, verdict

    tuned = Candidate("tuned", winner.stem, winner.variant)
    rivals = [Candidate("defaults", winner.stem, plan.defaults[winner.stem])]
    rivals += [Candidate(f"baseline {k}", k, variant) for k, variant in plan.baseline.items()]
    blocks = {
        plan.instances[at][0].label: [Block(at, seed) for seed in plan.seeds]
        for at in plan.held_out or plan.training
    }
    arena.run([tuned, *rivals], *(block for each in blocks.values() for block in each))
    tests = {
        rival.label: gain(
            {k: [(tuned.results[b], rival.results[b]) for b in each] for k, each in blocks.items()},
            plan.held_out_groups,
        )
        for rival in rivals
    }
    runs = arena.comparison()
    where = "On instances that were held out" if plan.held_out else "On fresh seeds"
    verdicts = []
    for label, test in tests.items():
        if crashes := crash_sentence(runs.among([tuned.label, label])):
            verdicts.append(f"The winner cannot be tested against the {label}: {crashes}")
        else:
            verdicts.append(verdict(label, test, where))
    if runs.indicators:
        verdicts.append("Where there are several objectives, races and gains go by hypervolume.")
    verdicts += filter(None, [overrun_sentence(runs.among([tuned.label, *tests]))])
    return {"tests": tests, "verdicts": verdicts, "is_held_out": bool(plan.held_out)}


def _findings(search: "Search", winner: "Candidate") -> dict[str, Any]:
    """Plain data for the report. The winner is the first candidate."""
    from .importance import importance

    known = search.known()
    raced = sorted(
        (c for c in search.candidates if c.results),
        key=lambda c: (c is not winner, known[search.candidates[c]]),
    )
    refusal = str(next(iter(search.refused.values()), ""))
    if refusal:
        message = "%d candidates could not run; the first, because %s"
        logging.getLogger("critnode").warning(message, len(search.refused), refusal)
    return {
        "yaml": as_yaml(json.loads(to_json(winner.variant.value))),
        "candidates": [
            {
                "label": c.label,
                "runs": len(c.results),
                "standing": known[search.candidates[c]],
                "parameters": search.candidates[c].shown,
            }
            for c in raced
        ],
        "importance": importance(known),
        "logarithmic": sorted(
            {n for p in known for n, d in p.distributions.items() if getattr(d, "log", 0)}
        ),
        "refused": len(search.refused),
        "refusal": refusal,
    }
