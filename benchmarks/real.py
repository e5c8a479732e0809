"""Large real networks, beside a plain script around a graph partitioner.

    python benchmarks/real.py [--seconds 30] [--seed 1] [--only A B] [--alone] [--others]

The peer (the extra `benchmark`) cuts the graph with METIS, covers the cut edges, and lets
critnode's greedy repair and annealing finish. `--others` takes networks that the search was not
tuned on.
"""

import argparse
from time import perf_counter, process_time

import numpy as np
from common import geometric_mean, heading, rescored, row

import critnode

# A budget or a limit, and the best of several 30 s runs around METIS and Mt-KaHyPar.
CASES = [
    ("dimacs9-NY", {"budget": 50}, 9_492_688_835),
    ("dimacs9-NY", {"budget": 500}, 1_336_533_128),
    ("dimacs9-NY", {"max_size": 2_643}, 1_489),
    ("roads-northamerica", {"budget": 100}, 1_093_100_928),
    ("roads-northamerica", {"max_size": 1_758}, 428),
    ("roads-california", {"budget": 50}, 22_714_670),
    ("gridkit-eupowergrid", {"budget": 50}, 7_966_338),
    ("gridkit-eupowergrid", {"max_size": 1_384}, 63),
    ("com-amazon", {"budget": 10_000}, 10_676_303_843),
    ("com-amazon", {"max_size": 3_348}, 20_675),
    ("web-NotreDame", {"budget": 1_000}, 7_173_545_339),
    ("web-NotreDame", {"max_size": 3_257}, 3_073),
    ("tech-RL-caida", {"budget": 5_000}, 3_522_203_638),
    ("tech-RL-caida", {"max_size": 19_091}, 5_664),
    ("linux", {"max_size": 3_083}, 953),
    ("loc-gowalla", {"max_size": 19_659}, 14_978),
]
OTHERS = [
    ("munmun_twitter_social", {"budget": 1000}, None),
    ("douban", {"max_size": 1549}, None),
    ("cit-HepPh", {"budget": 3000}, None),
    ("p2p-Gnutella31", {"max_size": 625}, None),
    ("soc-Epinions1", {"max_size": 7587}, None),
    ("internet-topology", {"budget": 500}, None),
]
PARTITIONING_SHARE, IMBALANCES, OVERSPENDING = 1 / 3, (0.05, 0.1, 0.2, 0.4), 1.05


def cover(graph, parts, imbalance, seed):
    """The end with more cut edges, of each edge that METIS cuts."""
    import pymetis

    adjacency = pymetis.CSRAdjacency(graph.offsets.copy(), graph.neighbours.astype(np.int64))
    options = pymetis.Options(seed=seed, ufactor=int(1000 * imbalance))
    part = np.array(pymetis.part_graph(parts, adjacency, options=options, recursive=False)[1])
    edges = graph.edges()
    cut = edges[part[edges[:, 0]] != part[edges[:, 1]]]
    load = np.bincount(cut.ravel(), minlength=graph.node_count)
    deleted = np.zeros(graph.node_count, bool)
    deleted[np.where(load[cut[:, 0]] >= load[cut[:, 1]], cut[:, 0], cut[:, 1])] = True
    return deleted


def peer(problem, limit, seconds, seed):
    from critnode.operators.repair.greedy import repaired

    graph, began, found, parts = problem.graph, perf_counter(), [], 4
    while perf_counter() - began < PARTITIONING_SHARE * seconds:
        imbalance = IMBALANCES[len(found) % len(IMBALANCES)]
        if "max_size" in limit:
            parts = int(graph.node_count / limit["max_size"] * (1 + imbalance)) + 1
        deleted = cover(graph, parts, imbalance, seed + len(found))
        if "budget" in limit:
            parts = max(round(parts * OVERSPENDING * limit["budget"] / (deleted.sum() + 1)), 2)
        found.append(repaired(deleted, problem, np.random.default_rng(seed)))
    polish = {"name": "anneal", "start_temperature": 0.16}
    left = max(seconds - (perf_counter() - began), 1)
    start = min(found, key=problem.evaluate)
    return critnode.solve(problem, polish, start=start, time_limit=left, seed=seed)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="*", metavar="GRAPH")
    parser.add_argument("--alone", action="store_true", help="leave the peer out")
    parser.add_argument("--others", action="store_true")
    given = parser.parse_args()
    columns = "network, limit, best known, critnode, ratio, after a tenth, cores, peer, over it"
    heading(f"Real networks, {given.seconds:g} s", *columns.split(", "))
    over_known, over_peer = [], []
    for name, limit, known in OTHERS if given.others else CASES:
        if given.only and name not in given.only:
            continue
        problem = (critnode.CNP if "budget" in limit else critnode.CCCNP)(name, **limit)
        began, used = perf_counter(), process_time()
        result = critnode.solve(problem, time_limit=given.seconds, seed=given.seed, workers=2)
        cores = f"{(process_time() - used) / (perf_counter() - began):.2f}"
        ours, theirs = rescored(problem, result.removed), None
        early = min(
            (p.objective for p in result.trace if p.seconds <= given.seconds / 10), default=""
        )
        if not given.alone:
            theirs = rescored(problem, peer(problem, limit, given.seconds, given.seed).removed)
        for ratios, other in (over_known, known), (over_peer, theirs):
            ratios += [ours / other] if other else []
        [(key, amount)] = limit.items()
        ratio, lead = (f"{ours / other:.3f}" if other else "" for other in (known, theirs))
        row(name, f"{key} {amount:,}", known or "", ours, ratio, early, cores, theirs or "", lead)
    for what, ratios in ("the best known", over_known), ("the peer", over_peer):
        if ratios:
            mean = geometric_mean(ratios)
            print(f"\nOver {what}: geometric mean {mean:.3f}, worst {max(ratios):.3f}.")


if __name__ == "__main__":
    main()
