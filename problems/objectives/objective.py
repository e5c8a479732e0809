"""The base class of objectives, which is all that an author needs to know."""

from abc import abstractmethod
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

from ...engine.arrays import Flags, Reals
from ...framework import CritnodeError
from ...framework.parts.part import Part
from ...framework.registry import Entry
from ..network import Network
from .shortcuts import Charge, Shortcuts


class Naming(NamedTuple):
    """How an objective shows to users and to other parts."""

    name: str  # in `objective_names`
    field: str  # of a result, and of its `before`
    title: str  # in a table or a picture
    variants: frozenset[str]  # by which a part may refuse it


class Objective(Part):
    """A measure of harm: what is minimised over the sets of deleted nodes, edges or links.

    Annotated attributes are its parameters, in YAML and on the command line. Write `value`. You
    may add `gains` or `state`, and each makes the search stronger. All three take `deleted`, a
    flag for each item of `self.network`.

    Attributes:
        item_kinds: What `gains` and `state` are written for, among "nodes", "edges" and "links".
            Where anything else is deleted, the search uses `value` alone.
        proxies: Functions of a component's size, whose best answers make good starts.
        never_rises: True if no deletion can raise the value. Deleting all that may go then gives
            a lower bound, and a search that reaches it ends with a proof.
        uses_threads: True if `value` and `gains` may run on several threads at once, and release
            the GIL so that this pays. A search against the clock then uses all its workers.
    """

    item_kinds: ClassVar[tuple[str, ...]] = ("nodes",)
    proxies: ClassVar[tuple[Any, ...]] = ("pairs", "largest", "components")
    never_rises: ClassVar[bool] = False
    uses_threads: ClassVar[bool] = False
    # Whether `value` comes from a sample, so that nothing is proven. `prepare` may set it.
    _is_estimate = False

    def prepare(self) -> None:
        """Optional: work that is done once for a problem, when `self.network` is there.

        Keep what it makes as attributes, and change none of them later, since threads share them.
        Raise `CritnodeError` to refuse the network.
        """

    @abstractmethod
    def value(self, deleted: Flags) -> float:
        """The number to minimise, from scratch. It must be finite, and the same at each call."""

    def gains(self, deleted: Flags) -> Any:
        """Optional: for each item, an estimate of how far deleting it would lower the value.

        Any array of `self.network.size` finite numbers, in any unit. Those of the items that are
        deleted already are not read.
        """
        return None

    def state(self, deleted: Flags) -> Any:
        """Optional: an object that follows `deleted` from flip to flip, and may keep that array.

        Its `delta(item)` gives the exact change of the value if a kept item were deleted, or a
        deleted one restored, and `flip(item)` does that. It runs compiled if it is a `NamedTuple`
        whose two methods are under `@njit`, or a `jitclass`.
        """
        return None

    def describe(self, deleted: Flags) -> dict[str, Any]:
        """Optional: further facts about an answer, which become attributes of the result."""
        return {}

    @property
    def network(self) -> Network:
        """The network of the problem that this objective serves."""
        if "_network" not in vars(self):
            raise CritnodeError(f"{self.entry} has no network yet; use it from `prepare` on")
        network: Network = vars(self)["_network"]
        return network

    @property
    def entry(self) -> Entry:
        """Messages call it an objective, whether or not it is registered."""
        entry = super().entry
        return entry if entry.kind == "objective" else replace(entry, kind="objective")

    def _spared(self, network: Network) -> Flags | None:
        """Items that must stay whatever `protect` says, such as the zones of a road network."""
        return None

    def _own_search(self) -> tuple[Any, str] | None:
        """Once prepared: a strategy that `auto` is to use for CNP, and a clause that says why."""
        return None

    def _on_other_samples(self) -> "Objective | None":
        """Once prepared: a copy for a search to overfit, if the value is a mean over samples."""
        return None

    def _lost(self, deleted: Flags) -> Reals | None:
        """What each node has lost, for files and maps that show who is cut off."""
        return None

    def _effects(self, deleted: Flags) -> Any:
        """For each deleted item in order, the rise if it alone came back; None to score each."""
        return None

    def _shortcuts(self, charge: Charge) -> Shortcuts:
        """Once prepared: what spares a listing from scoring each set, or from asking `state`."""
        return Shortcuts(charge)

    def _sources(self) -> Flags | None:
        """The nodes that a map marks as sources or sinks."""
        return None

    @property
    def _naming(self) -> Naming:
        name = self.entry.name
        return Naming(name, "objective", f"objective ({name})", frozenset({"objective", "measure"}))
