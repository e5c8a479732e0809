"""How many cores there are to work on."""

import os
from contextlib import suppress
from math import inf
from pathlib import Path, PurePosixPath


def visible_cores() -> int:
    """The number of cores that this process may be scheduled on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def available_cores() -> int:
    """The number of cores that this process can keep busy, within a container's quota."""
    return max(int(min(visible_cores(), cpu_quota())), 1)


def cpu_quota(root: Path = Path("/")) -> float:
    """The tightest CPU quota, in cores, of this process's cgroups (v1 or v2) and their parents."""
    quota, mount = inf, root / "sys/fs/cgroup"
    try:
        lines = (root / "proc/self/cgroup").read_text(errors="replace").splitlines()
    except OSError:
        return quota
    for _, controllers, name in (line.split(":", 2) for line in lines if line.count(":") > 1):
        if controllers and "cpu" not in controllers.split(","):
            continue
        files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
        group = PurePosixPath(name.lstrip("/"))
        # Under v1 the folder's name may list the controllers in another order, or only `cpu`.
        tops = {controllers, "cpu", "cpu,cpuacct", "cpuacct,cpu"} if controllers else {""}
        for folder in (mount / top / each for top in tops for each in (group, *group.parents)):
            with suppress(OSError, ValueError, ZeroDivisionError):  # "max" is no limit
                share, period = map(int, " ".join((folder / f).read_text() for f in files).split())
                quota = min(quota, share / period) if share > 0 else quota
    return quota
