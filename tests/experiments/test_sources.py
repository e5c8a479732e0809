"""Users' code in studies: files beside a plug-in, and a notebook's cells."""

import sys

import pytest

import critnode
from critnode import CritnodeError, load_plugin, run_experiment
from critnode.experiments.study import load_study

FIRST = """
import critnode, numpy as np

@critnode.register("construct")
def first(problem, rng):
    from helper import chosen
    return np.isin(np.arange(problem.size), chosen())
"""
FILES = {
    "first.py": FIRST,
    "helper.py": "from deep import values\ndef chosen(): return [values.NODE]",
    "deep/__init__.py": "from . import values",
    "deep/values.py": "NODE = 1",
    "unused.py": "",
    "second.py": "import critnode\n@critnode.register('construct')\ndef second(problem, rng): ...",
    "third.py": "import critnode\n@critnode.register('construct')\n"
    "def third(problem, rng): return critnode.solve(problem, 'second').solution",
    "study.yaml": """
        plugins: [first.py, second.py, third.py]
        instances: [{graph: karate, problem: {name: cnp, budget: 1}}]
        strategies: {first: first, second: second, third: third, ours: degree}
    """,
}


@pytest.fixture
def study(write):
    return [write(text, name) for name, text in FILES.items()][-1]


def keys(study):
    return {series.strategy: series.jobs[0].key for series in load_study(study).series}


@pytest.mark.parametrize(
    ("edited", "again"),
    [
        ("helper.py", {"first"}),
        ("deep/values.py", {"first"}),
        ("unused.py", set()),
        ("second.py", {"second", "third"}),
        ("third.py", {"third"}),
    ],
)
def test_an_edit_reruns_just_the_runs_that_use_it(study, write, edited, again):
    before = keys(study)
    write(FILES[edited] + "\n# edited", edited)
    assert {name for name, key in keys(study).items() if key != before[name]} == again


def test_a_worker_runs_an_edit_made_within_the_same_second(study, write, tmp_path):
    write(FILES["study.yaml"].replace("second: second, third: third, ours: degree", ""))
    for node in 1, 2:
        write(f"NODE = {node}", "deep/values.py")
        [run] = run_experiment(study, tmp_path / "out", workers=1)
        assert run.details["removed"] == [node]


def test_a_plug_in_gets_its_own_neighbour_as_it_is_now(write):
    for folder, word in ("one", "a"), ("other", "b"), ("other", "c"):
        write(f"WORD = {word!r}", f"{folder}/helper.py")
        assert word == load_plugin(write("from helper import WORD", f"{folder}/mine.py")).WORD


def test_a_neighbour_shadows_nothing_installed(write):
    write("raise SystemExit", "colorsys.py")
    sys.modules.pop("colorsys", None)
    assert load_plugin(write("import colorsys", "mine.py")).colorsys.ONE_THIRD == 1 / 3


@pytest.mark.parametrize("plugins", ["[second.py, user.py]", "[user.py, second.py]"])
def test_a_plug_in_may_import_another(study, write, plugins):
    write("import second", "user.py")
    text = FILES["study.yaml"].replace("[first.py, second.py, third.py]", plugins)
    assert len(keys(write(text.replace("first: first,", "").replace("third: third,", "")))) == 2


def test_two_neighbours_of_one_name_are_refused(study, write):
    write("", "other/helper.py")
    write("import helper", "other/more.py")
    with pytest.raises(CritnodeError, match="are both 'helper'; rename one"):
        keys(write(FILES["study.yaml"].replace("third.py]", "third.py, other/more.py]")))


CELL = """
import critnode, networkx as nx, numpy as np
NODE, WEIGHTS, RING = 3, np.array([1, 2, 4, 8]), nx.cycle_graph(6)

def chosen():
    return [NODE]

@critnode.register("construct")
def named(problem, rng):
    return problem.solution_from(chosen())

class Nothing(critnode.Strategy):
    tries: int = 1

    def search(self, run, start):
        run.evaluate(np.zeros(run.problem.size, bool))
        run.record(mine=self.tries)

class Weights(critnode.Problem):
    def __init__(self, base: int = 10):
        self.size, self.base = len(WEIGHTS), base

    def evaluate(self, solution):
        return critnode.Score(self.base + int(WEIGHTS[~solution].sum()))

critnode.register_hybrid("tiny", {"name": "ga", "population": 4})
of_graphs = {
    "instances": [
        {"graph": RING, "problem": {"name": "cnp", "budget": 1, "objective": lambda size: size**2}},
        {"problem": critnode.CNP(nx.path_graph(5), 1)},
    ],
    "strategies": {"named": "named", "tiny": "tiny"},
    "stop": {"max_evaluations": 30},
}
of_weights = {
    "instances": [{"problem": {"name": Weights, "base": [1, 2]}}, {"problem": Weights(20)}],
    "strategies": {"class": {"name": Nothing, "tries": 2}, "object": Nothing(tries=3)},
}
"""


