"""What a run ran on, and whether the runs of one table agree in that."""

import platform
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from ..framework.compiling.release import source_digest
from .records import Record

_LIBRARIES = (
    "critnode",
    "numpy",
    "numba",
    "scipy",
    "networkx",
    "deap",
    "pymoo",
    "moocore",
    "highspy",
)


@cache
def versions() -> dict[str, str]:
    found = {"python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found | {"build": source_digest(), "processor": _processor()}


def library_versions(modules: Iterable[str]) -> dict[str, str]:
    """Of the installed distributions that hold these modules."""
    found = {}
    tops = {module.partition(".")[0] for module in modules}
    for module in sorted(tops - {*_LIBRARIES, *sys.stdlib_module_names}):
        for name in _distributions().get(module, ()):
            found[name] = metadata.version(name)
    return found


def version_of(name: str) -> str | None:
    """What is here now, under a name that `versions` or `library_versions` gave."""
    with suppress(metadata.PackageNotFoundError, ValueError):
        return versions().get(name) or metadata.version(name)
    return None


_distributions = cache(metadata.packages_distributions)


def mixtures(records: Iterable[Record]) -> list[str]:
    """Warnings of runs from several releases, and of timed runs on several processors."""
    done = [record for record in records if record.status == "ok"]
    releases = Counter(record.release for record in done if record.release)
    timed = (record for record in done if record.stopped_by == "time_limit")
    processors = Counter(name for record in timed if (name := record.versions.get("processor")))
    warnings = []
    for what, counts in (
        ("releases of critnode", releases),
        ("processors under a time limit", processors),
    ):
        if len(counts) > 1:
            listed = ", ".join(f"{count:,} by {name}" for name, count in counts.items())
            warnings.append(f"These runs mix {what}: {listed}. Use a new folder to run all alike.")
    return warnings


def _processor() -> str:
    with suppress(OSError):
        text = Path("/proc/cpuinfo").read_text(errors="replace")
        if found := re.search(r"(?m)^(?:model name|Hardware|cpu)\s*: (.+)", text):
            return found[1].strip()
    if platform.system() == "Darwin":
        with suppress(OSError, subprocess.SubprocessError):
            line = ["/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.check_output(line, text=True).strip()
    return platform.processor() or platform.machine()
