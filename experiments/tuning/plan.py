"""A tuning's file, checked in full: its spaces, its defaults, and what is held out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from numpy.random import Generator, default_rng

from ...framework import CritnodeError, Stop, under, unknown
from ...framework.registry import entry_meant
from ...framework.registry.parameters import REQUIRED
from ..instances import Instance
from ..jobs import objects_in
from ..spaces import Between, Choice, Fixed, Group, Space, Variant
from ..study import Planner
from ..sweeps import SpaceReader

_TEST_SHARE = 0.2  # of the budget
_LEAST_TO_SPLIT, _LEAST_PAIRS, _LEAST_RACED = 4, 3, 6  # instances; in the test; runs before it


@dataclass(frozen=True)
class Plan:
    runs: int
    test_runs: int
    spaces: dict[str, Space]
    defaults: dict[str, Variant]
    baseline: dict[str, Variant]  # one or none
    instances: list[tuple[Instance, Stop]]
    held_out: list[int]
    seeds: Sequence[int]  # of the test
    rng: Generator
    settings: dict[str, Any]

    @property
    def training(self) -> list[int]:
        return [at for at in range(len(self.instances)) if at not in self.held_out]

    @property
    def held_out_groups(self) -> list[list[str]]:
        """The labels of the held-out instances, grouped into independent draws.

        Problems on one graph are one draw. If the races saw these graphs too, the test is of other
        problems on known graphs, and each is a draw.
        """
        homes = [_home(instance) for instance, _ in self.instances]
        is_by_graph = {homes[at] for at in self.training}.isdisjoint(
            homes[at] for at in self.held_out
        )
        groups: dict[str, list[str]] = {}
        for at in self.held_out:
            label = self.instances[at][0].label
            groups.setdefault(homes[at] if is_by_graph else label, []).append(label)
        return list(groups.values())


def read_plan(planner: Planner) -> Plan:
    if (section := planner.file.tune) is None:
        raise CritnodeError("needs the key 'tune', with a budget as in {runs: 600}")
    settings = planner.settings(planner.file.strategies)
    spaces, baseline = _spaces(planner, settings["baseline"])
    instances, rng = list(planner.instances(1)), default_rng(section.seed)

    def fitting(label: str, variant: Variant) -> Variant:
        with under("strategies", label):
            for instance, stop in instances:
                planner.series(instance, stop, label, label, variant, ())
        return variant

    defaults, baseline = {}, {label: fitting(label, one) for label, one in baseline.items()}
    for label, space in spaces.items():
        try:
            defaults[label] = fitting(label, Variant(defaults_of(space)))
        except CritnodeError:  # a default may clash with a value that the file fixes
            defaults[label] = fitting(label, Variant(defaults_of(space, None)))
    with under("tune", "held_out"):
        held = held_out([instance for instance, _ in instances], section.held_out, rng)
    tested, sides = len(held or instances), 2 + len(baseline)
    least = -(-_LEAST_PAIRS // tested)
    seeds: Sequence[int] = range(
        1, max(int(_TEST_SHARE * section.runs) // (tested * sides), least) + 1
    )
    if "seeds" in planner.file.model_fields_set and planner.repeats >= least:
        seeds = planner.seeds
    if (needed := len(seeds) * tested * sides) + _LEAST_RACED > section.runs:
        reason = f"should be at least {needed + _LEAST_RACED:,}, as the final test takes {needed:,}"
        raise CritnodeError(reason, ("tune", "runs"))
    return Plan(
        section.runs, needed, spaces, defaults, baseline, instances, held, seeds, rng, settings
    )


def _spaces(planner: Planner, baseline: str | None) -> tuple[dict[str, Space], dict[str, Variant]]:
    reader, spaces = SpaceReader(has_ranges=True), {}
    for label, spec in planner.file.strategies.items():
        with under("strategies", label):
            spaces[label] = reader.part("strategy", spec)
            if label == baseline and spaces[label].count > 1:
                raise CritnodeError("the baseline cannot have a range or a choice")
    fixed = {baseline: spaces.pop(baseline).variants()[0]} if baseline else {}
    if sum(space.count for space in spaces.values()) < 2:
        reason = "has nothing to tune; give a list, or a range such as {between: [10, 200]}"
        raise CritnodeError(reason, ("strategies",))
    planner.sources.checksums(reader.entries, objects_in(planner.file.strategies))  # for workers
    return spaces, fixed


def held_out(instances: Sequence[Instance], wanted: float | list[str], rng: Generator) -> list[int]:
    """Their places. The problems on one graph stay together, where there are graphs enough."""
    labels = [instance.label for instance in instances]
    if isinstance(wanted, list):
        for label in (label for label in wanted if label not in labels):
            raise CritnodeError(unknown("instance", label, labels))
        if set(labels) <= set(wanted):
            raise CritnodeError("leaves no instance to tune on")
        return [at for at, label in enumerate(labels) if label in wanted]
    if not wanted or len(instances) < _LEAST_TO_SPLIT:
        return []
    homes = list(map(_home, instances))
    homes = homes if len(set(homes)) > 2 else labels
    groups = list(dict.fromkeys(homes))
    count = min(max(round(wanted * len(groups)), 1), len(groups) - 1)
    chosen = {groups[at] for at in rng.permutation(len(groups))[:count]}
    return [at for at, home in enumerate(homes) if home in chosen]


def _home(instance: Instance) -> str:
    return instance.case.graph.checksum if instance.case.graph else instance.label


def defaults_of(space: Space, kind: str | None = "strategy") -> Any:
    """What is tuned is left out; where it is needed, it is a range's middle or the first choice.

    Without a `kind`, nothing is left out.
    """
    if isinstance(space, Fixed):
        return space.value
    if isinstance(space, Between):
        return space.middle
    if isinstance(space, Choice):
        return defaults_of(space.options[0], kind)
    assert isinstance(space, Group)
    if space.is_list:
        return [defaults_of(inner, kind) for inner in space.spaces.values()]
    parameters = entry_meant(kind, defaults_of(space.spaces["name"])).parameters if kind else {}
    kept = {}
    for key, inner in space.spaces.items():
        parameter = parameters.get(key)
        if (
            not parameter
            or parameter.default is REQUIRED
            or not isinstance(inner, Between | Choice)
        ):
            kept[key] = defaults_of(
                inner, parameter.slot.kind if parameter and parameter.slot else None
            )
    return kept
