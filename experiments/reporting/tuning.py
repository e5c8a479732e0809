"""The page of a tuning, from the findings that the tuner stored."""

from pathlib import Path
from typing import Any

import numpy as np

from ...writing.tables import Table
from ..spaces import as_text
from .canvas import COLOURS, panels, picture, shortened
from .comparison import Comparison, mean_of
from .marks import with_marked_columns, with_marked_names

_MOST_PANELS = 9
_OUTDATED = (
    "An earlier release worked out this interval and the importance, and both may claim too much. "
    "The same `critnode tune` command works them out again."
)


def tuning_page(
    found: dict[str, Any] | None, comparison: Comparison, folder: Path
) -> tuple[list[Table], dict[str, Any]]:
    if not found:
        return [], {
            "found": None,
            "headline": ["This tuning is unfinished; its command resumes it."],
        }
    candidates, weights = found["candidates"], found["importance"]
    names = list(dict.fromkeys([*weights, *(name for c in candidates for name in c["parameters"])]))
    winner = candidates[0]["parameters"]
    rows = [
        [name, as_text(winner[name]) if name in winner else None, weights.get(name)]
        for name in names
    ]
    listed = [
        [c["label"], c["runs"], c["standing"], *map(c["parameters"].get, names)] for c in candidates
    ]
    raced = Table("candidates", ["candidate", "runs", "standing", *names], listed)
    tables = [
        _held_out(found, comparison),
        Table("parameters", ["parameter", "the winner's", "importance"], rows),
        with_marked_names(raced, comparison, "candidate"),
    ]
    stem = folder / "figures" / "tuning"
    if names:
        _draw(candidates, names[:_MOST_PANELS], found["logarithmic"], stem)
    return tables, {
        "found": found,
        "headline": found["verdicts"] + [_OUTDATED] * ("over" not in found["tests"]["defaults"]),
        "picture": names and picture(stem),
    }


def _held_out(found: dict[str, Any], comparison: Comparison) -> Table:
    labels, rows = ["tuned", *found["tests"]], []
    for instance, runs in comparison.among(labels).runs.items():
        means = [mean_of(comparison.measures(runs.get(label, []))) for label in labels]
        gains = [100 * test["by_instance"][instance] for test in found["tests"].values()]
        rows.append([instance, len(runs["tuned"]), *means, *gains])
    gain_titles = [f"gain on {label} (%)" for label in found["tests"]]
    table = Table("held-out", ["instance", "seeds", *labels, *gain_titles], rows)
    return with_marked_columns(table, comparison, dict(enumerate(labels, 2)))


def _draw(candidates: list[Any], names: list[str], logarithmic: list[str], stem: Path) -> None:
    with panels(stem, len(names)) as every:
        for axes, name in zip(every, names, strict=True):
            having = [c for c in candidates if name in c["parameters"]]
            x = [c["parameters"][name] for c in having]
            if not all(isinstance(value, int | float) for value in x):
                kinds = sorted(set(map(as_text, x)))
                spread = np.random.default_rng(0).uniform(-0.15, 0.15, len(x))
                x = [
                    kinds.index(as_text(value)) + off for value, off in zip(x, spread, strict=True)
                ]
                axes.set_xticks(range(len(kinds)), [shortened(k, 48 // len(kinds)) for k in kinds])
                axes.set_xlim(-0.5, len(kinds) - 0.5)
            elif name in logarithmic:
                axes.set_xscale("log")
            y, most = [c["standing"] for c in having], max(c["runs"] for c in candidates)
            axes.scatter(
                x, y, [8 + 50 * c["runs"] / most for c in having], COLOURS[0], alpha=0.5, lw=0
            )
            if having[0] is candidates[0]:
                axes.scatter(x[:1], y[:1], 140, COLOURS[1], marker="*")
            axes.set(xlabel=shortened(name, 40), ylabel="standing")
