"""One module for each file format, imported in order to register."""

from . import (  # noqa: F401
    adjacency_list,
    dimacs,
    edge_list,
    gexf,
    gml,
    graph_tool,
    graphml,
    konect,
    matrix,
    matrix_market,
    metis,
    node_link,
    pajek,
    sif,
    snap,
    ucinet,
    xgmml,
)
