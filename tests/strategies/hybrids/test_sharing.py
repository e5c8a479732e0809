"""`pipeline`, `portfolio` and `share`: who gets how much of a budget, and what each starts from."""

import itertools
from collections import Counter

import numpy as np
import pytest

import critnode
from critnode import CNP, CritnodeError, Score, Stop, Strategy, solve
from critnode.framework.running import clock
from support import Ones


class Probe(Strategy):
    """Scores its start until it is stopped, and logs what it was given."""

    tag: str = ""
    most: int = 10**9

    def search(self, run, start):
        solution = np.ones(run.problem.size, bool) if start is None else start
        while not run.done and run.evaluations < self.most:
            run.spend(1)
            run.offer(solution)
        run.record(tag=self.tag, spent=run.evaluations, took=run.seconds, ones=solution.sum())


class Long(Ones):
    size = 200


class Gainer(Strategy):
    """Turns one bit off in each call."""

    def search(self, run, start):
        solution = np.ones(run.problem.size, bool) if start is None else start.copy()
        solution[solution.argmax()] = False
        while True:
            run.evaluate(solution)


def probed(strategy, fact="spent", **stop):
    result = solve(Ones(), strategy, seed=1, workers=1, **(stop or {"max_evaluations": 1000}))
    return [row[fact] for row in result.log if "tag" in row]


def pipeline(*steps, **more):
    return {"name": "pipeline", "steps": list(steps), **more}


def share(amount):
    return Probe(stop={"share": amount})


@pytest.mark.parametrize(
    ("steps", "spent"),
    [
        ([Probe(), Probe(), Probe(), Probe()], [250] * 4),
        ([Probe(), share("30%"), Probe()], [350, 300, 350]),
        ([share(0.1), share("20%"), share(0.7)], [100, 200, 700]),
        (["sample", share("30%"), Probe()], [300, 699]),
        ([Probe(most=50), share("30%"), Probe()], [50, 300, 650]),
        ([Probe(), Probe(stop={"max_evaluations": 900})], [100, 900]),
        ([Probe(stop={"stagnation": 10**6}), Probe()], [500, 500]),
        ([Probe(stop={"share": 0.5, "max_evaluations": 70}), Probe()], [70, 930]),
        ([Probe(), pipeline(share("25%"), Probe(), stop={"share": 0.4})], [600, 100, 300]),
    ],
)
def test_steps_get_their_shares_and_the_others_divide_what_is_left(steps, spent):
    assert probed(pipeline(*steps)) == spent


def test_time_is_shared_too(monkeypatch):
    ticks = itertools.count()
    monkeypatch.setattr(clock, "now", lambda: next(ticks) / 1000)
    took = probed(pipeline(Probe(), share("20%"), Probe()), "took", time_limit=5)
    assert took == pytest.approx([2, 1, 2], abs=0.1)


def test_a_step_that_stalls_leaves_the_next_its_part_of_a_stagnation_rule():
    assert probed(pipeline(Probe(), Probe(), Probe()), stagnation=300) == [101, 100, 100]


def test_a_step_starts_from_the_best_so_far():
    steps = Gainer(), Probe(), Gainer(), Probe()
    assert probed(pipeline(*steps), "ones") == [11, 10]


@pytest.mark.parametrize(
    ("strategy", "spent"),
    [
        (share("25%"), [250]),
        ({"name": "multistart", "starts": 3, "improve": share("10%")}, [100] * 3),
        ({"name": "vns", "stop": {"share": 0.2}, "improve": share(0.4)}, [80, 80, 36]),
    ],
)
def test_a_share_in_any_stop_is_of_the_enclosing_strategys_whole_budget(strategy, spent):
    assert probed(strategy) == spent


@pytest.mark.parametrize("amount", [0, 30, "130%", "a third", True, -0.1, "nan"])
def test_a_share_outside_its_range_is_refused(amount):
    with pytest.raises(CritnodeError, match="share should be above 0 and at most 1"):
        Stop(share=amount)


@pytest.mark.parametrize(
    ("steps", "fault"),
    [([share(0.6), share(0.6)], "120%, which is more"), ([share(1), Probe()], "the rest nothing")],
)
def test_shares_that_leave_a_step_nothing_are_refused(steps, fault):
    with pytest.raises(CritnodeError, match=f"steps: the shares add up to .*{fault}"):
        solve(Ones(), pipeline(*steps))


