"""The sentences and tables of docs/benchmarks.md that come from benchmarks/results."""

from statistics import geometric_mean, median
from typing import NamedTuple

from recording import NO_ANSWER, column, number, ratios, read_table

EARLY_SECONDS = 0.1, 1, 10
PASSAGES = {}
_OUTCOMES = "better", "equal", "worse"
_ROUNDING = 5e-6  # relative; some references are recorded with only six digits


def passage(function):
    PASSAGES[function.__name__] = function
    return function


class Tally(NamedTuple):
    """Ratios of values to their references, of which lower is better."""

    cases: int
    mean: float
    worst: float
    better: int
    equal: int
    worse: int


def tally_of(each):
    better, worse = sum(ratio < 1 for ratio in each), sum(ratio > 1 for ratio in each)
    equal = len(each) - better - worse
    return Tally(len(each), geometric_mean(each), max(each), better, equal, worse)


def tally(name, top, bottom):
    """Of one column of a recorded table over another."""
    return tally_of(ratios(read_table(name), top, bottom))


def figures(rows, name):
    return [value for row in rows if (value := number(row[name])) is not None]


def by_seed(row, name):
    """The recorded figures of the column `name` and of its other seeds, by seed."""
    seeds = {1: name} | {
        int(key.removeprefix(f"{name}_seed")): key for key in row if key.startswith(f"{name}_seed")
    }
    return {seed: value for seed, key in seeds.items() if (value := number(row[key])) is not None}


def spread(values):
    return max(values) / min(values) - 1


def table(columns, rows):
    """In Markdown, with the first column to the left and the others to the right."""
    lines = columns, ["---", *["---:"] * (len(columns) - 1)], *rows
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def tallied(title, found):
    """A table's line with every figure of a tally."""
    outcomes = found.better, found.equal, found.worse
    return [title, found.cases, f"{found.mean:.3f}", f"{found.worst:.3f}", *outcomes]


def bullets(*sentences):
    return "\n".join(f"- {sentence}" for sentence in sentences)


def score(found):
    """As in `better on 7, equal on 1 and worse on none`."""
    equal = f", equal on {found.equal}" if found.equal else ""
    return f"better on {found.better or 'none'}{equal} and worse on {found.worse or 'none'}"


def change(ratio, less, more):
    """As in `21% lower`."""
    return f"{abs(ratio - 1):.0%} {less if ratio < 1 else more}"


@passage
def summary():
    cnp, capped = (tally(name, "critnode_10s", "published") for name in ("cnp", "cc-cnp"))
    peer = tally("cnp", "critnode_10s", "cndetector_10s")
    real, others = (tally(n, "critnode_30s", "metis_script_30s") for n in ("real", "real-others"))
    orders = tally("orders-mind", "critnode_10s", "mind")
    return bullets(
        f"**Against the literature.** On the {cnp.cases} standard graphs, with 10 s on two cores, "
        "we compare critnode's answer with the best published value that we have. For CNP it is "
        f"{score(cnp)}. For CC-CNP it is {score(capped)}.",
        "**Against another solver.** CNDetector is an open-source memetic solver in C++. With the "
        f"same 10 s on the same machine, critnode's CNP answer is {score(peer)}.",
        f"**On large real networks,** critnode's objective after 30 s is on average "
        f"{change(real.mean, 'lower', 'higher')} than that of a script around the graph "
        f"partitioner METIS, over {real.cases} cases. On {others.cases} more that the search was "
        f"not tuned on, it is {change(others.mean, 'lower', 'higher')}.",
        "**In removal orders,** the area under the curve of the largest component is on average "
        f"{change(orders.mean, 'smaller', 'larger')} than that published for MIND, a trained "
        f"neural network, on {orders.cases} of its test networks. MIND makes one pass, while "
        "critnode searches for 10 s and was tuned on those networks.",
    )


def losses_to_published(name, problem):
    rows = [row for row in read_table(name) if row["critnode_10s"]]
    gaps = {row["graph"]: ratios([row], "critnode_10s", "published")[0] - 1 for row in rows}
    lost = sorted((graph for graph in gaps if gaps[graph] > 0), key=gaps.get, reverse=True)
    if not lost:
        return f"For {problem}, 10 s reach every published value."
    named = (f"{graph} ({100 * gaps[graph]:.2g}%)" for graph in lost)
    return (
        f"For {problem}, the answer after 10 s is above the published value on {', '.join(named)}."
    )


def most_varied(name, figure):
    """The row whose worst seed is furthest above its best, and the figures of its seeds."""
    runs = [(row, list(by_seed(row, figure).values())) for row in read_table(name)]
    return max((run for run in runs if run[1]), key=lambda run: spread(run[1]))


