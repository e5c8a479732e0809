"""The page of a defence: a step for each point of its curve, after one for the intact network."""

from pathlib import Path
from typing import Any

import numpy as np

from ..strategies import Plan
from ..writing.tables import shown
from .defence import DEFENDED, budget_title, key_of, measures_of, names_of, spots_of, taken
from .losses import caveats, losses_of, unit_of
from .page import _of_losses, _of_scene, _of_story, _Step, _Story, _text, render
from .removal import components_without
from .scene import scene_of
from .style import what_counts

_MOST_NUMBERS = 2_000_000  # as each step may list a component or a loss for every node


def write_plan_page(plan: Plan, file: Path) -> None:
    problem, graph, attack = plan._problem, plan._problem.graph, plan._problem.attack
    count = min(len(plan.curve), max(_MOST_NUMBERS // max(graph.node_count, 1), 2))
    kept = np.linspace(0, len(plan.curve) - 1, count).astype(int).tolist()
    points, steps = [plan.curve[at] for at in kept], [plan._steps[at] for at in kept]
    # The items of all steps are numbered in the network that has every measure of any step.
    every = frozenset[int]().union(*(step.chosen for step in steps))
    widest, value = problem._measures.defended(every), attack.value[: graph.node_count]
    shown_steps = [_Step(np.empty(0, np.int64), 0, problem._intact)]
    for point, step in zip(points, steps, strict=True):
        deleted = np.searchsorted(widest.codes, step.verdict.attack)
        shown_steps.append(_Step(deleted, point.budget, point.objective))
    story = _Story(widest.problem, "", what_counts(attack), shown_steps, len(points), False)
    scene = scene_of(widest.problem.items, shown_steps[-1].deleted, value)
    if scene.kind != "discs":
        scene = scene._replace(edges=graph.edges())
    facts = plan.worst.details
    losses = losses_of(plan.worst.problem, plan.worst.solution, facts)  # type: ignore[arg-type]
    scene = scene.for_shades() if losses else scene
    data = _of_scene(scene, story) | _of_story(scene, story, has_losses=False)
    listed = np.array(sorted(every), np.int64)
    for shown_step, point, step in zip(data["steps"][1:], points, steps, strict=True):
        defended = problem._measures.defended(step.chosen)
        deleted = np.searchsorted(defended.codes, step.verdict.attack)
        shown_step["measures"] = np.searchsorted(listed, measures_of(plan, point))
        shown_step["isOptimal"] = point.optimal
        if point.added or scene.kind == "discs":  # else the page finds them from the edges
            component = components_without(defended.problem.items, deleted, value)
            shown_step["components"] = component[scene.node_of]
        shown_step |= _of_losses(scene, defended.problem, deleted) if losses else {}
    more: dict[str, Any] = {
        "hasCosts": False,  # what a step has spent is the defender's
        "lost": f"{unit_of(facts)} lost".strip() if "lost" in facts else None,
        "sources": losses and np.setdiff1d(scene.spot_of[losses.sources], [-1]),
        "defence": {
            "spots": spots_of(plan, scene, listed).ravel(),
            "names": list(map(_text, names_of(plan, listed))),
            "word": problem._measures.field,
            "budget": budget_title(plan),
            "colour": DEFENDED,
        },
    }
    render(
        file,
        data | more,
        "defence.js",
        title=f"A defence of {taken(plan, len(steps[-1].chosen))}",
        nodes=shown(graph.node_count),
        edges=shown(graph.edge_count),
        links=shown(attack.items.count) if attack.items.noun == "link" else None,
        key=losses and losses.key,
        caveats=" ".join([key_of(plan, scene), *caveats(facts)]),
        noun=attack.items.noun,
        kind=scene.kind,
        has_slider=True,
        measures=taken(plan),
    )
