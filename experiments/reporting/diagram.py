"""Demšar's critical-difference diagram."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from .canvas import COLOURS, panels, shortened
from .marks import OVERRAN
from .ranking import Ranking
from .statistics import critical_difference

MOST_RANKED = 20


def cliques(ranks: list[float], width: float) -> list[tuple[int, int]]:
    """The first and last of each longest run of rising ranks that lie within `width`."""
    lasts = [max(at for at, rank in enumerate(ranks) if rank - first <= width) for first in ranks]
    return [(at, last) for at, last in enumerate(lasts) if last > max(at, *lasts[:at], 0)]


def draw_ranks(ranking: Ranking, overran: Collection[str], stem: Path) -> None:
    """The strategies in `overran` get the tables' dagger."""
    count, rows = len(ranking.tested_ranks), list(ranking.tested_ranks.items())[:MOST_RANKED]
    ranks, width = [row[1] for row in rows], critical_difference(count, ranking.tested_instances)
    bars, half = cliques(ranks, width), (len(rows) + 1) // 2
    top = 0.5 * len(bars) + 1
    with panels(stem, 1, inches=1.2 + 0.22 * (top + half)) as (axes,):
        axes.set_position((0.27, 0.02, 0.46, 0.96))
        axes.set_axis_off()
        axes.set(xlim=(1, count), ylim=(top + half, -3))
        style: dict[str, Any] = {"color": "black", "linewidth": 0.8, "clip_on": False}
        axes.plot([1, count], [0, 0], **style)
        for tick in range(1, count + 1, -(-count // 12)):
            axes.plot([tick, tick], [0, -0.25], **style)
            axes.text(tick, -0.4, str(tick), ha="center", va="bottom")
        axes.text(1 - 0.03 * (count - 1), -0.4, "mean rank", ha="right", va="bottom")
        axes.plot([1, 1 + min(width, count - 1)], [-1.8, -1.8], marker="|", **style)
        axes.text(1, -2.1, f"critical difference {width:.2f}", va="bottom")
        for at, (name, rank) in enumerate(rows):
            is_left = at < half
            depth, side = top + (at if is_left else len(rows) - 1 - at), 1 if is_left else count
            axes.plot([rank, rank, side], [0, depth, depth], color="0.45", lw=0.8)
            text = f"{shortened(name, 30)}{OVERRAN.symbol * (name in overran)} ({rank:.2f})"
            margin, align = (
                (-0.015 if is_left else 0.015) * (count - 1),
                "right" if is_left else "left",
            )
            axes.text(side + margin, depth, text, ha=align, va="center")
        for at, (first, last) in enumerate(bars):
            ends, depth = [ranks[first], ranks[last]], 0.5 * at + 0.5
            axes.plot(
                ends, [depth] * 2, color=COLOURS[1], lw=3.5, solid_capstyle="round", clip_on=False
            )
