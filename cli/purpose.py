"""The question that a file's owner probably has, where the command asked about pairs."""

import shlex
from typing import TYPE_CHECKING, Any

from .objective_flags import arguments_without
from .output import note

if TYPE_CHECKING:
    from ..graphs import Graph

# These were chosen for pairs, or name files that hold the answer for pairs.
_NOT_CARRIED_OVER = ("--objective", "--strategy", "--target", "--values", "--save", "--plot")
_OF_THE_ITEMS = ("delete", "protect", "costs", "start")  # which would not fit other items


def suggest_objective(context: Any, graph: "Graph | None", given: dict[str, Any]) -> None:
    """`given` holds the command's options."""
    purpose = graph and graph.purpose
    asks_another = any(given.get(name) for name in ("hops", "max_size", "problem"))
    if not purpose or asks_another or given.get("objective", "pairs") != "pairs":
        return
    if purpose.objective == "supply":
        if purpose.sources is None or not len(purpose.sources):
            return
        harm = "the demand that is cut off from its sources"
        more = [] if any(map(given.get, _OF_THE_ITEMS)) else ["--delete", "links"]
    elif purpose.trips is None:
        return
    else:
        harm, more = "the trips that are lost", []
    words = arguments_without(context, _NOT_CARRIED_OVER)
    at = words.index("--") if "--" in words else len(words)
    words[at:at] = ["--objective", purpose.objective, *more]
    command = shlex.join(["critnode", context.info_name, *words])
    note(f"this counted connected pairs; you probably want {harm}: {command}")