@passage
def losses():
    graph, values = most_varied("cnp", "critnode_10s")
    case, shares = most_varied("real", "over_reference_30s")
    network, areas = most_varied("orders-mind", "over_mind_10s")
    real = f", and {spread(shares):.0%} on the real network {case['network']}"
    return bullets(
        losses_to_published("cnp", "CNP"),
        losses_to_published("cc-cnp", "CC-CNP"),
        "On large graphs the answer depends on the seed. The worst recorded seed ends "
        f"{spread(values):.1%} above the best on the standard graph {graph['graph']}"
        f"{real if len(shares) > 1 else ''}. A removal order of "
        f"{network['network']} has from {min(areas):.3f} to {max(areas):.3f} of MIND's area.",
    )


@passage
def standard():
    cnp, capped = read_table("cnp"), read_table("cc-cnp")
    longer = [row for row in cnp if row["critnode_60s"]]
    lines = {
        "CNP, 10 s": (cnp, "critnode_10s"),
        "CNP, 10 s, by CNDetector": (cnp, "cndetector_10s"),
        "CNP, 60 s": (longer, "critnode_60s"),
        "CNP, 10 s, on the cases run for 60 s": (longer, "critnode_10s"),
        "CC-CNP, 10 s": (capped, "critnode_10s"),
        "CC-CNP, 60 s": (capped, "critnode_60s"),
        "CNP with costs, 10 s": (read_table("costs"), "critnode_10s"),
    }
    return table(
        ["runs", "cases", "mean ratio to published", "worst ratio", *_OUTCOMES],
        [tallied(title, tally_of(ratios(*line, "published"))) for title, line in lines.items()],
    )


@passage
def early():
    def means(solver):
        columns = (column(solver.lower(), seconds) for seconds in EARLY_SECONDS)
        return [solver, *(f"{tally('cnp', name, 'published').mean:.3f}" for name in columns)]

    quick = tally("cnp", "critnode_1s", "cndetector_10s")
    rest = f", and is at most {quick.worst - 1:.1%} above it on the rest" if quick.worse else ""
    columns = ["mean ratio to published", *(f"{seconds} s" for seconds in EARLY_SECONDS)]
    return (
        f"{table(columns, map(means, ('critnode', 'CNDetector')))}\n\n"
        "In 1 s critnode matches or beats the value that CNDetector has after 10 s on "
        f"{quick.better + quick.equal} of the {quick.cases} cases{rest}."
    )


@passage
def seeds():
    runs = {row["graph"]: by_seed(row, "critnode_10s").values() for row in read_table("cnp")}
    return table(
        ["pairs left in 10 s", "seeds", "best", "median", "worst", "worst above best"],
        [
            [graph, len(v), *(f"{of(v):,.0f}" for of in (min, median, max)), f"{spread(v):.1%}"]
            for graph, v in runs.items()
            if len(v) > 1
        ],
    )


@passage
def generated():
    found = tally("generated", "critnode_10s", "cndetector_10s")
    return (
        f"Against CNDetector, critnode is {score(found)}. "
        f"The mean ratio of their pairs is {found.mean:.3f}."
    )


@passage
def real():
    rows = read_table("real")
    lines = {
        "tuned on, against the METIS script": ratios(rows, "critnode_30s", "metis_script_30s"),
        "tuned on, against the reference": ratios(rows, "critnode_30s", "reference"),
        "the same, after the first 3 s": ratios(rows, "after_a_tenth_of_30s", "reference"),
    }
    for row in rows:
        for seed, ratio in by_seed(row, "over_reference_30s").items():
            if seed != 1:
                lines.setdefault(f"the same, after 30 s with seed {seed}", []).append(ratio)
    others = ratios(read_table("real-others"), "critnode_30s", "metis_script_30s")
    lines["not tuned on, against the METIS script"] = others
    found = {title: tally_of(each) for title, each in lines.items()}
    return table(
        ["networks", "cases", "mean ratio", "worst ratio"],
        [[title, one.cases, f"{one.mean:.3f}", f"{one.worst:.3f}"] for title, one in found.items()],
    )


@passage
def mind():
    rows, found = read_table("orders-mind"), tally("orders-mind", "critnode_10s", "mind")
    plain = geometric_mean(figures(rows, "adaptive_degree_over_mind_10s"))
    runs = {row["network"]: by_seed(row, "over_mind_10s") for row in rows}
    runs = {network: each for network, each in runs.items() if len(each) > 1}
    used = sorted(set().union(*runs.values()))
    lines = [
        [network, *(f"{each[seed]:.3f}" if seed in each else "" for seed in used)]
        for network, each in runs.items()
    ]
    return (
        f"On the {found.cases} networks, critnode's area has a mean ratio of {found.mean:.3f} to "
        f"MIND's, and is {score(found)}. Always deleting the node of the highest degree "
        f"(`adaptive-degree`) has {plain:.3f}. These networks have runs with several seeds:\n\n"
        + table(["ratio to MIND's area", *(f"seed {seed}" for seed in used)], lines)
    )


