"""The exact strategy, beside HiGHS's own branch and bound on the written model `compact`.

    python benchmarks/exact.py [--group krebs|proved|open|small] [--seconds 120] [--peer-seconds S]

`krebs` is the paper's eleven cases, `proved` the nine standard cases that have a published proof,
and `open` six small ones that have none. `small` has budgets that leave a giant component, which
are proven by listing. `--peer-seconds 0` leaves the peer out.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

import highspy

import critnode
from critnode import CCCNP, CNP

# Problem, graph, limit and the published value: the paper's Tables 1 and 3, and Table 1 of the
# supplement to Zhou et al., 2023 (INFORMSJoC/2022.0130).
GROUPS = {
    "krebs": [
        *((CNP, "krebs", *c) for c in {7: 327, 8: 282, 9: 214, 10: 169, 15: 61, 20: 20}.items()),
        *((CCCNP, "krebs", *c) for c in {3: 21, 4: 17, 5: 15, 8: 13, 10: 11}.items()),
    ],
    "proved": [
        (CNP, "BA500", 50, 195),
        (CNP, "BA1000", 75, 558),
        (CNP, "BA2500", 100, 3704),
        (CNP, "BA5000", 150, 10196),
        (CNP, "FF250", 50, 194),
        (CNP, "FF500", 110, 257),
        (CNP, "FF1000", 150, 1260),
        (CNP, "FF2000", 200, 4545),
        (CNP, "ER235", 50, 295),
    ],
    "open": [
        (CNP, "Bovine", 3, 268),
        (CNP, "Ecoli", 15, 806),
        (CNP, "humanDiseasome", 52, 1115),
        (CNP, "yeast1", 202, 1412),
        (CNP, "Treni_Roma", 26, 918),
        (CNP, "Circuit", 25, 2099),
    ],
    "small": [(CNP, name, 3, "none") for name in ("USAir97", "Circuit", "WS250", "ER466")],
}
COLUMNS = "graph, limit, published, objective, bound, proved, seconds, HiGHS alone"


def peer(problem, seconds):
    """The seconds that HiGHS's branch and bound needs, or its bound when they run out."""
    if not seconds:
        return "not run"
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", seconds)
    with TemporaryDirectory() as folder:
        file = Path(folder, "model.mps")
        critnode.write_model(problem, file, "compact")
        highs.readModel(str(file))
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return f"{highs.getRunTime():.1f} s"
    return f"bound {highs.getInfo().mip_dual_bound:.0f} after {highs.getRunTime():.0f} s"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--group", choices=GROUPS, default="krebs")
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--peer-seconds", type=float, help="10 for krebs, else 0")
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    if given.peer_seconds is None:
        given.peer_seconds = 10.0 * (given.group == "krebs")

    columns = COLUMNS.split(", ")
    print("|", " | ".join(columns), "|\n" + "| --- " * len(columns) + "|")
    results = []
    for kind, name, limit, published in GROUPS[given.group]:
        problem = kind(critnode.read_graph(name), limit)
        result = critnode.solve(
            problem, "exact", time_limit=given.seconds, seed=given.seed, workers=1
        )
        results.append(result)
        print(
            f"| {name} | {'k' if kind is CNP else 'L'} = {limit} | {published} "
            f"| {result.objective} | {result.bound} | {'yes' if result.optimal else 'no'} "
            f"| {result.seconds:.1f} | {peer(problem, given.peer_seconds)} |",
            flush=True,
        )
    proved, seconds = sum(r.optimal for r in results), sum(r.seconds for r in results)
    print(f"\nProved {proved} of {len(results)}, in {seconds:.1f} s together.")


if __name__ == "__main__":
    main()
