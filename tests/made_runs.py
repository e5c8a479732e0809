"""Runs with figures of our choosing, so that a report can be tested without a study."""

import csv
import io
from dataclasses import asdict

from critnode.experiments.records import Record
from critnode.experiments.store import writing


def run(instance, strategy, outcome, seed=1, stop=None, **fields):
    """`outcome` is an objective, a front as a list of points, "infeasible", or None for a crash."""
    used = {"stop": stop or {"max_evaluations": 100}, "strategy": {"name": strategy}}
    given = dict.fromkeys(["published", "error", "objective", "feasible", "bound", "seconds"])
    given |= dict.fromkeys(["evaluations", "stopped_by", "graph_checksum"])
    given["configuration"] = used | {"threads": 1, "problem": {}}
    if outcome is None:
        given |= {"status": "failed", "error": "no licence"}
    else:
        is_feasible = outcome != "infeasible"
        front = outcome if isinstance(outcome, list) else [[outcome if is_feasible else 0]]
        given |= {"status": "ok", "feasible": is_feasible, "seconds": 1.0, "evaluations": 100}
        given |= {"objective": min(front)[0], "front": front}
        given["trace"] = [[0.5, 50, min(front)[0]]] * is_feasible
    return Record(instance, strategy, seed=seed, **given | fields)


def runs(outcomes, **fields):
    """From the outcomes of the seeds under each instance and strategy."""
    return [
        run(*labels, outcome, seed, **fields)
        for labels, each in outcomes.items()
        for seed, outcome in enumerate(each, 1)
    ]


def store_in(folder, records, **settings):
    plan = [(r.instance, r.strategy, r.published, str(key)) for key, r in enumerate(records)]
    with writing(folder) as store:
        store.plan("study", plan, settings)
        store.add([asdict(r) | {"key": str(key), "log": r.log} for key, r in enumerate(records)])


def by_title(table):
    """The rows of a table as mappings."""
    return [dict(zip(table.header, row, strict=True)) for row in table.rows]


def read_csv(text):
    return list(csv.DictReader(io.StringIO(text)))
