"""A story and a scene become the data of a page, and the page one file."""

import json
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from ...engine.arrays import Counts
from ...framework import Result
from ...framework.output.plain_data import as_plain
from ...problems import CNP, DeletionProblem
from ...writing.files import write_whole
from ...writing.tables import shown
from ..alternatives import cases_title, chance_in, completeness
from ..losses import Losses, caveats, losses_of, unit_of
from ..questions import question_of, spent_title, verb_of
from ..removal import components, components_without, name_of, solution_of
from ..scene import Scene, parallels, scene_of
from ..style import ALONE, COLOURS, DELETED, LOST, SOURCE, brief, by_value, what_counts
from .story import MOST_STEPS, Story, as_text, story_of

MOST_NUMBERS = 2_000_000  # in the lists of all steps together
_MOST_STEPS_OF_DISCS, _MOST_STEPS_OF_LOSSES = 30, 60  # each takes a search of the whole network
_FEW_EDGES = 1000  # with no more, the losses of a step take milliseconds
_RESOLUTION = 10**6
_SCRIPTS = (
    "page.js", "components.js", "traces.js", "network.js", "legend.js", "panel.js", "curve.js",
)  # fmt: skip


def write_page(found: Any, file: Path, name: str | None) -> None:
    story = story_of(found)
    items, problem = story.problem.items, story.problem
    value = problem.value[: items.network.node_count]
    scene = scene_of(items, story.steps[story.opening].deleted, value)
    longest = max(len(step.deleted) for step in story.steps)
    most = max(MOST_STEPS, MOST_NUMBERS // (2 * longest + 1))
    most = _MOST_STEPS_OF_DISCS if scene.kind == "discs" else most
    nothing, bound = np.zeros(problem.size, np.bool_), getattr(problem, "_bound", None)
    facts = bound.facts(nothing) if bound else {}
    if losses := losses_of(problem, nothing, facts):
        affordable = MOST_STEPS if items.network.edge_count <= _FEW_EDGES else _MOST_STEPS_OF_LOSSES
        most = min(most, affordable, max(MOST_NUMBERS // len(scene.places), 2))
        scene = scene.for_shades()
    story = story.thinned(most).ranked()
    data = data_of(scene, story, losses, facts)
    for shown_step, step in zip(data["steps"], story.steps, strict=True):
        if scene.kind == "discs":  # whose few edges do not tell the components
            shown_step["components"] = components_without(items, step.deleted, value)[scene.node_of]
        if losses:
            shown_step |= shades_of(scene, problem, step.deleted)
    sentences = caveats(facts)
    if isinstance(found, Result) and chance_in(found.problem) and found.estimated:
        sentences.append(
            "The answer's 95% interval is {} to {}.".format(*map(brief, found.interval))
        )
    cases = (cases_title(found), completeness(found)) if "top" in data else None
    heading = heading_of(found, problem, story.title, name)
    render(file, data, "choices.js", **heading, caveats=sentences, cases=cases)


def heading_of(
    found: Any, problem: DeletionProblem, title: str, name: str | None
) -> dict[str, str]:
    """Which network, which question, and the kind of answer."""
    items = problem.items
    lines = (items.count, "link") if items.noun == "link" else (items.network.edge_count, "edge")
    counts = (items.network.node_count, "node"), lines
    return {
        "title": f"{shown(name)}: {title[0].lower()}{title[1:]}" if name else title,
        "question": question_of(found),
        "size": ", ".join(f"{count:,} {noun}{'s' * (count != 1)}" for count, noun in counts),
    }


def render(file: Path, data: dict[str, Any], script: str, **fields: Any) -> None:
    """Fill the template with `fields`. `script` runs after those of every page; all read `data`."""
    import jinja2

    here = files(__package__)
    page = jinja2.Environment(autoescape=True).from_string(
        (here / "page.html.jinja").read_text("utf-8")
    )
    content = page.render(
        **fields,
        data=data,
        json=json.dumps(as_plain(data), separators=(",", ":")).replace("<", "\\u003c"),
        style=(here / "page.css").read_text("utf-8"),
        plotly=(files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8"),
        script="\n".join((here / name).read_text("utf-8") for name in (*_SCRIPTS, script)),
    )
    write_whole(file, content)


def data_of(
    scene: Scene, story: Story, losses: Losses | None, facts: dict[str, Any]
) -> dict[str, Any]:
    """What the scripts read. `losses` and `facts` are those of any one step."""
    problem = story.problem
    data = _of_scene(scene, story) | dict(story.more) | _of_steps(scene, story)
    data |= {
        "noun": problem.items.noun,
        "verb": verb_of(problem),
        "hasCosts": "costs" in problem.variants,
        "hasValues": bool(by_value(problem)),
        "measure": what_counts(problem),
        "objective": what_counts(problem) if isinstance(problem, CNP) else spent_title(problem),
        "lost": f"{unit} lost" if (unit := unit_of(facts)) else f"lost{by_value(problem)}",
        "hasLoss": "lost" in facts,
    }
    if losses:
        data["sources"] = np.setdiff1d(scene.spot_of[losses.sources], [-1])
        data["role"] = losses.role
    return data


def shades_of(scene: Scene, problem: DeletionProblem, deleted: Counts) -> dict[str, Any]:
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


def _of_scene(scene: Scene, story: Story) -> dict[str, Any]:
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
        "names": [as_text(names[node]) for node in scene.node_of.tolist()],
        "counts": np.bincount(scene.spot_of[scene.spot_of >= 0]) if scene.kind == "discs" else None,
        "colours": {
            "deleted": DELETED,
            "alone": ALONE,
            "components": COLOURS,
            "lost": LOST,
            "source": SOURCE,
        },
    }


def _of_steps(scene: Scene, story: Story) -> dict[str, Any]:
    """`items` lists all that any step deletes, and a step has a count or a list of those."""
    items, listed = story.problem.items, story.steps[-1].deleted
    if not story.is_order:
        listed = np.unique(np.concatenate([step.deleted for step in story.steps]))
    steps = [
        {
            "deleted": len(deleted) if story.is_order else np.searchsorted(listed, deleted),
            "spent": spent,
            "left": left,
            "effects": effects and [e if e % 1 == 0 else float(f"{e:.7g}") for e in effects],
        }
        for deleted, spent, left, effects in story.steps
    ]
    links, bows = parallels(items, listed)
    return {
        "items": {
            "spots": scene.spots_of(items, listed).ravel(),
            "names": [as_text(name_of(items, item)) for item in listed.tolist()],
            "numbers": listed if "occurrences" in story.more else None,
            "links": links if bows.any() else None,
            "bows": bows.round(3) if bows.any() else None,
        },
        "steps": steps,
        "opening": story.opening,
    }
