"""Files as their authors published them, with counts that were found independently."""

import csv
import json
import os
from pathlib import Path

import pytest
from typer.testing import CliRunner

from critnode import read_graph
from critnode.cli.app import app

FOLDER = os.environ.get("CRITNODE_SAMPLE_FILES")
pytestmark = pytest.mark.skipif(
    not FOLDER, reason="CRITNODE_SAMPLE_FILES does not name the sample files' folder"
)


def samples():
    if not FOLDER:
        return [{"file": "none"}]
    return list(csv.DictReader(Path(FOLDER, "expected.csv").read_text("utf-8").splitlines()))


@pytest.mark.parametrize("sample", samples(), ids=lambda sample: sample["file"])
def test_info_gives_the_expected_counts_with_no_options(sample):
    result = CliRunner().invoke(app, ["info", str(Path(FOLDER, sample["file"])), "--json"])
    facts, keys = json.loads(result.stdout), ("nodes", "edges", "pairs")
    assert [facts[key] for key in keys] == [int(sample[key]) for key in keys]


@pytest.mark.parametrize("sample", samples(), ids=lambda sample: sample["file"])
def test_the_content_alone_tells_the_format(sample, read):
    path = Path(FOLDER, sample["file"])
    assert read(path.read_bytes(), "download").checksum == read_graph(path).checksum
