"""The compiled state of a graph with nodes deleted, and the tools that kernels share."""
