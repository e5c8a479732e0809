"""Writers of every format, by networkx, scipy, openpyxl and csv wherever they have one."""

import csv
import io
import json
import random
import struct
import zipfile
from collections.abc import Callable
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

import networkx as nx
import numpy as np
import openpyxl
import scipy.io
import scipy.sparse

WORDS = [
    "NA", "null", "09", "7", "-3", "1e5", "0.5", "True", "Zoë", "東京", "Ελλάδα", "O'Neil", "a&b",
    "<i>", "x=y", "C#", "50%", "*star", "p", "e", "graph", "id", "back\\slash", "[1]", "🙂",
]  # fmt: skip
PHRASES = ["New York", "Smith, J.", "a;b", "x: y", "left|right", "St. John's (old)"]
QUOTED = ['the "Boss"', '5" disk', "#tag", "%rate"]


def edges_of(graph):
    """A graph's edges as sets of text, by name where it has names."""
    shown = [str(label) for label in graph.names or graph.labels]
    return {frozenset((shown[u], shown[v])) for u, v in graph.edges()}


def edge_set(edges):
    pairs = (edge.split("-") for edge in edges.split()) if isinstance(edges, str) else edges
    return {frozenset(map(str, pair)) for pair in pairs}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return written(lambda content, file: content.save(file))(book)


def written(write, **options):
    def content(graph):
        file = io.BytesIO()
        write(graph, file, **options)
        return file.getvalue()

    return content


