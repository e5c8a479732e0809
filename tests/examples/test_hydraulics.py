"""Connectivity and hydraulics disagree on the example's town, as the manual says."""

import pytest

import critnode
from support import ROOT

FOLDER = ROOT / "examples/hydraulics"


def worst_pipe(objective, **options):
    problem = critnode.CNP(FOLDER / "town.inp", 1, objective=objective, delete="links", **options)
    return critnode.solve(problem, max_evaluations=40, seed=1, workers=1)


def test_only_the_lane_cuts_anybody_off():
    result = worst_pipe("supply")
    assert (result.removed, result.cut_off) == (["lane"], ["farm"])
    assert (result.lost, result.unit) == (3, "LPS")
    assert [worst_pipe("supply", values=v).unit for v in ("mean_demand", "degree")] == ["LPS", ""]


def test_wntr_finds_that_the_main_matters_more():
    pytest.importorskip("wntr")
    critnode.load_plugin(FOLDER / "delivered.py")
    result = worst_pipe({"name": "delivered", "model": str(FOLDER / "town.inp")})
    assert result.removed == ["main"]
    assert result.before["objective"] == pytest.approx(43)
    assert 0 < result.objective < 20
