"""One page that works offline, to explore a result, a front or an order."""

import json
from collections.abc import Mapping
from functools import singledispatch
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple, cast

import numpy as np

from ..engine.arrays import Counts
from ..framework import Result
from ..framework.output.plain_data import as_plain
from ..problems import CNP, DeletionProblem, TradeOff
from ..strategies import Front, RemovalOrder
from ..writing.files import write_whole
from ..writing.tables import shown
from .alternatives import (
    alternatives_of,
    cases_of,
    cases_title,
    chance_in,
    completeness,
    distributions_of,
    occurrences,
)
from .losses import caveats, losses_of, unit_of
from .removal import Removal, components, components_without, name_of, solution_of
from .scene import Scene, parallels, scene_of
from .style import ALONE, COLOURS, DELETED, LOST, SOURCE, brief, figure_in, largest_in, what_counts

_MOST_STEPS, _MOST_STEPS_OF_DISCS = 400, 30
_MOST_STEPS_OF_LOSSES, _MOST_LOSSES = 60, 2_000_000  # each step takes an evaluation, and a list
_BROKEN_UP = 0.1  # an order is laid out for the step that leaves this share in the largest part
_MOST_NAMED = 6
_RESOLUTION = 10**6


class _Step(NamedTuple):
    """What is deleted, as numbers of items, and what is left then."""

    deleted: Counts
    spent: float
    left: float


class _Story(NamedTuple):
    """`is_nested` if each step deletes the first so many of the last. `notes` go beside those, or
    else beside the deletions of the opening step. `beside` is the data of alternatives and cases.
    """

    problem: DeletionProblem
    title: str
    counts: str
    steps: list[_Step]
    opening: int
    is_nested: bool
    notes: tuple[str, list[Any]] | None = None
    largest: tuple[float, float] | None = None
    beside: Mapping[str, Any] = {}


