"""Tuning: Optuna proposes, candidates race, and the winner meets the defaults on new runs."""
