import gc
import textwrap

import pytest

from critnode.framework.registry import isolated

gc.set_threshold(50_000)  # numba leaves a large heap, which the collector would walk too often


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
