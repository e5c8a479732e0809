"""Compiled kernels on disk: kept, never stale, and never in the way."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import critnode

SCRIPT = """
from critnode.engine.probe import scaled
print(scaled(2), scaled(0.5), sum(scaled.stats.cache_hits.values()))
"""
PROBE = """
from ..framework.compiling.kernels import kernel
from .factor import FACTOR

@kernel
def scaled(number):
    return FACTOR * number
"""


@pytest.fixture
def package(tmp_path):
    """A copy of the cache's code, beside a kernel that takes a constant from another file."""
    top = tmp_path / "critnode"
    for name in "", "engine", "framework", "framework/running":
        (top / name).mkdir()
        (top / name / "__init__.py").touch()
    ours = Path(critnode.__file__).parent / "framework"
    shutil.copytree(ours / "compiling", top / "framework/compiling")
    shutil.copy(ours / "running/clock.py", top / "framework/running")
    (top / "engine/probe.py").write_text(PROBE)
    (top / "engine/factor.py").write_text("FACTOR = 3")
    return top


def start(package, before="", cache="cache"):
    return subprocess.Popen(
        [sys.executable, "-B", "-c", before + SCRIPT],
        cwd=package.parent,
        env=os.environ | {"NUMBA_CACHE_DIR": str(package.parent / cache)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def said(process):
    output, notes = process.communicate()
    return output.strip(), notes


def test_kernels_are_shared_mended_and_never_stale(package):
    for process in [start(package) for _ in range(3)]:
        assert said(process)[0].startswith("6 1.5")
    assert said(start(package)) == ("6 1.5 2", "")

    one, other = sorted(package.parent.rglob("*.kernel"))
    shutil.copy(one, other)  # sound code under the wrong name
    one.write_bytes(one.read_bytes()[:-50])
    output, notes = said(start(package))
    assert output == "6 1.5 0"
    assert "compiling" in notes
    assert said(start(package))[0] == "6 1.5 2"

    (package / "engine/factor.py").write_text("FACTOR = 10")
    assert said(start(package))[0] == "20 5.0 0"

    assert len(list(package.parent.glob("cache/kernels/*"))) == 2
    for path in package.parent.glob("cache/kernels/**/*"):
        os.utime(path, (0, 0))
    assert said(start(package)) == ("20 5.0 2", "")
    assert not one.parent.exists()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on a file's size")
@pytest.mark.parametrize("fault", ["full", "closed"])
def test_a_folder_that_takes_nothing_is_named_once_and_stops_nothing(package, fault):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    (package.parent / "closed").touch()
    output, notes = said(start(package, full * (fault == "full"), cache=fault))
    assert output == "6 1.5 0"
    assert notes.count(f"cannot keep kernels in {package.parent / fault}") == 1
    assert not list(package.parent.glob("full/*/*/*"))


OWN_CLASSES = """
from collections import namedtuple
import numba
from critnode.engine.probe import Pair, first, kernel

@numba.experimental.jitclass([("number", numba.int64)])
class Box:
    def __init__(self):
        self.number = 1

ours, theirs = Pair(1, 2.0), namedtuple("Pair", Pair._fields)(1, 2.0)
for rest in ours, theirs, (1, (theirs, theirs)), Pair(1, theirs), Box(), (1, Box()):
    fresh = kernel(first)
    fresh.compile((numba.int64, numba.typeof(rest)))
    print(sum(fresh.stats.cache_hits.values()), end=" ")
raise SystemExit
"""
PAIR = """
from collections import namedtuple
Pair = namedtuple("Pair", "left right")

def first(number, rest):
    return number
"""


def test_a_kernel_for_a_class_from_outside_is_neither_saved_nor_loaded(package):
    (package / "engine/probe.py").write_text(PROBE + PAIR)
    assert said(start(package, OWN_CLASSES))[0] == "0 0 0 0 0 0"
    assert len(list(package.parent.rglob("*.kernel"))) == 1
    # The two classes named Pair have the same file name.
    assert said(start(package, OWN_CLASSES))[0] == "1 0 0 0 0 0"
