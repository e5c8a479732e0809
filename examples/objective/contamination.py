import critnode


@critnode.register("objective")
def contamination(size, chance: float = 0.01):
    """The expected nodes spoilt, if each leaks with this `chance` into its whole component."""
    return size * (1 - (1 - chance) ** size)
