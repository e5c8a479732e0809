"""What a kind of part is. Each is declared beside its base class."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

_Returned = Literal["solution", "index", "index or None", "bool", "number", "weights", "None"]


@dataclass(frozen=True)
class Kind:
    """`inputs` come before `problem, rng` in an operator's signature; other parts have None."""

    name: str
    inputs: tuple[str, ...] | None = None
    returns: _Returned = "solution"
    stand_ins: tuple[str, ...] = ()  # other kinds that fit a slot of this one
    takes: tuple[str, ...] = ()  # the arguments of a function that is no operator
    options: Callable[..., Any] | None = None  # its parameters are every function's too
    base: type = object  # of what is built
    wrapper: Callable[..., Any] | None = None  # makes a part of a function's entry and arguments
    # A configuration omits such a slot at its default, so that stored runs keep their identity.
    is_implied: bool = False

    @property
    def accepted(self) -> tuple[str, ...]:
        return (self.name, *self.stand_ins)

    @property
    def is_called(self) -> bool:
        """Whether a slot of this kind is called with a run."""
        return self.inputs is not None or self.name == "strategy"

    @property
    def passed(self) -> tuple[str, ...]:
        """What a function of this kind is handed, before its own parameters."""
        return self.takes if self.inputs is None else (*self.inputs, "problem", "rng")

    @property
    def signature(self) -> str:
        return f"({', '.join(self.passed)}) -> {self.returns}"


KINDS: dict[str, Kind] = {}


def declare(*kinds: Kind) -> None:
    """Let parts of these kinds be registered."""
    KINDS.update((kind.name, kind) for kind in kinds)
