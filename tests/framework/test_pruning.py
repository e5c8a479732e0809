"""Old kernels leave the cache, and nothing else does."""

import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from critnode.framework.compiling.pruning import prune_beside

OWN, OLD, FIRST = "a" * 12, "b" * 12, "c" * 16
KERNEL = f"critnode.engine.connectivity._measure-{'0' * 20}.kernel"
BY_NUMBA = f"engine_{'1' * 40}/connectivity._measure-31.py312"
prune = prune_beside.__wrapped__


def days_ago(days):
    return time.time() - days * 24 * 3600


def fill(top, paths, days=31):
    for path in paths:
        (top / path).parent.mkdir(parents=True, exist_ok=True)
        (top / path).write_text("code")
    for path in top.rglob("*"):
        os.utime(path, (days_ago(days), days_ago(days)))


def files(top):
    return {path.relative_to(top).as_posix() for path in top.rglob("*") if path.is_file()}


@pytest.mark.parametrize(("days", "left"), [(29, [OWN, OLD, FIRST]), (31, [OWN])])
def test_other_versions_go_after_thirty_days(tmp_path, days, left):
    unfinished = KERNEL.replace("kernel", "f" * 12)
    paths = [f"{OWN}/{KERNEL}", f"{OLD}/{KERNEL}", f"{OLD}/{unfinished}"]
    fill(tmp_path, [*paths, f"{FIRST}/{BY_NUMBA}.nbi", f"{FIRST}/{BY_NUMBA}.1.nbc"], days)
    prune(tmp_path / OWN)
    assert sorted(path.name for path in tmp_path.iterdir()) == left
    assert f"{OWN}/{KERNEL}" in files(tmp_path)


def test_a_version_whose_kernel_was_read_stays(tmp_path):
    fill(tmp_path, paths := {f"{OLD}/{KERNEL}", f"{OLD}/{KERNEL.replace('0', '1')}"})
    os.utime(tmp_path / OLD / KERNEL, (days_ago(1), days_ago(31)))
    prune(tmp_path / OWN)
    assert files(tmp_path) == paths


def test_two_versions_in_use_spare_each_other(tmp_path):
    fill(tmp_path, paths := {f"{OWN}/{KERNEL}", f"{OLD}/{KERNEL}"})
    os.utime(tmp_path / OLD)
    prune(tmp_path / OWN)
    prune(tmp_path / OLD)
    assert files(tmp_path) == paths


def test_what_critnode_did_not_write_stays(tmp_path):
    theirs = {
        f"{OLD}/notes.txt",
        f"{OLD}/{KERNEL}.bak",
        f"{OLD}/{KERNEL.replace('critnode', 'other')}",
        f"{OLD}/copy/{KERNEL}",
        f"saved/{KERNEL}",
        f"{FIRST}/index.nbi",
        "d" * 12,
    }
    fill(tmp_path, [*theirs, f"{OLD}/{KERNEL}"])
    prune(tmp_path / OWN)
    assert files(tmp_path) == theirs


@pytest.mark.skipif(os.name == "nt", reason="a link takes a privilege on Windows")
def test_links_are_not_followed(tmp_path):
    fill(tmp_path, paths := {f"elsewhere/{KERNEL}", f"elsewhere/{BY_NUMBA}.nbi"})
    top, inner = tmp_path / "kernels", BY_NUMBA.partition("/")[0]
    (top / FIRST).mkdir(parents=True)
    (top / OLD).symlink_to(tmp_path / "elsewhere")
    (top / FIRST / inner).symlink_to(tmp_path / "elsewhere" / inner)
    fill(tmp_path, [])
    prune(top / OWN)
    assert all((tmp_path / path).exists() for path in paths)


def test_several_may_prune_at_once(tmp_path):
    names = [KERNEL.replace("_measure", f"number{at}") for at in range(10)]
    fill(tmp_path, [f"{version:012x}/{name}" for version in range(20) for name in names])
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(prune, [tmp_path / OWN] * 4))
    assert not files(tmp_path)
