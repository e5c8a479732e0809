"""What each part of a strategy is worth: the loss when the strategy runs without it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...writing.tables import Mark, Table
from .canvas import COLOURS, panels, shortened
from .comparison import Comparison
from .headline import listed
from .marks import crash_sentence, marks_of, overrun_sentence
from .statistics import (
    LEVEL,
    TOO_LITTLE,
    holm,
    is_ahead,
    least_p,
    mann_whitney,
    margin_of_sum,
    relative_leads,
    wilcoxon,
)

Variants = Mapping[str, Mapping[str, str]]  # by strategy and variant: the part that is left out

_MOST_DRAWN = 40
_INK = {"helps": COLOURS[0], "hurts": COLOURS[1]}


@dataclass(frozen=True)
class Worth:
    """The `loss` without a `part`, as a share, with the `margin` of its interval.

    `instances` are those on which both ran and neither crashed. With one, the test is over seeds.
    """

    strategy: str
    part: str
    instances: Sequence[str]
    marks: Sequence[Mark]
    loss: float | None = None
    margin: float | None = None
    p: float | None = None
    least_p: float = 1  # that so many instances or seeds can give
    helps: bool = False  # the side that the test leans to
    adjusted: float | None = None
    verdict: str = "crashed"

    @property
    def over(self) -> str | None:
        return ("seeds" if len(self.instances) == 1 else "instances") if self.instances else None


def worths(comparison: Comparison, variants: Variants) -> tuple[list[Worth], list[Worth]]:
    """Of each part over all its instances, and on each alone. Either list is a family of tests."""
    overall, each = [], []
    for strategy, parts in variants.items():
        for variant, part in parts.items():
            pair = strategy, variant
            if shared := [i for i, runs in comparison.runs.items() if runs.keys() >= set(pair)]:
                overall.append(_worth(comparison, pair, part, shared))
                each += [
                    replace(_worth(comparison, pair, part, [one]), instances=[one])
                    for one in shared
                ]
    return _judged(overall), _judged(each)


def _worth(comparison: Comparison, pair: tuple[str, str], part: str, shared: list[str]) -> Worth:
    marks = {mark for name in pair for one in shared for mark in marks_of(comparison, name, one)}
    sound = [one for one in shared if not any(comparison.crashes(name, one) for name in pair)]
    worth = Worth(pair[0], part, sound, sorted(marks))
    if not sound:
        return worth
    means = [np.array([comparison.standing(one, name) for one in sound]) for name in pair]
    losses = relative_leads(*means)
    worth = replace(worth, loss=float(losses.mean()))
    if len(sound) > 1:
        margin, least = margin_of_sum(losses), 2 * 0.5 ** len(sound)
        return replace(
            worth, margin=margin, p=wilcoxon(losses), least_p=least, helps=is_ahead(losses)
        )
    whole, without = (np.array(comparison.values[sound[0]][name]) for name in pair)
    p, chance = mann_whitney(whole, without)
    if min(len(whole), len(without)) > 1 and np.isfinite(means).all():
        scale = float(np.abs(means).max()) or 1
        worth = replace(worth, margin=margin_of_sum(whole, without) / scale)
    return replace(worth, p=p, least_p=least_p(len(whole), len(without)), helps=chance > 0.5)


def _judged(found: list[Worth]) -> list[Worth]:
    tested = {at: worth.p for at, worth in enumerate(found) if worth.p is not None}
    judged = list(found)
    for at, adjusted in zip(tested, holm(list(tested.values())), strict=True):
        if adjusted < LEVEL:
            verdict = "helps" if found[at].helps else "hurts"
        else:
            verdict = TOO_LITTLE if found[at].least_p * len(tested) >= LEVEL else "no effect shown"
        judged[at] = replace(found[at], adjusted=adjusted, verdict=verdict)
    return judged


def ablation_tables(overall: Sequence[Worth], each: Sequence[Worth]) -> list[Table]:
    """`ablation`, and `ablation-instances` if the study has more to show than that."""
    note = (
        f"The loss without a part, with its {1 - LEVEL:.0%} interval. A test over seeds holds for "
        "its one instance alone."
    )
    where = [[len(worth.instances), worth.over] for worth in overall]
    tables = [_table("ablation", overall, ["instances", "over"], where, note)]
    if len(each) > len(overall):
        where = [list(worth.instances) for worth in each]
        tables.append(_table("ablation-instances", each, ["instance"], where, note))
    return tables


def _table(
    name: str, found: Sequence[Worth], titles: list[str], where: list[list[Any]], note: str
) -> Table:
    rows = [
        [one.strategy, one.part, *cells, *_percentages(one), one.p, one.adjusted, one.verdict]
        for one, cells in zip(found, where, strict=True)
    ]
    header = ["strategy", "without", *titles, "loss (%)", "from (%)", "to (%)", "p", "p (Holm)"]
    marks = {(row, 1): worth.marks for row, worth in enumerate(found) if worth.marks}
    return Table(name, [*header, "the part"], rows, note=note, marks=marks)


def _percentages(worth: Worth) -> list[float | None]:
    """The loss, and the ends of its interval."""
    if worth.loss is None or worth.margin is None:
        return [None if worth.loss is None else 100 * worth.loss, None, None]
    return [100 * (worth.loss + side * worth.margin) for side in (0, -1, 1)]


def ablation_sentences(overall: Sequence[Worth], variants: Comparison) -> list[str]:
    """For the headline: a sentence for each strategy, and the `variants`' crashes and overruns."""
    sentences = []
    for strategy in dict.fromkeys(worth.strategy for worth in overall):
        own = [worth for worth in overall if worth.strategy == strategy]
        claims = [
            f"significantly {claim} without {'any one of ' * (len(parts) > 1)}{listed(parts)}"
            for verdict, claim in (("helps", "worse"), ("hurts", "better"))
            if (parts := [_with_reach(worth) for worth in own if worth.verdict == verdict])
        ]
        if claims:
            sentences.append(f"{strategy} is {'; it is '.join(claims)}.")
        elif any(worth.verdict == "no effect shown" for worth in own):
            sentences.append(f"Leaving out a part of {strategy} shows no significant effect.")
        else:
            sentences.append(
                f"There is {TOO_LITTLE} to say what the parts of {strategy} are worth."
            )
    return [*sentences, *filter(None, [crash_sentence(variants), overrun_sentence(variants)])]


