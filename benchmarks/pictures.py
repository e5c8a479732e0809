"""How long a picture and a page take: python benchmarks/pictures.py"""

import tempfile
from pathlib import Path
from time import perf_counter

import networkx as nx
from common import heading, row

import critnode


def streets():
    graph = nx.grid_2d_graph(500, 500)
    nx.set_node_attributes(graph, {node: node for node in graph}, "pos")
    return graph


CASES = [
    ("a grid with coordinates", "a map", streets),
    ("roads-california", "a layout", lambda: "roads-california"),
    ("condmat", "a layout", lambda: "condmat"),
    ("dimacs9-NY", "discs", lambda: "dimacs9-NY"),
]


def main():
    heading("Pictures", "network", "nodes", "drawn as", "PNG s", "page s", "page MB")
    for name, kind, graph in CASES:
        result = critnode.solve(critnode.CNP(graph(), 500), time_limit=3, seed=1)
        with tempfile.TemporaryDirectory() as folder:
            seconds = []
            for file in Path(folder, "a.png"), Path(folder, "a.html"):
                began = perf_counter()
                critnode.plot(result, file)
                seconds.append(f"{perf_counter() - began:.1f}")
            row(name, result.nodes, kind, *seconds, f"{file.stat().st_size / 1e6:.0f}")


if __name__ == "__main__":
    main()
