"""Pictures of a front, and of the curve of a removal order."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..strategies import Front, RemovalOrder
from ..strategies.dismantling.curves import curve_of
from ..writing.figures import Picture
from ..writing.tables import shown
from .alternatives import counts_doses
from .falls import end_of_fall, telling_steps
from .style import ALONE, COLOURS, DELETED, brief, what_counts

_MOST_POINTS = 3000
_STEEP = 0.15  # a fall within this share of the width gets an inset
_INSET = (0.47, 0.42, 0.51, 0.5)  # left, bottom, width and height, as shares


def draw_front(front: Front, given: Sequence[Axes]) -> Any:
    budgets, pairs = [p.budget for p in front.points], [p.objective for p in front.points]
    knee, facts = front.knee, front.result.details
    figure, axes = _canvas(given, 7)
    axes.step(budgets, pairs, where="post", color=COLOURS[0], linewidth=1, alpha=0.5)
    axes.plot(budgets, pairs, "o", color=COLOURS[0], markersize=4)
    axes.plot(knee.budget, knee.objective, "o", color=DELETED, markersize=9)
    axes.annotate(
        f"knee: {shown(knee.budget)} leaves {shown(knee.objective)}",
        (knee.budget, knee.objective),
        xytext=(10, 8),
        textcoords="offset points",
        color=DELETED,
    )
    if "costs" in front.result.problem.variants:
        axes.set_xlabel(f"cost of the {facts.get('delete', 'nodes')} removed")
    else:
        is_doses = counts_doses(getattr(front.result.problem, "widest", None))
        axes.set_xlabel("doses" if is_doses else f"{facts.get('delete', 'nodes')} removed")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.set_ylabel(what_counts(front.result.problem))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: shown(float(value))))
    axes.grid(alpha=0.25)
    return figure


def draw_order(found: RemovalOrder, given: Sequence[Axes]) -> Any:
    problem, noun = found.problem, found.details.get("delete", "nodes")
    whole = problem.cost[problem.sets.items.first :].sum() or 1
    is_size = problem.sets.objective_names[0] in ("largest", "pairs")
    is_share = is_size and "sizes" in problem.capabilities and found.intact > 0
    unit = (problem.value.sum() if problem.by_largest else found.intact) if is_share else 1
    named = [(found.strategy, curve_of(found.result)), *found.against.items()]
    figure, axes = _canvas(given, 7 + 2.5 * bool(found.against))
    inset = None if given else _inset_for_fall(axes, found, [curve for _, curve in named], whole)
    panels = [axes, inset] if inset else [axes]
    for at, (name, curve) in enumerate(named):
        drawn = telling_steps([found.intact, *curve.curve], _MOST_POINTS)
        x = np.append(0, curve.spent)[drawn] / whole
        y, *band = (
            np.append(found.intact, left)[drawn] / unit
            for left in (curve.curve, *(curve.band or ()))
        )
        colour = COLOURS[(at - 1) % len(COLOURS)] if at else DELETED
        style: dict[str, Any] = {"lw": 1.2} if at else {"lw": 2, "zorder": 3}
        label = f"{shown(name)}{', mean and 5 to 95%' * bool(band)}: {brief(curve.area)}"
        for panel in panels:
            panel.step(x, y, where="post", color=colour, label=label, **style)
            if band:
                panel.fill_between(x, band[0], band[1], step="post", color=colour, alpha=0.15, lw=0)
    if problem.until and problem.by_largest:
        axes.axhline(problem.until, color=ALONE, lw=1, linestyle="dashed", zorder=0)
    has_costs = "costs" in problem.variants
    axes.set_xlabel(f"share of the {'cost spent' if has_costs else f'{noun} removed'}")
    axes.set_ylabel(what_counts(problem))
    for panel in panels:
        for axis in [panel.xaxis, *[panel.yaxis] * is_share]:
            axis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g}%"))
        panel.set_xlim(left=0)
        panel.set_ylim(bottom=0 if is_share else None)
        panel.grid(alpha=0.25)
    place: dict[str, Any] = {"loc": "lower right", "borderaxespad": 1.5} if inset else {}
    if found.against and not given:
        place = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
    axes.legend(title="area", frameon=False, alignment="left", **place)
    return figure


def _inset_for_fall(axes: Axes, found: RemovalOrder, curves: list[Any], whole: float) -> Any:
    """Axes that enlarge a fall too steep to be read, if every curve passes below them; or None."""
    end = end_of_fall([0, *found.spent], [found.intact, *found.curve])
    last = max((curve.spent[-1] for curve in curves if len(curve.spent)), default=0)
    if not 0 < end < _STEEP * last or min(found.curve) < 0:
        return None
    left, bottom = _INSET[0] - 0.1, _INSET[1] - 0.1  # with room for its ticks
    for curve in curves:
        beyond = np.asarray(curve.curve)[np.asarray(curve.spent) >= left * last]
        if (beyond > bottom * found.intact).any():
            return None
    inset = axes.inset_axes(_INSET, xlim=(0, end / whole))
    inset.set_title("The fall, enlarged", fontsize=9)
    inset.tick_params(labelsize=8)
    return inset


def _canvas(given: Sequence[Axes], inches: float) -> tuple[Any, Axes]:
    if given:
        return given[0].figure, given[0]
    figure = Picture(figsize=(inches, 4.5), layout="constrained")
    return figure, figure.subplots()