def _with_reach(worth: Worth) -> str:
    return worth.part + " (over the seeds of one instance)" * (worth.over == "seeds")


def draw_ablation(overall: Sequence[Worth], stem: Path) -> None:
    """A dot and an interval for each part, the greatest loss on top; filled if significant."""
    drawn = sorted(overall, key=lambda one: np.inf if one.loss is None else -one.loss)[:_MOST_DRAWN]
    is_one_strategy = len({worth.strategy for worth in drawn}) == 1
    with panels(stem, 1, inches=0.9 + 0.24 * len(drawn)) as (axes,):
        labels = []
        for row, worth in enumerate(drawn):
            label = worth.part if is_one_strategy else f"{worth.strategy}: {worth.part}"
            remarks = ["over seeds"] * (worth.over == "seeds") + [m.word for m in worth.marks]
            labels.append(shortened(label, 36) + f" ({', '.join(remarks)})" * bool(remarks))
            if worth.loss is not None:
                ink = _INK.get(worth.verdict, "0.45")
                axes.errorbar(
                    100 * worth.loss, row, xerr=100 * (worth.margin or 0), marker="o", color=ink,
                    markerfacecolor=ink if worth.verdict in _INK else "white", capsize=2,
                )  # fmt: skip
        axes.axvline(0, color="0.6", linewidth=0.6, zorder=0)
        axes.set_yticks(range(len(drawn)), labels)
        axes.set(ylim=(len(drawn) - 0.5, -0.5), xlabel="loss without the part (%)")
        axes.figure.subplots_adjust(left=0.06 + 0.0068 * max(map(len, labels)))
