"""One module for each file format, imported in order to register."""

from . import (  # noqa: F401
    adjacency_list,
    dimacs,
    edge_list,
    gexf,
    gml,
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
