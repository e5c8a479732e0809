"""What an experiment file expands to, and what it is refused for."""

import jsonschema
import pytest

from critnode import CritnodeError, Operator, Strategy, register, slot
from critnode.experiments.document import read_document
from critnode.experiments.schema import json_schema
from critnode.experiments.study import load_study, planning, shipped_studies
from critnode.experiments.tuning.plan import read_plan
from support import needs_data

STUDY = """\
instances:
  - graph: karate
    problem: {name: cnp, budget: 3}
strategies:
  mine:
    name: ga
    mutation:
      - bit-flip
      - {name: bit-flip, rate: 0.1}
seeds: 2
stop: {max_evaluations: 100}
"""


def keys(path):
    return {job.key for series in load_study(path).series for job in series.jobs}


def series_of(strategy="degree", **instance):
    instance = {"graph": "karate", "problem": {"name": "cnp", "budget": 3}} | instance
    return load_study({"instances": [instance], "strategies": {"s": strategy}}).series


def test_lists_sweep_at_any_depth():
    inner = {"name": "multistart", "stop": {"max_evaluations": [5, 9]}}
    found = series_of({"name": "ga", "population": [4, 6], "improve": inner})
    used = [series.configuration["strategy"] for series in found]
    pairs = [(one["population"], one["improve"]["stop"]["max_evaluations"]) for one in used]
    assert pairs == [(4, 5), (4, 9), (6, 5), (6, 9)]
    assert found[1].strategy == "s population=4 improve.stop.max_evaluations=9"


@pytest.mark.parametrize(
    ("parameter", "value", "meant"),
    [
        ("protect", [0, 1], [[0, 1]]),
        ("protect", [[0], [1, 2]], [[0], [1, 2]]),
        ("costs", [None, "degree"], [None, "degree"]),
        ("costs", [1] * 34, [[1] * 34]),
    ],
)
def test_a_list_is_one_value_where_the_parameter_takes_a_list(parameter, value, meant):
    found = series_of(problem={"name": "cnp", "budget": 3, parameter: value})
    assert [series.instance.spec[parameter] for series in found] == meant


def test_a_slot_of_several_parts_sweeps_inside_them_or_by_a_list_of_lists():
    @register("strategy")
    class Several(Strategy):
        steps: list[Operator] = slot("mutation", "bit-flip", many=True)

        def search(self, run, start): ...

    swept = ["bit-flip", {"name": "bit-flip", "rate": [0.1, 0.2]}]
    for steps, sizes in (swept, [2, 2]), ([["bit-flip"], ["bit-flip"] * 3], [1, 3]):
        found = series_of({"name": "several", "steps": steps})
        assert [len(series.configuration["strategy"]["steps"]) for series in found] == sizes


def test_paths_and_globs_start_from_the_file(write, tmp_path, monkeypatch):
    write("a,b\nb,c", "sub/data/1.csv"), write("a,b\nb,c\nc,d", "sub/data/2.csv")
    write("x,y", "data/1.csv"), write("1\n" * 34, "costs.txt")
    monkeypatch.chdir(tmp_path)
    text = STUDY.replace("karate", "data/*.csv\n    read: {header: false}")
    found = load_study(write(text, "sub/study.yaml")).series[::2]
    assert [(s.instance.label, s.instance.case.graph.node_count) for s in found] == [
        ("data/1.csv cnp(budget=3)", 3),
        ("data/2.csv cnp(budget=3)", 4),
    ]
    with pytest.raises(CritnodeError, match=r"cannot read .*sub.costs\.txt"):
        load_study(write(STUDY.replace("3}", "3, costs: costs.txt}"), "sub/study.yaml"))


def test_published_values_follow_the_sweep():
    found = series_of(problem={"name": "cnp", "budget": [1, 2]}, published=[0, None], name="k")
    assert [(s.instance.label, s.instance.published) for s in found] == [
        ("k budget=1", 0),
        ("k budget=2", None),
    ]


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("strategies", "strategys", "line 4: .*did you mean 'strategies'"),
        ("problem:", "problm:", "line 3: .*did you mean 'problem'"),
        ("karate", "karat", "line 2: .*did you mean 'karate'"),
        ("karate", "'*.gml'", "line 2: .*no file matches"),
        ("karate", "{name: scalefree}", "line 2: .*did you mean 'scale-free'"),
        ("karate", "[karate, karate]", "line 2: .*comes twice"),
        ("karate", "null", "line 3: .*needs a 'graph'"),
        ("karate", "karate\n    read: {colums: [a, b]}", "line 3: .*did you mean 'columns'"),
        ("karate", "karate\n    published: [1, 2]", "line 3: .*each of 1 cases, but has 2"),
        ("karate", "{name: grid, rows: 2, columns: 2}\n    read: {sheet: 1}", "line 3: .*is none"),
        ("budget: 3", "budget: -1", "line 3: .*negative"),
        ("budget: 3", "budget: []", "line 3: .*empty"),
        ("- bit-flip", "- bitflip", "line 8: .*did you mean 'bit-flip'"),
        ("- bit-flip", "- reset-key", "line 7: .*needs the encoding.*in the instance 'karate"),
        ("rate: 0.1", "rat: 0.1", "line 9: .*did you mean 'rate'"),
        ("rate: 0.1", "rate: [0.1, 7]", r"line 9: strategies.mine.mutation.1.rate.1: .*but is 7"),
        ("seeds: 2", "seeds: 0", "line 10: .*a count from 1"),
        ("seeds: 2", "seeds: true", "line 10: .*a count from 1"),
        ("seeds: 2", "seeds: [4, 4]", "line 10: .*twice"),
        ("seeds: 2", f"seeds: {10**30}", "runs are more than the limit"),
        ("seeds: 2", "plugins: [absent.py]", "line 10: .*cannot read"),
        ("max_evaluations", "max_evals", "line 11: .*did you mean 'max_evaluations'"),
        ("max_evaluations: 100", "share: 30%", "line 11: .*the study sets none"),
        ("100", "[1, 2]", "line 11: .*finite number"),
    ],
)
def test_a_mistake_is_named_with_its_line(write, right, wrong, message):
    with pytest.raises(CritnodeError, match=rf"study\.yaml.*{message}"):
        load_study(write(STUDY.replace(right, wrong)))


