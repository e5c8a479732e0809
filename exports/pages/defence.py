"""The page of a defence: a step for each point of its curve, after one for the intact network."""

from pathlib import Path

import numpy as np

from ...strategies import Plan
from ..defence import DEFENDED, budget_title, key_of, measures_of, names_of, spots_of, taken
from ..losses import caveats, losses_of
from ..removal import components_without
from ..scene import scene_of
from .page import MOST_NUMBERS, data_of, heading_of, render, shades_of
from .story import Step, Story, as_text, ranked, time_to_rank


def write_plan_page(plan: Plan, file: Path, name: str | None) -> None:
    problem, graph, attack = plan._problem, plan._problem.graph, plan._problem.attack
    # Each step may list a component or a loss for every node.
    count = min(len(plan.curve), max(MOST_NUMBERS // max(graph.node_count, 1), 2))
    kept = np.linspace(0, len(plan.curve) - 1, count).astype(int).tolist()
    points, steps = [plan.curve[at] for at in kept], [plan._steps[at] for at in kept]
    # The items of all steps are numbered in the network that has every measure of any step.
    every = frozenset[int]().union(*(step.chosen for step in steps))
    widest, value = problem._measures.defended(every), attack.value[: graph.node_count]
    attacks = [Step(np.empty(0, np.int64), 0, problem._intact, [])]
    with time_to_rank():
        for point, step in zip(points, steps, strict=True):
            defended = problem._measures.defended(step.chosen)
            deleted = np.searchsorted(defended.codes, step.verdict.attack)
            own = ranked(defended.problem, Step(deleted, point.budget, point.objective))
            deleted = np.searchsorted(widest.codes, defended.codes[own.deleted])
            attacks.append(own._replace(deleted=deleted))
    scene = scene_of(widest.problem.items, attacks[-1].deleted, value)
    if scene.kind != "discs":
        scene = scene._replace(edges=graph.edges())
    facts = plan.worst.details
    losses = losses_of(plan.worst.problem, plan.worst.solution, facts)  # type: ignore[arg-type]
    scene = scene.for_shades() if losses else scene
    listed = np.array(sorted(every), np.int64)
    curve = {"spent": budget_title(plan), "name": "after the worst attack", "first": 1}
    defence = {
        "spots": spots_of(plan, scene, listed).ravel(),
        "names": list(map(as_text, names_of(plan, listed))),
        "word": problem._measures.field,
        "title": taken(plan),
        "colour": DEFENDED,
    }
    more = {"curve": curve | {"ends": [plan.cost]}, "defence": defence}
    title = f"A defence of {taken(plan, len(steps[-1].chosen))}"
    data = data_of(scene, Story(widest.problem, title, attacks, len(points), more), losses, facts)
    data["hasCosts"] = False  # what a step has spent is the defender's
    for shown_step, point, step in zip(data["steps"][1:], points, steps, strict=True):
        defended = problem._measures.defended(step.chosen)
        deleted = np.searchsorted(defended.codes, step.verdict.attack)
        shown_step["measures"] = np.searchsorted(listed, measures_of(plan, point))
        shown_step["isOptimal"] = point.optimal
        if point.added or scene.kind == "discs":  # else the page finds them from the edges
            component = components_without(defended.problem.items, deleted, value)
            shown_step["components"] = component[scene.node_of]
        shown_step |= shades_of(scene, defended.problem, deleted) if losses else {}
    sentences = [key_of(plan, scene)] * (scene.kind == "discs") + caveats(facts)
    render(file, data, "defence.js", **heading_of(plan, attack, title, name), caveats=sentences)