@passage
def finder():
    rows, lines = read_table("orders-finder"), []
    for measure, title in ("largest", "largest component"), ("pairs", "connected pairs"):
        its = [row for row in rows if row["measure"] == measure]
        found = tally_of(ratios(its, "critnode_10s", "finder"))
        lines.append([title, found.cases, f"{found.mean:.3f}", f"{found.worst:.3f}"])
    return table(["curve", "networks", "mean ratio to FINDER", "worst ratio"], lines)


@passage
def value_alone():
    rows, name = read_table("value-alone"), "over_random_swaps_2seeds"
    means = {
        measure: geometric_mean(figures([row for row in rows if row["measure"] == measure], name))
        for measure in dict.fromkeys(row["measure"] for row in rows)
    }
    found = tally_of(figures(rows, name))
    most, least = min(means, key=means.get), max(means, key=means.get)
    return (
        f"Over the {found.cases} cases the mean ratio to random swaps is {found.mean:.3f}, and the "
        f"worst is {found.worst:.3f}. By measure, the mean runs from {means[most]:.3f} for "
        f"`{most}` to {means[least]:.3f} for `{least}`."
    )


@passage
def spectral_radius():
    best, worst = (tally("spectral-radius", f"{e}_of_3_10s", "greedy") for e in ("best", "worst"))
    return (
        f"Of {best.cases} cases, `auto`'s best of three seeds is {score(best)}; its worst seed is "
        f"{score(worst)}. The mean ratios to the greedy's radius are {best.mean:.3f} and "
        f"{worst.mean:.3f}."
    )


@passage
def strong_pairs():
    found = tally_of(figures(read_table("strong-pairs"), "over_reference_10s"))
    return (
        f"On {found.cases} cases, `auto` has a mean ratio of {found.mean:.3f} to the reference, "
        f"and at worst {found.worst:.3f}."
    )


@passage
def defence():
    found = tally_of(figures(read_table("defence"), "over_best_simple_defence_30s"))
    return (
        f"The harm after critnode's defence has a mean ratio of {found.mean:.3f} to the harm after "
        f"the best of those, and at worst {found.worst:.3f}. Of {found.cases} networks, it is "
        f"{score(found)}."
    )


@passage
def hops():
    rows, found = read_table("hops"), tally("hops", "critnode_5s", "cndetector_5s")
    silent = [row["graph"] for row in rows if row["cndetector_5s"] == NO_ANSWER]
    rest = f" CNDetector gave no answer on {', '.join(silent)}." if silent else ""
    return (
        f"Of the {found.cases} graphs on which both answered, critnode is {score(found)}, with a "
        f"mean ratio of {found.mean:.3f}.{rest}"
    )


@passage
def supply():
    rows = read_table("supply")

    def line(title, method):
        lost = ratios(rows, f"{method}_10s", "reference")
        reached = sum(ratio >= 1 - _ROUNDING for ratio in lost)
        proven = sum(figures(rows, f"{method}_proven_10s"))
        longest = max(figures(rows, f"{method}_seconds_10s"))
        return [title, reached, f"{proven:.0f}", f"{longest:.2f} s"]

    methods = {
        "`auto`, the worst of three seeds": "auto_worst_of_3",
        "`exact`, with `--strategy exact`": "exact_worst_of_3",
        "the plain program": "plain",
    }
    columns = ["method", "cases that reach the best known loss", "cases proven", "longest run"]
    return table(columns, (line(*method) for method in methods.items()))


@passage
def distances():
    rows, lines = read_table("distances"), []
    titles = {
        "proven": "`pairs-within`, against their proven optima",
        "published": "`pairs-within`, against values that they left unproven",
        "measured": "`efficiency`, against the reference",
    }
    for standing, title in titles.items():
        each = ratios([row for row in rows if row["standing"] == standing], "critnode", "reference")
        found = tally_of([1 if abs(ratio - 1) < _ROUNDING else ratio for ratio in each])
        lines.append(tallied(title, found))
    return table(["objective", "cases", "mean ratio", "worst ratio", *_OUTCOMES], lines)


@passage
def outbreaks():
    def line(title, kind, method):
        rows = [row for row in read_table("chances") if row["table"] == kind]
        found = tally_of(figures(rows, f"{method}_over_reference_10s"))
        agree = f"{sum(figures(rows, 'agrees_with_simulator_10s')):.0f}" if method == "auto" else ""
        return [title, found.cases, f"{found.mean:.3f}", f"{found.worst:.3f}", agree]

    return table(
        ["runs", "cases", "mean ratio", "worst ratio", "estimates that agree with the simulator"],
        [
            line("tuned on, against the reference", "measured", "auto"),
            line("the same, by the greedy method `by-gains`", "measured", "greedy"),
            line("against the published values", "published", "auto"),
        ],
    )
