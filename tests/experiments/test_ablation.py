"""The key `ablate`, and a `share` in a study's own stops."""

import pytest

import critnode
from critnode import CritnodeError
from critnode.experiments.study import load_study

KARATE = {"graph": "karate", "problem": {"name": "cnp", "budget": 5}}


def planned(strategy, **keys):
    study = {"instances": [KARATE], "strategies": {"it": strategy}, "ablate": "it", **keys}
    series = load_study(study).series
    return {one.strategy.removeprefix("it without "): one.configuration for one in series}


def test_each_optional_part_is_left_out_in_turn_and_nothing_else_changes():
    destroy = ["ball", {"name": "scatter", "most": 1}, {"name": "scatter", "most": 4}]
    found = planned({"name": "lns", "destroy": destroy, "improve": "two-exchange", "reaction": 0.5})
    whole, *variants = (configuration["strategy"] for configuration in found.values())
    assert list(found)[1:] == [
        "lns.destroy ball", "lns.destroy scatter(most=1)", "lns.destroy scatter(most=4)",
        "lns.repair greedy", "lns.improve two-exchange",
    ]  # fmt: skip
    ball, one, four = whole["destroy"]
    changes = [[one, four], [ball, four], [ball, one]]
    expected = [*({"destroy": left} for left in changes), {"repair": None}, {"improve": None}]
    assert variants == [whole | change for change in expected]


def test_it_reaches_the_parts_that_auto_uses_and_no_others():
    found = {label: str(one["strategy"]) for label, one in planned("auto").items()}
    assert len(set(found.values())) == len(found) > 20
    assert not any("multilevel" in text or "decimation" in text for text in found)
    assert "'overlay'" in found["it"] and "'overlay'" not in found["memetic.crossover overlay"]
    assert "'cross'" in found["anneal.moves recut"]
    assert found["anneal.moves recut"].count("recut") == 1  # `pack` has moves of its own
    assert found["pack.moves recut"].count("recut") == found["it"].count("recut") - 1


def test_a_variant_of_auto_runs_without_its_part():
    variant = planned("auto")["memetic.construct communities"]["strategy"]
    for strategy, is_used in ("auto", True), (variant, False):
        result = critnode.solve(critnode.CNP("lesmis", 9), strategy, max_evaluations=9000, seed=1)
        assert any(part.name == "communities" for part in result.operators) == is_used


@pytest.mark.parametrize(
    ("strategy", "keys", "error"),
    [("degree", {}, "'it' has no optional part"), ("lns", {"ablate": "ti"}, "unknown label")],
)
def test_what_cannot_be_ablated_is_refused(strategy, keys, error):
    with pytest.raises(CritnodeError, match=f"ablate: {error}"):
        planned(strategy, **keys)


def test_an_instances_share_is_of_the_studys_limits():
    instances = [KARATE | {"stop": {"share": "25%"}}]
    found = planned("lns", instances=instances, stop={"max_evaluations": 200, "target": 50})
    assert found["it"]["stop"] == critnode.Stop(max_evaluations=50, target=50).rules()
    with pytest.raises(CritnodeError, match="share: is a part of a limit, and the study sets none"):
        planned("lns", instances=instances)