def test_a_program_that_needs_a_time_limit_is_refused_before_any_run(write):
    rival = "rival: {name: command, run: ['{python}', '{edges}', '{seconds}', '{answer}']}\n  mine:"
    with pytest.raises(CritnodeError, match=r"line 5: .*\{seconds\} needs a time_limit"):
        load_study(write(STUDY.replace("mine:", rival)))


def test_a_huge_sweep_is_refused_before_it_is_made():
    many = list(range(1, 1001))
    with pytest.raises(CritnodeError, match="limit of 10,000 variants"):
        series_of({"name": "ga", "population": many, "generations": many, "penalty": many})


def test_a_run_keeps_its_key_through_changes_that_cannot_alter_it(write):
    before = keys(write(STUDY))
    same = STUDY.replace("mine", "renamed").replace("100", "1e2") + "timeout: 5\nx-notes: any"
    assert keys(write(same.replace("name: ga", "name: ga\n    population: 100"))) == before
    assert keys(write(STUDY.replace("seeds: 2", "seeds: 3"))) > before


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("graph.csv", "3,4", "1,4"),
        ("costs.csv", "4,4", "4,5"),
        ("mine.py", "return solution", "return ~solution"),
        ("study.yaml", "budget: 3", "budget: 4"),
        ("study.yaml", "name: ga", "name: ga\n    population: 9"),
        ("study.yaml", "100", "101"),
        ("study.yaml", "seeds: 2", "seeds: 2\nthreads: 2"),
    ],
)
def test_any_change_that_could_alter_a_run_gives_it_a_new_key(write, tmp_path, file, old, new):
    write("1,2\n2,3\n3,4", "graph.csv")
    write("node,cost\n1,1\n2,2\n3,3\n4,4", "costs.csv")
    code = "import critnode\n@critnode.register('repair')\ndef keep(solution, problem, rng):"
    write(f"{code}\n    return solution", "mine.py")
    text = STUDY.replace("karate", "graph.csv").replace("3}", "3, costs: costs.csv}")
    path = write(text.replace("name: ga", "name: ga\n    repair: keep") + "plugins: [mine.py]")
    before = keys(path)
    write((tmp_path / file).read_text().replace(old, new), file)
    assert before.isdisjoint(keys(path))


@pytest.fixture(scope="module")
def validator():
    schema = json_schema()
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


@pytest.mark.parametrize("right", ["seeds", "budget", "rate", "- bit-flip", "max_evaluations"])
def test_the_schema_catches_a_misspelling(write, validator, right):
    assert validator.is_valid(read_document(write(STUDY)).data)
    assert not validator.is_valid(read_document(write(STUDY.replace(right, right + "x"))).data)


@pytest.mark.parametrize(
    ("entry", "is_valid"),
    [
        ({"table": "cases.csv"}, True),
        ({"table": {"file": "a.xlsx", "columns": {"n": None}}, "problem": {"name": "cnp"}}, True),
        ({"table": "cases.csv", "problem": {"name": "cnp", "budgt": 1}}, False),
        ({"table": {"sheet": "a"}}, False),
        ({"graph": "karate", "problem": {"name": "cnp"}}, False),
        ({"graph": "karate"}, False),
        ({"problem": "cnp", "published": {"A": 1, "B": [2, None]}}, True),
        ({"problem": "cnp", "published": {"A": "one"}}, False),
    ],
)
def test_the_schema_knows_tables_and_papers(validator, entry, is_valid):
    assert validator.is_valid({"instances": [entry], "strategies": {"s": "ga"}}) == is_valid


@needs_data
@pytest.mark.parametrize("name", shipped_studies())
def test_every_shipped_study_is_valid(validator, name):
    validator.validate(data := read_document(shipped_studies()[name]).data)
    if "tune" in data:
        with planning(name) as planner:
            assert read_plan(planner).held_out
        return
    if name.startswith("benchmark-"):  # their entries are alike, and each takes long to fit
        name = data | {"instances": data["instances"][::8]}
    assert len(load_study(name).series) > 1
