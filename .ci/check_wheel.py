"""Fail unless an installed copy holds every tracked file of the source folders, and no other."""

import subprocess
import sys
from pathlib import Path

site = Path(sys.argv[1])
rooms = [file.parent for file in Path().glob("*/__init__.py")]
tracked = ["git", "ls-files", ":(glob)*.py", "py.typed", *rooms]
expected = {Path("critnode", file) for file in subprocess.check_output(tracked, text=True).split()}
files = (file for file in (site / "critnode").rglob("*") if file.is_file())
installed = {file.relative_to(site) for file in files if "__pycache__" not in file.parts}
if differing := expected ^ installed:
    sys.exit(f"the wheel and the checkout differ in: {', '.join(sorted(map(str, differing)))}")
