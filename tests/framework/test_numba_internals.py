"""A release of numba that lacks a private part costs speed, and stops no solve."""

import os
import subprocess
import sys

import pytest

from critnode import CNP, solve

# Today's numba needs its private parts itself, so most are hidden from critnode alone.
FUTURE = """
import pkgutil, sys, types
import numba, numba.extending

numba.njit(lambda: 0)()  # numba imports the rest of itself
numba.__version__ = "9.0.0"

def is_asked_by_critnode():
    return sys._getframe(2).f_globals["__name__"].startswith("critnode")

def hide_module(name):
    sys.modules[f"numba.core.{name}"] = None

def hide_name(module, name):
    copy = types.ModuleType(f"numba.core.{module}")
    vars(copy).update(vars(sys.modules[copy.__name__]))
    hidden = vars(copy).pop(name)
    def find(wanted):
        if wanted != name or is_asked_by_critnode():
            raise AttributeError(wanted)
        return hidden
    copy.__getattr__ = find
    sys.modules[copy.__name__] = copy

def spoil(path, name):
    owner = pkgutil.resolve_name(f"numba.core.{path}")
    sound = getattr(owner, name)
    def spoilt(*arguments, **options):
        if is_asked_by_critnode():
            raise TypeError(f"{name} takes other arguments")
        return sound(*arguments, **options)
    setattr(owner, name, spoilt)

def hide_option(name):
    known = numba.core.cpu.CPUTargetOptions
    others = {key: getattr(known, key) for key in dir(known) if key != name and key[:2] != "__"}
    numba.core.cpu.CPUTargetOptions = type("CPUTargetOptions", (), others)
    def refusing(decorator):
        def checked(*arguments, **options):
            if is_asked_by_critnode():
                assert name not in options.get("jit_options", options)
            return decorator(*arguments, **options)
        return checked
    numba.njit = refusing(numba.njit)
    numba.extending.register_jitable = refusing(numba.extending.register_jitable)
    numba.extending.overload_method = refusing(numba.extending.overload_method)

def hide_cache_attribute():
    dispatcher = numba.core.dispatcher.Dispatcher
    def read(self):
        if is_asked_by_critnode():
            raise AttributeError("_cache")
        return numba.core.caching.NullCache()
    dispatcher._cache = property(read, lambda self, value: None)
"""
PROBE = """
from typing import NamedTuple
import numpy as np
from critnode.engine.methods import offer_methods
from critnode.engine.spans import window
from critnode.framework.compiling.kernels import inline, kernel_no_alloc
from critnode.framework.running import clock

class Row(NamedTuple):
    items: np.ndarray
    def tail(self):
        return window(self.items, 1, len(self.items))

offer_methods(Row, as_spans=True)

@inline
def items_of(row):
    return row.items

def probe(row):
    items_of(row)[1] = 5
    return row.tail()[0] + row.tail()[1]

pauses, pause = [], clock.pause
clock.pause = lambda: (pauses.append(1), pause())
row = Row(np.arange(3))
print(kernel_no_alloc(probe)(row), bool(pauses), "span" in str(numba.typeof(row)))
"""
NO_CACHE, NO_EVENTS = "not kept on disk", "not announced"
NO_SPANS, NO_OPTION = "plain arrays", "without an option"


def run(script, folder):
    """What it prints, and its warnings about numba."""
    done = subprocess.run(
        [sys.executable, "-c", script],
        env=os.environ | {"NUMBA_CACHE_DIR": str(folder)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), [line for line in done.stderr.splitlines() if "numba 9.0.0" in line]


@pytest.mark.parametrize(
    ("change", "loss"),
    [
        ("hide_name('caching', 'NullCache')", NO_CACHE),
        ("hide_cache_attribute()", NO_CACHE),
        ("spoil('codegen:CPUCodegen', 'magic_tuple')", NO_CACHE),
        ("hide_module('event')", NO_EVENTS),
        ("hide_option('_nrt')", NO_OPTION),
        ("hide_name('cgutils', 'do_boundscheck')", NO_SPANS),
        ("spoil('cgutils:_StructProxy', '_getvalue')", NO_SPANS),
    ],
)
def test_a_changed_part_costs_one_warning(change, loss, tmp_path):
    output, [warning] = run(FUTURE + change + PROBE, tmp_path)
    assert output == f"7 True {loss != NO_SPANS}"
    assert loss in warning


def test_a_new_release_loses_nothing_until_a_kept_kernel_will_not_load(tmp_path):
    assert run(FUTURE + PROBE, tmp_path) == ("7 True True", [])
    change = "spoil('compiler:CompileResult', '_rebuild')"
    output, [warning] = run(FUTURE + change + PROBE, tmp_path)
    assert output == "7 True True"
    assert NO_CACHE in warning


def test_a_known_release_is_not_tried_out(tmp_path):
    script = "import numba; numba.__version__ = '0.61.0'; import critnode.engine.spans"
    run(script, tmp_path)
    assert not list(tmp_path.rglob("*.kernel"))


EVERYTHING = """
for module in "caching", "event":
    hide_module(module)
for module, name in ("cgutils", "voidptr_t"), ("typing.templates", "infer_global"):
    hide_name(module, name)
for option in "_nrt", "forceinline", "no_cfunc_wrapper":
    hide_option(option)
hide_cache_attribute()
del numba.core.compiler.CompileResult._rebuild, numba.core.compiler.CompileResult._reduce
spoil("callconv:CPUCallConv", "get_function_type")

from critnode import CNP, CritnodeError, solve
result = solve(CNP("karate", 4), "two-exchange", seed=1, max_evaluations=200)
print(result.objective, result.evaluations, result.solution.nonzero()[0].tolist())

from critnode.strategies.annealing.linking import call_move
try:
    numba.njit(lambda: call_move(0, 0))()
except CritnodeError as error:
    print(error)
"""


def test_with_every_part_hidden_a_solve_gives_the_same_answer(tmp_path):
    output, warnings = run(FUTURE + EVERYTHING, tmp_path)
    answer, refusal = output.splitlines()
    result = solve(CNP("karate", 4), "two-exchange", seed=1, max_evaluations=200)
    assert (
        answer == f"{result.objective} {result.evaluations} {result.solution.nonzero()[0].tolist()}"
    )
    assert len(warnings) == 4
    assert refusal.startswith("numba 9.0.0")
    assert "cannot call a move of your own" in refusal
