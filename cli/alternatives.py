"""What `solve` prints beside its answer: the alternatives, the runners-up, and advice."""

from typing import TYPE_CHECKING, Any

from .output import (
    Figure,
    heading_of,
    item_columns,
    note,
    print_table,
    printable,
    shown,
    span,
    to_within,
)

if TYPE_CHECKING:
    from ..framework import Result
    from ..problems import DeletionProblem

_MOST_CASES, _MOST_ITEMS, _MOST_IN_A_CASE = 50, 20, 10
_NEARLY_ALL = 0.9


def print_alternatives(result: "Result") -> None:
    from ..exports.alternatives import alternatives_of

    if not (rows := alternatives_of(result)):
        return
    figures, own = [row.figures for row in rows], result.objective
    digits = next((each["interval"] for each in figures if each.get("interval")), None)
    columns: dict[str, list[Any]] = {
        "": [row.title for row in rows],
        heading_of(result.problem): [
            Figure(to_within(each["objective"], each.get("interval") or digits)) for each in figures
        ],
        "95% interval": [
            each.get("interval") and Figure(span(each["interval"])) for each in figures
        ],
        "ratio": [
            Figure(f"{each['objective'] / own:.2f}") if own > 0 else None for each in figures
        ],
        " ": [_remark(each, digits) for each in figures],
    }
    columns = {title: cells for title, cells in columns.items() if any(cells)}
    print_table(list(columns), zip(*columns.values(), strict=True), "The alternatives")
    print()


def _remark(figures: dict[str, Any], digits: Any) -> str:
    remarks = ["NOT FEASIBLE"] * (not figures["feasible"])
    if draws := figures.get("draws"):
        least, most = (to_within(extreme(draws), digits) for extreme in (min, max))
        remarks.append(f"mean of {len(draws)} draws, from {least} to {most}")
    return "; ".join(remarks + ["ended by the limit"] * figures.get("is_cut_short", False))


def print_top(result: "Result", problem: "DeletionProblem") -> None:
    """The worst cases, and then what occurs in them."""
    from ..exports.alternatives import cases_of, cases_title, completeness, occurrences
    from ..exports.losses import share, unit_of
    from ..exports.removal import name_of

    if not (cases := cases_of(result)):
        return
    items, listed = problem.items, cases[:_MOST_CASES]

    def named(labels: list[Any]) -> str:
        names = [name_of(items, item) for item in items.labelled(labels[:_MOST_IN_A_CASE]).tolist()]
        more = len(labels) - len(names)
        return (", ".join(names) or "nothing") + f" and {more:,} more" * bool(more)

    columns: dict[str, Any] = {"#": range(1, len(listed) + 1)}
    if "lost" in result.details and (intact := result.before[problem.naming.field]) > 0:
        lost = [intact - case["objective"] for case in listed]
        columns[printable(f"{unit_of(result.details)} lost".strip())] = lost
        columns["share"] = [Figure(share(amount, intact)) for amount in lost]
    columns[heading_of(problem)] = [case["objective"] for case in listed]
    columns[f"{items.noun}s removed"] = [named(case["removed"]) for case in listed]
    title = f"The {cases_title(result)}, in order"
    print_table(list(columns), zip(*columns.values(), strict=True), title)
    _print_rest(len(cases) - len(listed))
    print(completeness(result), end="\n\n")
    counts = occurrences(result)
    if len(cases) > 1 and any(len(case["removed"]) > 1 for case in cases):  # else it is the list
        labels = list(counts)[:_MOST_ITEMS]
        names = items.network.names and [items.name(i) for i in items.labelled(labels).tolist()]
        columns = item_columns(items, labels, names or None)
        columns[f"times in {len(cases):,}"] = [counts[label] for label in labels]
        title = f"In how many of them each {items.noun} occurs"
        print_table(list(columns), zip(*columns.values(), strict=True), title)
        _print_rest(len(counts) - len(labels))
        print()


def _print_rest(count: int) -> None:
    if count:
        print(f"... and {count:,} more; --save FILE.csv lists all")


def note_if_in_one_piece(result: "Result", problem: "DeletionProblem") -> None:
    """Pairs then only reward cutting off a few nodes at the rim, which is seldom the question."""
    from ..problems import CNP

    is_of_pairs = isinstance(problem, CNP) and "sizes" in problem.capabilities
    if not is_of_pairs or not problem._sizes.is_pairs or not result.removed:
        return
    left = result.nodes - len(result.removed) * (problem.items.noun == "node")
    if result.largest > 1 and result.largest >= _NEARLY_ALL * left:
        chance = "--rate R" if "contacts" in problem.network.edge_attributes else "--chance P"
        note(
            f"{shown(result.largest)} of the {shown(left)} nodes that are left are still in one "
            f"piece, so pairs says little here; --objective outbreak or expected-pairs (with "
            f"{chance}), spectral-radius or efficiency may fit better"
        )
