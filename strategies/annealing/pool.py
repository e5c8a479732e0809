"""The memetic pool of annealing runs, which is the strongest search that we have."""

from typing import Any

# Which of "a giant with pieces shaved off" and "all in fragments" is better cannot be told in
# advance, and annealing does not cross between them. So the founders climb a ladder of caps, in
# an order that covers it coarsely first, in case the budget affords only a few.
_CAPS = (0.1, 0.025, 0.3, 0.05, 0.2, 0.012, 0.5)
_REHEATS = (0.25, 0.16, 0.1)
# Caps below a solution's largest component, which change the number of parts.
_SQUEEZES = (0.55, 0.7, 0.85)

ANNEALING_POOL: dict[str, Any] = {
    "name": "memetic",
    "patience": 5,
    "construct": [
        "anneal",
        *({"name": "anneal", "start_temperature": 0.5, "cap": c} for c in _CAPS),
    ],
    "crossover": ["regions", "reduce-solve-combine"],
    "improve": [
        *({"name": "anneal", "start_temperature": heat} for heat in _REHEATS),
        *({"name": "anneal", "cap": cap} for cap in _SQUEEZES),
    ],
}