def table(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def lines(*parts):
    return "".join(
        f"{line}\n" for part in parts for line in ([part] if type(part) is str else part)
    )


def edge_rows(graph):
    return [["Source", "Target", "Weight"], *([u, v, 0.5] for u, v in graph.edges)]


def matrix_rows(graph):
    return [["", *graph], *([u, *(int(graph.has_edge(u, v)) for v in graph)] for u in graph)]


def pairs(graph, row):
    return (row.format(u, v) for u, v in graph.edges)


def neighbours(graph, node):
    return " ".join(map(str, graph[node]))


def size(graph):
    return f"{len(graph)} {graph.size()}"


def graph_tool(graph, properties=(), order="<"):
    """A property is its owner's number, its name, its type's number and its bytes."""

    def text(words):
        return struct.pack(f"{order}Q", len(words.encode())) + words.encode()

    nodes, index = list(graph), "B" if len(graph) < 256 else "H" if len(graph) < 2**16 else "I"
    place = {node: at for at, node in enumerate(nodes)}
    rows = [[place[v] for v in graph[u] if place[v] >= place[u]] for u in nodes]
    properties = [*properties, (1, "name", 6, b"".join(text(str(node)) for node in nodes))]
    return b"".join(
        [
            "\u26fe gt\x01".encode() + bytes([order == ">"]) + text("a comment") + b"\0",
            struct.pack(f"{order}Q", len(nodes)),
            *(struct.pack(f"{order}Q{len(row)}{index}", len(row), *row) for row in rows),
            struct.pack(f"{order}Q", len(properties)),
            *(bytes([o]) + text(name) + bytes([kind]) + data for o, name, kind, data in properties),
        ]
    )


def xgmml(graph):
    nodes = (f"<node id={quoteattr(node)}/>" for node in graph)
    edges = (f"<edge source={quoteattr(u)} target={quoteattr(v)}/>" for u, v in graph.edges)
    return lines("<graph>", nodes, edges, "</graph>")


def archive(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return file.getvalue()


def by_pandas(write):
    def content(graph):
        import pandas as pd

        names, *rows = edge_rows(graph)
        return written(write)(pd.DataFrame(rows, columns=names))

    return content


def old_workbook(rows):
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("ties")
    for (row, column), value in np.ndenumerate(np.array(rows, object)):
        sheet.write(row, column, value)
    return written(lambda content, file: content.save(file))(book)


def mat(**variables):
    return written(lambda v, file: scipy.io.savemat(file, v, do_compression=True))(variables)


def tntp(graph):
    sizes = {"ZONES": 1, "NODES": len(graph), "LINKS": 2 * graph.size()}
    return lines(
        (f"<NUMBER OF {key}> {value}" for key, value in sizes.items()),
        "<END OF METADATA>\n~ init term capacity length ;",
        pairs(graph.to_directed(), "\t{}\t{}\t900\t2.5\t;"),
    )


def epanet(graph):
    nodes = (f' "{node}" 10 2 ;a remark' for node in graph)
    pipes = (f' P{n} "{u}" "{v}" 100 12 110 0 Open' for n, (u, v) in enumerate(graph.edges))
    return lines("[TITLE]\nA town\n[JUNCTIONS]", nodes, "[PIPES]", pipes, "[END]")


def matpower(graph):
    buses = (f"\t{node}\t1\t20\t0;" for node in graph)
    branches = pairs(graph, "\t{}\t{}\t0.1\t0.2\t0\t90\t0\t0\t0\t0\t1;")
    return lines("function mpc = grid\nmpc.bus = [", buses, "];\nmpc.branch = [", branches, "];")


def gtfs(graph):
    calls = (
        [trip, end, at] for trip, edge in enumerate(graph.edges) for at, end in enumerate(edge)
    )
    return archive(
        {
            "stops.txt": table([["stop_id"], *([node] for node in graph)]),
            "stop_times.txt": table([["trip_id", "stop_id", "stop_sequence"], *calls]),
        }
    )


def cx(graph, id_key, named):
    place = {node: at for at, node in enumerate(graph)}
    nodes = [{id_key: at, **named(node)} for node, at in place.items()]
    edges = [{"s": place[u], "t": place[v]} for u, v in graph.edges]
    return json.dumps([{"metaData": []}, {"nodes": nodes}, {"edges": edges}], indent=1)


def dot(graph):
    graph = nx.relabel_nodes(graph, lambda node: node.replace('"', '\\"'))
    return lines("graph {", (f'"{node}";' for node in graph), pairs(graph, '"{}" -- "{}"'), "}")


def tgf(graph):
    nodes = (f"{at} {node}" for at, node in enumerate(graph))
    return lines(nodes, "#", pairs(nx.convert_node_labels_to_integers(graph), "{} {}"))


def lgl(graph):
    later = {u: [v for v in graph[u] if v > u] for u in graph}
    return "".join(lines(f"# {u}", (f"{v} 0.5" for v in later[u])) for u in graph)


def geojson(graph):
    place = {node: [at, at * at % 7] for at, node in enumerate(graph)}
    lines = (("LineString", [place[u], place[v]], {"from": u, "to": v}) for u, v in graph.edges)
    features = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": at}, "properties": facts}
        for kind, at, facts in (*lines, *(("Point", place[u], {"id": u}) for u in graph))
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, indent=1)


class Writer(NamedTuple):
    """`labels` are the texts that the format can hold, or the number of its first node."""

    format: str
    write: Callable
    labels: list[str] | int
    keeps_isolated: bool = True

    def graph(self, seed):
        rng = random.Random(seed)
        count = rng.randint(7, 20)
        graph = nx.gnm_random_graph(count, rng.randint(count, 2 * count), seed=seed)
        if isinstance(self.labels, int):
            labels = range(self.labels, self.labels + count)
        else:
            labels = rng.sample(self.labels, count)
        if not self.keeps_isolated:
            graph.remove_nodes_from(list(nx.isolates(graph)))
        return nx.relabel_nodes(graph, dict(enumerate(labels)))


SPACED, ANY = WORDS + PHRASES, WORDS + PHRASES + QUOTED
WRITERS = {
    "plain.txt": Writer("edge-list", written(nx.write_edgelist), WORDS, False),
    "numbers.txt": Writer("edge-list", written(nx.write_edgelist, data=False), 0, False),
    "comma.csv": Writer("edge-list", lambda g: table(edge_rows(g)), ANY, False),
    "bare.csv": Writer("edge-list", lambda g: table(g.edges), SPACED, False),
    "semicolon.csv": Writer("edge-list", lambda g: table(edge_rows(g), delimiter=";"), ANY, False),
    "tab.tsv": Writer("edge-list", lambda g: table(edge_rows(g), delimiter="\t"), ANY, False),
    "quoted.txt": Writer(
        "edge-list", lambda g: table(edge_rows(g), delimiter=" ", quoting=csv.QUOTE_ALL), ANY, False
    ),
    "book.xlsx": Writer("edge-list", lambda g: workbook(ties=edge_rows(g)), ANY, False),
    "snap.txt": Writer(
        "snap",
        lambda g: lines(f"# Nodes: {len(g)} Edges: {g.size()}", pairs(g, "{}\t{}")),
        0,
        False,
    ),
    "out.konect": Writer(
        "konect", lambda g: lines("% sym unweighted", pairs(g, "{} {}")), 1, False
    ),
    "g.sif": Writer("sif", lambda g: lines(pairs(g, "{}\tpp\t{}"), nx.isolates(g)), SPACED),
    "g.adjlist": Writer("adjacency-list", written(nx.write_adjlist), WORDS),
    "colons.txt": Writer(
        "adjacency-list", lambda g: lines([len(g)], (f"{u}: {neighbours(g, u)}" for u in g)), 0
    ),
    "matrix.csv": Writer("adjacency-matrix", lambda g: table(matrix_rows(g)), ANY),
    "matrix.xlsx": Writer("adjacency-matrix", lambda g: workbook(m=matrix_rows(g)), ANY),
    "matrix.txt": Writer(
        "adjacency-matrix", lambda g: table(nx.to_numpy_array(g).tolist(), delimiter=" "), 0
    ),
    "g.col": Writer("dimacs", lambda g: lines(f"p edge {size(g)}", pairs(g, "e {} {}")), 1),
    "g.gr": Writer("dimacs", lambda g: lines("c a", f"p tw {size(g)}", pairs(g, "{} {}")), 1),
    "g.graph": Writer("metis", lambda g: lines(size(g), (neighbours(g, u) for u in g)), 1),
    "g.mtx": Writer(
        "matrix-market", written(lambda g, f: scipy.io.mmwrite(f, nx.to_scipy_sparse_array(g))), 1
    ),
    "dense.mtx": Writer(
        "matrix-market", written(lambda g, f: scipy.io.mmwrite(f, nx.to_numpy_array(g))), 1
    ),
    "g.net": Writer("pajek", written(nx.write_pajek), SPACED),
    "g.gml": Writer("gml", written(nx.write_gml), ANY),
    "g.graphml": Writer("graphml", written(nx.write_graphml), ANY),
    "g.gexf": Writer("gexf", written(nx.write_gexf), ANY),
    "g.gt": Writer("graph-tool", graph_tool, ANY),
    "g.xgmml": Writer("xgmml", xgmml, ANY),
    "g.dl": Writer(
        "ucinet",
        lambda g: lines(
            f"dl n={len(g)} format=edgelist1",
            "labels:",
            ",".join(f'"{node}"' for node in g),
            "labels embedded",
            "data:",
            pairs(g, '"{}" "{}"'),
        ),
        SPACED,
    ),
    "g.json": Writer("node-link", lambda g: json.dumps(nx.node_link_data(g, edges="links")), ANY),
    "adjacency.json": Writer("node-link", lambda g: json.dumps(nx.adjacency_data(g)), ANY),
    "g.cyjs": Writer("node-link", lambda g: json.dumps(nx.cytoscape_data(g), indent=1), ANY),
    "book.xls": Writer("edge-list", lambda g: old_workbook(edge_rows(g)), ANY, False),
    "book.ods": Writer(
        "edge-list", by_pandas(lambda t, f: t.to_excel(f, engine="odf", index=False)), SPACED, False
    ),
    "g.parquet": Writer("edge-list", by_pandas(lambda t, f: t.to_parquet(f)), ANY, False),
    "index.txt": Writer(
        "edge-index", written(lambda g, f: np.savetxt(f, np.array(g.edges).T)), 0, False
    ),
    "g.mat": Writer("matlab", lambda g: mat(Problem={"A": nx.to_scipy_sparse_array(g)}), 1),
    "g.npz": Writer(
        "npz", written(lambda g, f: scipy.sparse.save_npz(f, nx.to_scipy_sparse_array(g))), 0
    ),
    "g.npy": Writer("npz", written(lambda g, f: np.save(f, nx.to_numpy_array(g))), 0),
    "g.tntp": Writer("tntp", tntp, 1),
    "g.inp": Writer("epanet", epanet, [word for word in SPACED if ";" not in word]),
    "g.m": Writer("matpower", matpower, 1),
    "feed.zip": Writer("gtfs", gtfs, ANY),
    "g.cx": Writer("cx", lambda g: cx(g, "@id", lambda node: {"n": node}), ANY),
    "g.cx2": Writer("cx", lambda g: cx(g, "id", lambda node: {"v": {"name": node}}), ANY),
    "g.geojson": Writer("geojson", geojson, ANY),
    "g.dot": Writer("dot", dot, ANY),
    "g.tgf": Writer("tgf", tgf, ANY),
    "g.lgl": Writer("lgl", lgl, WORDS),
}
