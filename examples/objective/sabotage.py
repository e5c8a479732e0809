import critnode


@critnode.register("objective")
def outbreak(size, chance: float = 0.01):
    """The expected cases, if each node falls ill with this `chance` and infects its component."""
    return size * (1 - (1 - chance) ** size)
