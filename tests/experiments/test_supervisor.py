"""No process outlives the worker that started it, and no other is touched."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from critnode.experiments import supervisor
from support import started, wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux hands on orphans")

# An orphan that ignores SIGTERM, in its own session or group; then a wait that holds the GIL.
WORKER = """
import ctypes, os, signal, sys
if not os.fork():
    {leave}
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    if orphan := os.fork():
        print(os.getppid(), orphan, sys.argv[1], flush=True)
        os._exit(0)
ctypes.PyDLL(None).sleep(600)
"""
WITHOUT_ADOPTION = """
import runpy, sys
sys.platform = "darwin"
runpy.run_path(sys.argv.pop(1), run_name="__main__")
"""


def is_gone(process):
    return not supervisor._is_alive(process)


@pytest.mark.parametrize(
    ("ending", "code", "leave", "through"),
    [
        ("the worker is killed", -9, "os.setsid()", ()),
        ("the runner ends", -9, "os.setsid()", ()),
        ("the supervisor is told to end", -15, "os.setsid()", ()),
        ("the runner ends", -9, "os.setpgid(0, 0)", ("-c", "import psutil" + WITHOUT_ADOPTION)),
    ],
    ids=["worker", "runner", "supervisor", "no adoption"],
)
def test_an_orphan_ends_with_the_worker(ending, code, leave, through):
    worker = sys.executable, "-c", WORKER.format(leave=leave)
    line = sys.executable, "-P", *through, supervisor.__file__, *worker
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "start_new_session": True}
    with started("sleep", 600) as bystander, subprocess.Popen(line, **options) as parent:
        *ids, scratch = parent.stdout.readline().decode().split()
        worker, orphan = (psutil.Process(int(pid)) for pid in ids)
        try:
            assert Path(scratch).is_dir()
            if ending == "the worker is killed":
                worker.kill()
            elif ending == "the runner ends":
                parent.stdin.close()
            else:
                os.kill(parent.pid, signal.SIGTERM)
            wait_until(lambda: parent.poll() is not None)
            assert (is_gone(worker), is_gone(orphan), bystander.poll()) == (True, True, None)
            assert parent.stdout.read() == supervisor.EXIT_MARK + b"%d" % code
            assert not Path(scratch).exists()
        finally:
            for process in worker, orphan:
                if process.is_running():
                    process.kill()