def write_page(found: Any, file: Path) -> None:
    story = _story(found)
    items, problem = story.problem.items, story.problem
    value = problem.value[: items.network.node_count]
    scene = scene_of(items, story.steps[story.opening].deleted, value)
    most = _MOST_STEPS_OF_DISCS if scene.kind == "discs" else _MOST_STEPS
    nothing, bound = np.zeros(problem.size, np.bool_), getattr(problem, "_bound", None)
    facts = bound.facts(nothing) if bound else {}
    if losses := losses_of(problem, nothing, facts):
        most = min(most, _MOST_STEPS_OF_LOSSES, max(_MOST_LOSSES // len(scene.places), 2))
        scene = scene.for_shades()
    story = _thinned(story, most)
    data = _of_scene(scene, story) | _of_story(scene, story, has_losses=bool(losses))
    data |= story.beside
    data["lost"] = f"{unit_of(facts)} lost".strip() if "lost" in facts else None
    if losses:
        data["sources"] = np.setdiff1d(scene.spot_of[losses.sources], [-1])
    render(
        file,
        data,
        "choices.js",
        title=story.title,
        nodes=shown(items.network.node_count),
        edges=shown(items.network.edge_count),
        links=shown(items.count) if items.noun == "link" else None,
        key=losses and losses.key,
        caveats=" ".join(caveats(facts)),
        interval=_interval_of(found),
        noun=items.noun,
        kind=scene.kind,
        has_slider=story.largest is None,
        against="against" in story.beside,
        chart="spread" in story.beside,
        cases="top" in story.beside and cases_title(found),
        completeness="top" in story.beside and completeness(found),
        note=story.notes and story.notes[0],
    )


def render(file: Path, data: dict[str, Any], script: str, **fields: Any) -> None:
    """Fill the template with `fields`. `script` runs after page.js, and both read `data`."""
    import jinja2

    here = files(__package__)
    page = jinja2.Environment(autoescape=True).from_string(
        (here / "page.html.jinja").read_text("utf-8")
    )
    content = page.render(
        **fields,
        data=json.dumps(as_plain(data), separators=(",", ":")).replace("<", "\\u003c"),
        plotly=(files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8"),
        script="".join((here / name).read_text("utf-8") for name in ("page.js", script)),
    )
    write_whole(file, content)


@singledispatch
def _story(found: Any) -> _Story:
    removal = Removal.of(found)
    facts, ranked, noun = found.details, removal.ranked, removal.problem.items.noun
    before = _Step(ranked[:0], 0, figure_in(facts["before"], removal.problem))
    steps = [before, _Step(ranked, facts["cost"], figure_in(facts, removal.problem))]
    beside = _beside(removal, steps)
    return _Story(
        removal.problem,
        f"{len(ranked):,} critical {noun}{'s' * (len(ranked) != 1)}",
        what_counts(removal.problem),
        steps,
        opening=1,
        is_nested=len(steps) == 2,
        notes=("effect", found.effects),
        largest=(largest_in(facts["before"]), largest_in(facts)),
        beside=beside,
    )


def _beside(removal: Removal, steps: list[_Step]) -> dict[str, Any]:
    """The rows of alternatives and of cases. A set that is not yet among `steps` is added."""
    result, problem, items = removal.result, removal.problem, removal.problem.items

    def row(title: str, figure: float, deleted: Counts | None) -> dict[str, Any]:
        if deleted is None:
            return {"title": title, "figure": figure}
        same = (at for at in (1, 0) if set(steps[at].deleted) == set(deleted))
        if (step := next(same, len(steps))) == len(steps):
            solution = solution_of(items, deleted)
            is_its_own = isinstance(problem, CNP)  # the objective of CC-CNP is what is spent
            left = figure if is_its_own else figure_in(problem._measures(solution), problem)
            steps.append(_Step(deleted, problem.cost_of(solution), left))
        return {"title": title, "figure": figure, "step": step}

    beside: dict[str, Any] = {}
    for title, colour, figures, solutions in (rows := alternatives_of(result)):
        deleted = None if "draws" in figures else np.flatnonzero(solutions[0][items.first :])
        title = (
            _text(title)
            + ", mean" * (deleted is None)
            + ", not feasible" * (not figures["feasible"])
        )
        beside.setdefault("against", []).append(
            row(title, figures["objective"], deleted) | {"colour": colour}
        )
    if spread := distributions_of(problem, rows):
        beside["spread"] = spread._asdict()
    for case in cases_of(result)[:_MOST_STEPS]:
        deleted = items.labelled(case["removed"])
        names = ", ".join(_text(name_of(items, item)) for item in deleted[:_MOST_NAMED].tolist())
        title = (names or "nothing") + ", ..." * (len(deleted) > _MOST_NAMED)
        beside.setdefault("top", []).append(row(title, case["objective"], deleted))
    if counts := list(occurrences(result).items())[:_MOST_STEPS]:
        chosen = items.labelled([label for label, _ in counts]).tolist()
        beside["occurrences"] = [
            {"title": _text(name_of(items, item)), "figure": count}
            for item, (_, count) in zip(chosen, counts, strict=True)
        ]
    return beside


@_story.register
def _(found: Front) -> _Story:
    problem = cast(TradeOff, found.result.problem).widest
    steps = [_Step(problem.items.labelled(p.removed), p.budget, p.objective) for p in found.points]
    counts = what_counts(problem)
    opening = found.points.index(found.knee)
    return _Story(problem, "What each budget buys", counts, steps, opening, is_nested=False)


@_story.register
def _(found: RemovalOrder) -> _Story:
    problem, left = found.problem.sets, [found.intact, *found.curve]
    order = found.problem.arranged(found.solution)[: len(found.curve)] - problem.items.first
    spent = [0, *found.spent]
    broken = next((at for at, figure in enumerate(left) if figure <= _BROKEN_UP * left[0]), -1)
    # Most happens early in an order, so the steps are densest there.
    cuts = np.unique(
        [*np.linspace(0, 1, 4 * _MOST_STEPS) ** 2 * len(order), broken % len(left)]
    ).astype(int)
    cuts = np.unique(cuts).tolist()
    steps = [_Step(order[:cut], spent[cut], left[cut]) for cut in cuts]
    objective = problem.objective_names[0]
    is_largest = objective == "largest" and "sizes" in problem.capabilities
    counts = "largest component" if is_largest else what_counts(problem)
    opening = cuts.index(broken % len(left))
    return _Story(problem, "The order of removal", counts, steps, opening, True, ("left", left[1:]))


def _thinned(story: _Story, most: int) -> _Story:
    if story.beside:  # whose rows refer to the steps by number
        return story._replace(steps=story.steps[:most])
    kept = np.unique(
        [*np.linspace(0, len(story.steps) - 1, most).astype(int), story.opening]
    ).tolist()
    return story._replace(steps=[story.steps[at] for at in kept], opening=kept.index(story.opening))


def _of_scene(scene: Scene, story: _Story) -> dict[str, Any]:
    """Places are whole numbers, with both axes in one unit."""
    graph, places = story.problem.items.network, scene.places
    places = (
        places.real
        - np.nanmin(places.real)
        + 1j * scene.stretch * (places.imag - np.nanmin(places.imag))
    )
    scale = _RESOLUTION / (np.nanmax(np.abs(places)) or 1)
    x, y = (
        [None if v != v else round(v) for v in (a * scale).tolist()]
        for a in (places.real, places.imag)
    )
    names = graph.names or graph.labels
    return {
        "kind": scene.kind,
        "x": x,
        "y": y,
        "radii": (scene.radii * (1 if scene.kind == "map" else scale)).round(1),
        "edges": scene.edges.ravel(),
        "names": [_text(names[node]) for node in scene.node_of.tolist()],
        "counts": np.bincount(scene.spot_of[scene.spot_of >= 0]) if scene.kind == "discs" else None,
        "colours": {
            "deleted": DELETED,
            "alone": ALONE,
            "components": COLOURS,
            "lost": LOST,
            "source": SOURCE,
        },
    }


def _of_story(scene: Scene, story: _Story, *, has_losses: bool) -> dict[str, Any]:
    """`items` lists all that any step deletes, and a step has a count or a list of those."""
    problem, items = story.problem, story.problem.items
    value = problem.value[: items.network.node_count]
    listed = story.steps[-1].deleted
    if not story.is_nested:
        listed = np.unique(np.concatenate([step.deleted for step in story.steps]))
    notes = story.notes and story.notes[1]
    if notes and not story.is_nested:
        by_item = dict(zip(story.steps[story.opening].deleted.tolist(), notes, strict=True))
        notes = list(map(by_item.get, listed.tolist()))
    steps = []
    for deleted, spent, left in story.steps:
        step: dict[str, Any] = {"spent": spent, "left": left}
        step["deleted"] = len(deleted) if story.is_nested else np.searchsorted(listed, deleted)
        if scene.kind == "discs":  # whose few edges do not tell the components
            step["components"] = components_without(items, deleted, value)[scene.node_of]
        steps.append(step | (_of_losses(scene, problem, deleted) if has_losses else {}))
    links, bows = parallels(items, listed)
    return {
        "items": {
            "spots": scene.spots_of(items, listed).ravel(),
            "names": [_text(name_of(items, item)) for item in listed.tolist()],
            "links": links if bows.any() else None,
            "bows": bows.round(3) if bows.any() else None,
            "notes": notes,
        },
        "noun": items.noun,
        "hasCosts": "costs" in problem.variants,
        "measure": story.counts,
        "largest": story.largest,
        "steps": steps,
        "opening": story.opening,
    }


def _of_losses(scene: Scene, problem: DeletionProblem, deleted: Counts) -> dict[str, Any]:
    """The spots that are cut off, and the loss of each spot that has one."""
    solution, is_shown = solution_of(problem.items, deleted), scene.spot_of >= 0
    losses = losses_of(problem, solution)
    assert losses
    component = components(*problem.items.split(solution))
    lost = np.bincount(scene.spot_of[is_shown], losses.lost[is_shown], len(scene.places))
    return {
        "cutOff": np.flatnonzero(losses.shaded(component)[scene.node_of]),
        "losses": [
            [spot, float(f"{lost[spot]:.6g}")] for spot in np.flatnonzero(lost > 0).tolist()
        ],
    }


def _interval_of(found: Any) -> str | None:
    if isinstance(found, Result) and chance_in(found.problem) and found.estimated:
        return " to ".join(map(brief, found.interval))
    return None


def _text(label: Any) -> str:
    return shown(str(label).replace("\xa0", " "))
