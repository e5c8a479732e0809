"""A container's CPU quota, and the workers that it allows."""

import pytest

from critnode import CritnodeError
from critnode.experiments.runner import process_count
from critnode.framework.running.cores import cpu_quota, visible_cores


@pytest.mark.parametrize("folder", ["cpu", "cpu,cpuacct", "cpuacct,cpu"])
@pytest.mark.parametrize("controllers", ["cpu,cpuacct", "cpuacct,cpu"])
def test_the_quota_is_found_whatever_the_order_of_the_controllers(
    write, tmp_path, controllers, folder
):
    write(f"4:{controllers}:/job\n", "proc/self/cgroup")
    write("200000\n", f"sys/fs/cgroup/{folder}/job/cpu.cfs_quota_us")
    write("100000\n", f"sys/fs/cgroup/{folder}/job/cpu.cfs_period_us")
    assert cpu_quota(tmp_path) == 2


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 1.5),
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "400000 100000"}, 4),
        ("0::/", {"cpu.max": "max 100000"}, float("inf")),
        ("2:cpu,cpuacct:/docker/1", {"cpu,cpuacct/cpu.cfs_quota_us": "200000"}, 2),
        ("2:cpu,cpuacct:/", {"cpu,cpuacct/cpu.cfs_quota_us": "-1"}, float("inf")),
    ],
)
def test_a_containers_quota_is_read(write, tmp_path, groups, files, cores):
    write(f"3:memory:/\n{groups}\n", "proc/self/cgroup")
    for name, text in (files | {"cpu,cpuacct/cpu.cfs_period_us": "100000"}).items():
        write(f"{text}\n", f"sys/fs/cgroup/{name}")
    assert cpu_quota(tmp_path) == cores


def test_the_default_workers_keep_within_the_quota(monkeypatch):
    monkeypatch.setattr("critnode.framework.running.cores.cpu_quota", lambda: 1.5)
    assert process_count(1, None) == 1


def test_runs_never_take_more_threads_than_there_are_cores(monkeypatch):
    monkeypatch.setattr("critnode.framework.running.cores.cpu_quota", lambda: 1e9)
    cores = visible_cores()
    assert [process_count(1, None), process_count(1, 999), process_count(cores, 9)] == [
        cores,
        cores,
        1,
    ]
    with pytest.raises(CritnodeError, match="cores"):
        process_count(cores + 1, None)
