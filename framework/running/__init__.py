"""The bookkeeping of a run: its budget, its best solutions, its log and its threads."""
