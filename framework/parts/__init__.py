"""From a name and parameters to a configured part that fits a problem."""
