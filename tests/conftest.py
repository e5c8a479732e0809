import gc
import os
import sys
import textwrap
import threading
from contextlib import contextmanager
from importlib import import_module

import pytest
from numba.core.dispatcher import Dispatcher

from critnode.framework.registry import isolated

gc.set_threshold(50_000)  # numba leaves a large heap, which the collector would walk too often

# The paths of the tests that `--cov` traces; by default, all.
COVERED = tuple(os.environ.get("COVERED_TESTS", "").split())


@contextmanager
def untraced(is_on=True):
    """Pause coverage's tracer, under which Python code takes about twice as long."""
    here, in_threads = sys.gettrace(), threading.gettrace()
    if not is_on or here is None:
        yield
        return
    sys.settrace(None)
    threading.settrace(None)
    try:
        yield
    finally:
        threading.settrace(in_threads)
        sys.settrace(here)


def pytest_configure(config):
    if config.getoption("cov_source", None):
        Dispatcher.compile = untraced()(Dispatcher.compile)  # numba's compiler is Python
    if COVERED:
        import_module("critnode.strategies")  # and all below it, while still traced


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    with untraced(bool(COVERED)):
        return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    with untraced(bool(COVERED) and not item.nodeid.startswith(COVERED)):
        return (yield)


@pytest.fixture(autouse=True)
def own_registry():
    """What a test registers is gone after it."""
    with isolated():
        yield


@pytest.fixture
def searching_auto(monkeypatch):
    """`auto` would prove a small case by listing, and leave its search untested."""
    monkeypatch.setattr("critnode.strategies.auto.prove_if_cheap", lambda run: False)


@pytest.fixture
def write(tmp_path):
    """Put dedented text into a file of the test's folder."""

    def write(text, name="study.yaml"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    return write
