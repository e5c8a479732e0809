"""Names for configured strategies."""

import inspect
import sys
from typing import Annotated, Any

from ..errors import CritnodeError
from ..registry import ours_first, register
from ..registry.parameters import Slot, is_ours
from .part import resolve


def register_hybrid(name: str, strategy: Any, description: str = "") -> None:
    """Make a configured strategy usable by `name`, wherever a strategy is taken.

    `strategy` is a mapping such as `{"name": "ga", "improve": "anneal"}`. The hybrid keeps all of
    that strategy's parameters, with these values as their defaults. `description` is what `critnode
    list` shows.
    """
    module = sys._getframe(1).f_globals.get("__name__", "__main__")
    if not isinstance(name, str):
        raise CritnodeError(f"a hybrid's name should be text, but is {name!r:.60}")
    with ours_first(is_ours(module)):
        base, arguments = resolve("strategy", strategy)
    if base.kind != "strategy" or not inspect.isclass(base.factory):
        raise CritnodeError(f"a hybrid is built on a strategy, and {base} is none")
    chosen = {key: value for key, value in arguments.items() if not isinstance(value, Slot)}

    def initialise(self: Any, **given: Any) -> None:
        vars(base)["factory"].__init__(self, **chosen | given)

    parameters = [
        inspect.Parameter(
            key,
            inspect.Parameter.KEYWORD_ONLY,
            default=arguments[key],
            annotation=Annotated[Any, known.slot] if known.slot else known.annotation,
        )
        for key, known in base.parameters.items()
    ]
    members = {
        "__init__": initialise,
        "__signature__": inspect.Signature(parameters),
        "__module__": module,
        "__doc__": f"{description}\n\nIt is `{base.name}` with other defaults.".strip(),
    }
    limits: dict[str, Any] = {
        key: getattr(base, key) for key in ("problems", "encoding", "refuses", "needs")
    }
    register("strategy", name, **limits)(type(name, (base.factory,), members))
