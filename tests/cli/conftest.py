import json
import shlex
import sys

import pytest

from critnode.cli.app import main


@pytest.fixture
def critnode(monkeypatch, capsys, tmp_path):
    """Runs a command line in this process, in a folder that holds a path of five towns."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CRITNODE_DEBUG", raising=False)
    (tmp_path / "towns.csv").write_text('from,to\n01,02\n02,"Bonn, DE"\n"Bonn, DE",[b]\n[b],05\n')

    def run(line, code=0):
        monkeypatch.setattr(sys, "argv", ["critnode", *shlex.split(line)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        assert ended.value.code == code, err
        return err if code else json.loads(out) if "--json" in line else out

    return run
