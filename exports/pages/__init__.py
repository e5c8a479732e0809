"""Pages that work offline, to explore a result, a front, an order or a defence."""
