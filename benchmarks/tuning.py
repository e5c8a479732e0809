"""`critnode tune` beside random search on the same budget, on the paper's GA.

    python benchmarks/tuning.py [--repeats 5]

Random search draws from the same space, runs each candidate once on each training instance, and
takes the best mean rank. Both winners then meet the defaults on the held-out instances.
"""

import argparse
import tempfile
from itertools import islice

import numpy as np
from common import geometric_mean, heading, row
from scipy.stats import rankdata

import critnode
from critnode.experiments.document import read_document
from critnode.experiments.study import planning, shipped_studies
from critnode.experiments.tuning.plan import read_plan
from critnode.experiments.tuning.proposing import proposals

SEEDS = list(range(1001, 1021))


def means(plan, places, strategies, seeds, folder):
    """A row for each instance, and a column for each strategy."""
    chosen = [plan.instances[at] for at in places]
    study = {
        "instances": [
            {"name": one.label, "graph": one.case.graph, "problem": one.spec} for one, _ in chosen
        ],
        "strategies": {str(at): spec for at, spec in enumerate(strategies)},
        "stop": {"max_evaluations": chosen[0][1].max_evaluations},
        "seeds": seeds,
    }
    values = [run.objective for run in critnode.run_experiment(study, folder)]
    return np.reshape(values, (len(places), len(strategies), len(seeds))).mean(axis=2)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    heading("Objective over the defaults'", "seed", "tune", "random search")
    data, ratios = read_document(shipped_studies()["tune-ga"]).data, []
    for seed in range(1, parser.parse_args().repeats + 1):
        study = data | {"tune": data["tune"] | {"seed": seed}}
        with planning(study) as planner:
            plan = read_plan(planner)
        count = (plan.runs - plan.test_runs) // len(plan.training)
        drawn = [one.variant.value for one in islice(proposals(plan.spaces, {}, seed), count)]
        with tempfile.TemporaryDirectory() as folder:
            ranks = rankdata(means(plan, plan.training, drawn, [seed], folder), axis=1)
            winners = [critnode.tune(study, folder).best, drawn[ranks.mean(axis=0).argmin()]]
            found = means(plan, plan.held_out, [*winners, plan.defaults["ga"].value], SEEDS, folder)
        ratios.append([geometric_mean(found[:, side] / found[:, 2]) for side in (0, 1)])
        row(seed, *(f"{ratio:.3f}" for ratio in ratios[-1]))
    row("all", *(f"{geometric_mean(side):.3f}" for side in np.transpose(ratios)))


if __name__ == "__main__":
    main()
