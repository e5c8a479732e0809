"""The worst attack without a defence and with it, over the curve of what each budget buys."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..strategies import Plan
from ..writing.tables import shown
from . import pictures
from .defence import DEFENDED, budget_title, key_of, listed, measures_of, names_of, spots_of, taken
from .losses import caveats, loss_in_words
from .removal import Removal
from .scene import Scene, parallels, scene_of
from .style import COLOURS, what_counts

_CURVE_INCHES, _MOST_NAMED, _LONGEST_NAME = 2.6, 20, 30


def draw_plan(plan: Plan, given: Sequence[Axes]) -> Any:
    """Given axes get the map with the defence."""
    before, after = Removal.of(plan.before), Removal.of(plan.worst)
    scene = scene_of(after.problem.items, after.ranked, after.value)
    scene = scene.for_shades() if after.losses else scene
    figure, panels = (
        (given[0].figure, given) if given else pictures._new_figure(scene, _CURVE_INCHES)
    )
    chosen = measures_of(plan, plan.curve[-1])
    _draw_attack(panels[-1], scene, after, f"The worst attack with {taken(plan, len(chosen))}")
    _draw_measures(panels[-1], scene, spots_of(plan, scene, chosen))
    if given:
        return figure
    if scene.kind == "discs":
        undefended = scene_of(before.problem.items, before.ranked, before.value)
    else:
        undefended = scene._replace(edges=before.network.edges())
    _draw_attack(panels[0], undefended, before, "The worst attack with no defence")
    panels[0].figure.supxlabel(_key(plan, scene, after), fontsize=9, color="#444444")
    _draw_curve(figure.subfigs[1].subplots(), plan)
    return figure


def _draw_attack(axes: Axes, scene: Scene, removal: Removal, title: str) -> None:
    items, facts, problem = removal.problem.items, removal.result.details, removal.problem
    marks = pictures._Marks(
        scene.spots_of(items, removal.ranked), *parallels(items, removal.ranked)
    )
    pictures._draw(axes, scene, removal.component, marks, removal.losses, is_after=True)
    left = loss_in_words(facts, problem) or pictures._caption(facts, problem, True)
    axes.set_title(f"{title}\n{left}")


def _draw_measures(axes: Axes, scene: Scene, spots: Any) -> None:
    """A line along each edge or link, and a diamond on it or on the node."""
    ends = scene.places[spots[spots.min(axis=1) >= 0]]
    pictures._draw_lines(axes, ends[ends[:, 0] != ends[:, 1]], color=DEFENDED, lw=2, zorder=2.8)
    middles, area = ends.mean(axis=1), float(np.clip(1500 / max(len(ends), 1), 4, 48))
    style: dict[str, Any] = {"marker": "D", "ec": "white", "lw": area / 60, "zorder": 3.8}
    axes.scatter(middles.real, middles.imag, area, DEFENDED, **style)


def _draw_curve(axes: Axes, plan: Plan) -> None:
    budgets, left = np.array([point[:2] for point in plan.curve]).T
    is_proven = np.array([point.optimal for point in plan.curve])
    axes.step(budgets, left, where="post", color=COLOURS[0], lw=1)
    for among, label, fill in ((is_proven, "proven", COLOURS[0]), (~is_proven, "best found", "w")):
        if among.any():
            axes.plot(budgets[among], left[among], "o", ms=5, c=COLOURS[0], mfc=fill, label=label)
    if not plan._problem._has_costs:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: shown(float(value))))
    axes.set_title("What each budget buys")
    axes.set_xlabel(budget_title(plan))
    axes.set_ylabel(f"{what_counts(plan._problem.attack)}\nafter the worst attack")
    axes.legend(frameon=False, loc="lower right")
    axes.grid(alpha=0.25)


def _key(plan: Plan, scene: Scene, after: Removal) -> str:
    def brief(names: list[str]) -> str:
        short = [shown(n[:_LONGEST_NAME] + "…" * (len(n) > _LONGEST_NAME)) for n in names]
        return listed(short, _MOST_NAMED)

    field = plan._problem._measures.field
    sentences = [key_of(plan, scene), "Red marks the attack.", *caveats(after.result.details)]
    lines = [
        f"{field.capitalize()}: {brief(names_of(plan, measures_of(plan, plan.curve[-1])))}",
        f"The attack that remains, by number: {brief(list(map(after.name_of, after.ranked)))}",
        " ".join([*sentences, after.losses.key] if after.losses else sentences),
    ]
    return "\n".join(textwrap.fill(line, 140, break_on_hyphens=False) for line in lines)