def cell(text=CELL):
    names = {"__name__": "__main__"}
    exec(text, names)
    return names


def test_parts_problems_and_graphs_from_a_cell_run(tmp_path):
    names = cell()
    runs = run_experiment(names["of_graphs"], tmp_path / "graphs", workers=1)
    assert [(run.error, run.objective) for run in runs] == [(None, n) for n in (25, 25, 3, 2)]
    runs = run_experiment(names["of_weights"], tmp_path / "weights", workers=1)
    assert [run.objective for run in runs] == [16, 16, 17, 17, 35, 35]
    assert [run.log[0]["mine"] for run in runs] == [2, 3] * 3
    assert runs.to_pandas()["problem.base"].tolist()[:4] == [1, 1, 2, 2]


@pytest.mark.parametrize(
    ("old", "new", "changed"),
    [
        ("import critnode,", "\n\n# moved down\nimport critnode,", 0),
        ("NODE, WEIGHTS, RING = 3", "NODE, WEIGHTS, RING = 4", 2),
        ("return [NODE]", "return [NODE - 1]", 2),
        ("size**2", "size**3", 2),
        ("cycle_graph(6)", "cycle_graph(7)", 2),
        ("path_graph(5)", "path_graph(6)", 2),
        ("[1, 2, 4, 8]", "[1, 2, 4, 9]", 6),
        ("np.zeros(", "np.ones(", 6),
        ("Weights(20)", "Weights(21)", 2),
        ("tries=3", "tries=4", 3),
    ],
)
def test_an_edit_to_a_cell_is_noticed_and_running_it_again_is_not(old, new, changed):
    def every_key(names):
        studies = map(load_study, (names["of_graphs"], names["of_weights"]))
        return {series.jobs[0].key for study in studies for series in study.series}

    before = every_key(cell())
    assert len(every_key(cell(CELL.replace(old, new))) - before) == changed


def test_what_cannot_be_pickled_is_refused_before_any_run(tmp_path):
    names = cell(CELL.replace("NODE, WEIGHTS, RING = 3", "NODE, WEIGHTS, RING = (x for x in ())"))
    with pytest.raises(CritnodeError, match=r"cannot be sent to a worker.*generator"):
        run_experiment(names["of_graphs"], tmp_path)


def test_a_jupyter_kernel_runs_a_study_resumes_it_after_a_restart_and_shows_tables(tmp_path):
    manager = pytest.importorskip("jupyter_client.manager")
    last = "done = {}\ncritnode.run_experiment(of_weights, 'out', on_progress=done.setdefault)"
    for expected in "6", "0":
        kernel = manager.KernelManager(transport="ipc", ip=str(tmp_path / "k"))
        kernel.start_kernel(cwd=tmp_path)
        client, shown = kernel.client(), []
        try:
            client.start_channels()
            client.wait_for_ready(timeout=60)
            for code in CELL, last, "done[0]":
                client.execute_interactive(code, output_hook=shown.append, timeout=120)
        finally:
            client.stop_channels()
            kernel.shutdown_kernel(now=True)
        table, count = (m["content"]["data"] for m in shown if m["msg_type"] == "execute_result")
        assert table["text/html"].count("<tr>") == 7
        assert count["text/plain"] == expected


def test_results_show_as_tables_in_which_a_label_stays_text():
    graph, limits = [("<b>", "x"), ("<b>", "y")], {"max_evaluations": 20, "seed": 1}
    found = critnode.solve(critnode.CNP(graph, 1), **limits)
    for each in found, critnode.pareto(graph, **limits), critnode.dismantle(graph, **limits):
        assert "&lt;b&gt;" in each._repr_html_()
        assert "<b>" not in each._repr_html_()
