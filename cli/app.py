"""The `critnode` command."""

import atexit
import gc
import logging
import os
import signal
import sys

import typer

from .defend import defend
from .dismantle import dismantle
from .info import info
from .listing import list_parts
from .model import model
from .objective_flags import WithObjectiveFlags
from .pareto import pareto
from .reading import telling_what_is_read
from .score import score
from .solve import solve
from .streams import harden_streams
from .study import report, rerun, run, schema, tune

app = typer.Typer(
    help="Find the nodes whose removal breaks a network apart.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
_OF_A_GRAPH = solve, score, info, pareto, dismantle, defend, model
for command in (*_OF_A_GRAPH, run, rerun, tune, report, schema):
    takes_objective = command in (solve, score, pareto, dismantle, defend, model)
    app.command(cls=WithObjectiveFlags if takes_objective else None)(command)
app.command("list")(list_parts)


@app.callback()
def _around_every_command(context: typer.Context) -> None:
    context.with_resource(telling_what_is_read())


def main() -> None:
    """Run a command. A user's mistake exits 2 with its cause; CRITNODE_DEBUG shows a traceback."""
    # Most objects are those of imported libraries. Collecting among them slows start and exit.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    harden_streams()
    if signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:  # it is how a cluster ends a job
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    logging.basicConfig(format="%(name)s: %(message)s")
    if "MPLBACKEND" in os.environ:  # a notebook hands down its own, which may not be installed here
        os.environ["MPLBACKEND"] = "agg"
    try:
        app(prog_name="critnode")
    except (ValueError, OSError) as error:
        from ..framework import CritnodeError

        if os.environ.get("CRITNODE_DEBUG") or not isinstance(error, CritnodeError | OSError):
            raise
        print(f"critnode: error: {error}", file=sys.stderr)
        sys.exit(2)
