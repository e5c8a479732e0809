"""The CPU quota under cgroup v1, whose folder is named in several ways."""

import pytest

from critnode.framework.running.cores import cpu_quota


@pytest.mark.parametrize("folder", ["cpu", "cpu,cpuacct", "cpuacct,cpu"])
@pytest.mark.parametrize("controllers", ["cpu,cpuacct", "cpuacct,cpu"])
def test_the_quota_is_found_whatever_the_order_of_the_controllers(
    write, tmp_path, controllers, folder
):
    write(f"4:{controllers}:/job\n", "proc/self/cgroup")
    write("200000\n", f"sys/fs/cgroup/{folder}/job/cpu.cfs_quota_us")
    write("100000\n", f"sys/fs/cgroup/{folder}/job/cpu.cfs_period_us")
    assert cpu_quota(tmp_path) == 2
