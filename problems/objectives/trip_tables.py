def trips_of(table, graph):
    raise NotImplementedError
