"""The demand that deleting links cuts off: a strategy beside the plain integer program.

python benchmarks/supply.py [PART_OF_A_NAME ...] [--strategy auto|exact] [--seconds 10]
                            [--seeds 3] [--no-peer] [--results FOLDER]

The figures go to benchmarks/results/supply.csv.
"""

import argparse
from time import perf_counter

import networkx as nx
import numpy as np
from common import heading, row
from recording import Table, add_results_option, column
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

import critnode

# By network and budget, the most demand that can be cut off. The plain program has proven all but
# Net6 with 2, 5 and 10 links and case2869_pegase with 5, and `exact` those too.
REFERENCES = {
    "L-TOWN": {2: 29.0927, 3: 156.9979},
    "Net6": {2: 1717.04, 3: 2733.32, 5: 7268.44, 10: 27430.1},
    "case118_ieee": {3: 294, 8: 658},
    "case1354_pegase": {5: 3607.21, 20: 9969.88},
    "case2869_pegase": {3: 1388.96, 5: 2439.93, 30: 14821.62},
    "case500_goc": {3: 533.3891, 10: 2554.4011},
    "ky4": {2: 217.96, 3: 252.42},
}
ROUNDING = 1e-4  # of the references


def cut_off(graph, links, budget):
    """The demand that no source reaches without these links, by networkx alone."""
    if len(links) > budget:
        raise AssertionError("an answer breaks its budget")
    left = nx.MultiDiGraph()
    left.add_edges_from(("root", source) for source in graph.purpose.sources.tolist())
    for link, (one, other) in enumerate(graph.links.ends.tolist()):
        if link not in links:
            left.add_edge(one, other)
            if not graph.links.one_way[link]:
                left.add_edge(other, one)
    demand = graph.purpose.demand
    return demand.sum() - demand[list(nx.descendants(left, "root"))].sum()


def plain_program(graph, budget, seconds):
    """A node is served if a served neighbour reaches it by an uncut link.

    Returns the links that HiGHS cuts, and whether it proved them best.
    """
    nodes, links = graph.node_count, graph.links
    two_way = np.flatnonzero(~links.one_way)
    tail, head = np.concatenate([links.ends, links.ends[two_way, ::-1]]).T
    columns = np.concatenate([head, nodes + np.append(np.arange(len(links)), two_way), tail])
    entries = np.repeat([1, 1, -1], len(tail)), (np.tile(np.arange(len(tail)), 3), columns)
    is_link = np.arange(nodes + len(links)) >= nodes
    least = np.isin(np.arange(len(is_link)), graph.purpose.sources)
    found = milp(
        np.append(graph.purpose.demand, np.zeros(len(links))),
        integrality=is_link,
        bounds=Bounds(least, 1),
        constraints=[
            LinearConstraint(coo_array(entries, shape=(len(tail), len(is_link))), 0),
            LinearConstraint(is_link[np.newaxis], 0, budget),
        ],
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    cut = [] if found.x is None else np.flatnonzero(found.x[nodes:] > 0.5).tolist()
    return set(cut), found.status == 0


def ours(graph, budget, strategy, seconds, seed):
    """The demand cut off, the seconds until it was found and in all, and whether it is proven."""
    problem = critnode.CNP(graph, budget, objective="supply", delete="links")
    result = critnode.solve(problem, strategy, time_limit=seconds, seed=seed)
    links = set(np.flatnonzero(result.solution[-len(graph.links) :]).tolist())
    return cut_off(graph, links, budget), result.trace[-1].seconds, result.seconds, result.optimal


def outcome(method, limit, lost, is_proven, seconds):
    """A method's cells in the recorded table."""
    cells = {"": f"{lost:.4f}", "_proven": int(is_proven), "_seconds": f"{seconds:.2f}"}
    return {column(method + suffix, limit): cell for suffix, cell in cells.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", default=[""], help="only networks with these in them")
    parser.add_argument("--strategy", default="auto")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--no-peer", action="store_true", help="skip the plain integer program")
    add_results_option(parser)
    given = parser.parse_args()
    names = [n for n in REFERENCES if any(part.lower() in n.lower() for part in given.names)]
    if not names:
        parser.error(f"no network matches; they are {', '.join(REFERENCES)}")
    columns = ["network", "links", "reference", "worst seed", "slowest to find, s", "to end, s"]
    columns += ["seeds proven", *([] if given.no_peer else ["plain program", "its s", "proven"])]
    heading(f"The demand cut off in {given.seconds:g} s; more is better", *columns)
    ours(critnode.read_graph(names[0]), 5, given.strategy, 1, 1)  # imports, as the peer's are done
    table, met, proofs, shares = Table("supply", given.results), [], [], []
    for name in names:
        graph = critnode.read_graph(name)
        for budget, reference in REFERENCES[name].items():
            seeds = range(1, given.seeds + 1)
            runs = (ours(graph, budget, given.strategy, given.seconds, seed) for seed in seeds)
            found, to_find, to_end, proven = zip(*runs, strict=True)
            met.append(min(found) >= reference - ROUNDING)
            proofs.append(all(proven))
            case = {"network": name, "links": budget, "reference": reference}
            method = f"{given.strategy}_worst_of_{given.seeds}"
            table.update(case, outcome(method, given.seconds, min(found), all(proven), max(to_end)))
            cells = [f"{min(found):,.2f}", f"{max(to_find):.2f}", f"{max(to_end):.3f}"]
            cells.append(f"{sum(proven)} of {len(proven)}")
            if not given.no_peer:
                began = perf_counter()
                links, is_proven = plain_program(graph, budget, given.seconds)
                took = perf_counter() - began
                shares += [max(to_end) / took] * all(proven)
                lost = cut_off(graph, links, budget)
                table.update(case, outcome("plain", given.seconds, lost, is_proven, took))
                cells += [f"{lost:,.2f}", f"{took:.3f}"]
                cells.append("yes" if is_proven else "no")
            row(name, budget, f"{reference:,.2f}", *cells)
    print(f"\nEvery seed reaches the reference on {sum(met)} of {len(met)} cases.")
    print(f"Every seed ends with a proof on {sum(proofs)}.")
    if shares:
        quick = sum(share <= 0.2 for share in shares)
        print(f"{quick} of those take at most a fifth of the plain program's time.")
        print(f"The highest such share is {max(shares):.2f}.")


if __name__ == "__main__":
    main()
