"""The tables, figures and sentences of a study's page."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...writing.tables import Table
from ..records import Record
from . import ablation, diagram, figures, fronts, profiles, summary, trends
from .canvas import MOST_CURVES, picture
from .comparison import Comparison
from .duels import duels
from .headline import headline
from .indicators import MOST_EXACT, REFERENCE
from .published import published_tables
from .ranking import Ranking, rank
from .targets import targets_table

_MOST_INSTANCES_DRAWN, _MOST_SWEEPS_DRAWN, _MOST_LOGS_DRAWN = 48, 6, 3


def study_page(
    whole: Comparison, settings: Mapping[str, Any], folder: Path
) -> tuple[list[Table], dict[str, Any]]:
    """The tables, and what else the template needs. The figures are written into `folder`."""
    variants = settings.get("ablation") or {}
    ablated = {label for labels in variants.values() for label in labels}
    # While a study runs, the variants may be all that has ended.
    main = whole.among(set(whole.strategies) - ablated or ablated) if ablated else whole
    names = settings.get("objectives") or {}
    ranking, ratios = rank(main), profiles.profiles(main)
    seeds, wins = duels(main, ranking.order)
    overall, each = ablation.worths(whole, variants)
    tables = [
        *(summary.means_table(main), summary.summary_table(whole), summary.operators_table(whole)),
        *(ranking.ranks, ranking.pairs, seeds, wins),
        *(targets_table(main), profiles.profiles_table(main, ratios)),
        *published_tables(main, settings.get("published") or {}),
        *fronts.front_tables(main, whole, names),
        *ablation.ablation_tables(overall, each),
    ]
    sentences = headline(main, ranking, seeds)
    if overall:
        if len(main.strategies) == 1:  # that nothing is compared would be untrue
            del sentences[0]
        sentences += ablation.ablation_sentences(overall, whole.among(ablated))
        ablation.draw_ablation(overall, folder / "ablation")
    best = list(dict.fromkeys([*filter(None, [main.baseline]), *ranking.order]))[:MOST_CURVES]
    drawn = [name for name in main.strategies if name in best]
    if ratios:
        profiles.draw_profiles(main, ratios, drawn, folder / "profiles")
    content = {
        "main": main,
        "headline": sentences,
        "verdict": ranking.verdict,
        "drawn": drawn,
        "ablation": overall and picture(folder / "ablation"),
        "profiles": ratios and picture(folder / "profiles"),
        "reference": REFERENCE,
        "most_exact": MOST_EXACT,
    }
    content |= _of_the_study(main, ranking, drawn, folder) | _setups(whole.records)
    return tables, content | _of_instances(main, drawn, names, folder)


def _of_the_study(
    comparison: Comparison, ranking: Ranking, drawn: list[str], folder: Path
) -> dict[str, Any]:
    found: dict[str, Any] = {"ranks": None, "overall": None, "sweeps": []}
    if figures.draw_overall(comparison, drawn, stem := folder / "time-to-target"):
        found["overall"] = picture(stem)
    if len(ranking.tested_ranks) > 1 and ranking.tested_instances > 1:
        overran = [name for name in ranking.order if comparison.overruns(name)]
        diagram.draw_ranks(ranking, overran, stem := folder / "ranks")
        found["ranks"] = picture(stem)
    for number, name in enumerate(trends.swept_numbers(comparison)[:_MOST_SWEEPS_DRAWN], 1):
        trends.draw_sweep(comparison, name, stem := folder / f"sweep-{number}")
        found["sweeps"].append(picture(stem, name))
    return found


def _of_instances(
    comparison: Comparison, drawn: list[str], names: fronts.Names, folder: Path
) -> dict[str, Any]:
    found: dict[str, Any] = {"pictures": [], "fronts": [], "logs": [], "weights": []}
    instances = [name for name in comparison.runs if comparison.measures(comparison.on(name))]
    for number, instance in enumerate(instances[:_MOST_INSTANCES_DRAWN], 1):
        stem = folder / f"instance-{number}"
        if instance in comparison.indicators:
            fronts.draw_fronts(comparison, instance, drawn, names, stem)
            found["fronts"].append(picture(stem, instance))
        else:
            figures.draw_instance(comparison, instance, drawn, stem)
            found["pictures"].append(picture(stem, instance))
        if number <= _MOST_LOGS_DRAWN:
            logs = trends.read_logs(comparison, instance, drawn)
            if trends.draw_logs(logs, stem := folder / f"log-{number}"):
                found["logs"].append(picture(stem, instance))
            if trends.draw_weights(logs, stem := folder / f"weights-{number}"):
                found["weights"].append(picture(stem, instance))
    return found


def _setups(records: Sequence[Record]) -> dict[str, Table]:
    """What was run. A strategy's defaults can differ from problem to problem."""
    series = {(record.strategy, record.instance): record.configuration for record in records}
    strategies = {(name, _flow(used["strategy"])): None for (name, _), used in series.items()}
    instances = [
        [name, _flow(run.configuration["problem"]), _flow(_limits(run)), run.graph_checksum]
        for name, run in {record.instance: record for record in records}.items()
    ]
    return {
        "strategies": Table("", ["strategy", "configuration"], list(strategies)),
        "instances": Table("", ["instance", "problem", "limits", "graph's checksum"], instances),
    }


def _limits(run: Record) -> dict[str, Any]:
    rules = {rule: value for rule, value in run.configuration["stop"].items() if value is not None}
    return rules | {"threads": run.configuration["threads"]}


def _flow(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).replace('"', "")