def test_a_stop_without_a_share_is_spelt_as_in_stored_runs():
    result = solve(Ones(), Probe(stop={"max_evaluations": 3}))
    assert list(result.configuration["stop"]) == [
        "time_limit", "max_evaluations", "target", "stagnation",
    ]  # fmt: skip


@pytest.mark.parametrize("selector", [{}, {"selector": "bandit"}])
def test_a_portfolio_moves_its_budget_to_the_member_that_gains(selector):
    strategy = {"name": "portfolio", "of": [Probe(), Gainer(), Probe(tag="too")], **selector}
    result = solve(Long(), strategy, max_evaluations=600, seed=1)
    turns = [row for row in result.log if "turn" in row]
    gainers = Counter(row["member"] for row in turns)["gainer"]
    assert len(turns) == 30 and gainers >= 20 and result.objective == 200 - gainers
    assert turns[-1]["weight_of_gainer"] > 0.8 and result.evaluations == 600


HYBRIDS = [
    pipeline("corehd", {"name": "tabu", "stop": {"share": "30%"}}, "anneal"),
    {"name": "portfolio", "of": ["anneal", "cbns", "lns"], "turns": 3},
    {"name": "islands", "of": [{"name": "ga", "population": 5}, "degree", "lns"], "epochs": 2},
    {"name": "grasp", "population": 2},
]


@pytest.mark.parametrize("hybrid", HYBRIDS, ids=lambda hybrid: hybrid["name"])
def test_a_hybrid_nests_in_any_slot_and_repeats(hybrid):
    problem, brief = CNP("lesmis", 12), hybrid | {"stop": {"share": "20%"}}
    for outer in (
        {"name": "multistart", "construct": brief, "improve": brief},
        {"name": "memetic", "population": 2, "improve": hybrid},
        {"name": "band", "using": hybrid},
        {"name": "islands", "of": [hybrid, hybrid], "epochs": 2},
        {"name": "auto", "using": pipeline(hybrid, hybrid)},
    ):
        first = solve(problem, outer, max_evaluations=120, seed=1, workers=2)
        again = solve(problem, first.configuration, max_evaluations=120, seed=1, workers=2)
        assert first.feasible and first.evaluations <= 120
        assert (first.removed, first.evaluations) == (again.removed, again.evaluations)


def test_a_hybrid_of_searches_for_a_front_is_not_swept():
    of = [{"name": "nsga2", "population": 6}] * 2
    front = critnode.pareto("karate", 4, {"name": "islands", "of": of}, max_evaluations=80, seed=1)
    assert front.result.strategy == "islands" and len(front.points) > 2


@pytest.mark.parametrize(
    "strategy",
    [
        {"name": "band", "using": "unvalued"},
        {"name": "band", "using": pipeline("anneal", "unvalued")},
        {"name": "multilevel", "using": "unvalued"},
        {"name": "multilevel", "refine": "unvalued"},
        {"name": "communities", "choose": "unvalued"},
        {"name": "ga", "crossover": {"name": "overlay", "solve": "unvalued"}},
    ],
)
def test_a_part_that_cannot_search_a_contraction_is_refused_before_the_run(strategy):
    @critnode.register("strategy", refuses=("values",))
    class Unvalued(critnode.Strategy):
        def search(self, run, start):
            pytest.fail("it was run")

    with pytest.raises(CritnodeError, match="'unvalued' does not fit 'cnp' with values"):
        critnode.framework.build("strategy", strategy).fitted(CNP("karate", 5))


@pytest.mark.parametrize(("pause", "objective"), [(5, 0), (0.01, 12)])
def test_the_outcome_of_a_long_step_is_kept_though_it_comes_late(pause, objective, monkeypatch):
    now = [0]
    monkeypatch.setattr(clock, "now", lambda: now[0])
    for module in "run", "monitor":
        monkeypatch.setattr(f"critnode.framework.running.{module}.perf_counter", lambda: now[0])

    class Late(Strategy):
        def search(self, run, start):
            now[0] = 0.995
            assert run.evaluate(np.ones(12, bool)) == Score(12)
            now[0] += pause
            run.evaluate(np.zeros(12, bool))
            pytest.fail("the search went on after its limit")

    assert solve(Ones(), Late(), time_limit=1).objective == objective
