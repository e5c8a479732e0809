"""What is public, and what is installed. import-linter holds the layers."""

import ast
import re
import tomllib
from importlib import import_module

import pytest

import critnode
from support import ROOT

SETUP = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
HOMES = {
    "framework": "BinaryVector CritnodeError Encoding Member Operator PluginError Problem Progress "
    "RandomKeys Result Run Score Stop Strategy load_plugin register slot solve "
    "Permutation register_hybrid",
    "graphs": "Graph read_graph",
    "problems": "CCCNP CNP Defence Dismantling Network Objective State TradeOff score",
    "operators": "check_objective check_operator check_problem",
    "strategies": "Front Plan RemovalOrder compare defend dismantle pareto to_pymoo write_model",
    "experiments": "report run_experiment tune",
    "exports": "plot save",
}


def ours_in(source):
    """The names that a program takes from critnode."""
    nodes = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.ImportFrom))
    ours = (node for node in nodes if node.module.startswith("critnode"))
    imported = {alias.name for node in ours for alias in node.names}
    return imported | set(re.findall(r"\bcritnode\.(\w+)", source))


def test_examples_use_only_public_names():
    for file in (ROOT / "examples").rglob("*.py"):
        assert ours_in(file.read_text()) <= set(critnode.__all__), file


def test_every_public_name_has_a_home():
    assert sorted(" ".join(HOMES.values()).split()) == sorted(critnode.__all__)


@pytest.mark.parametrize("room", HOMES)
def test_a_public_name_can_be_imported_from_its_home(room):
    for name in HOMES[room].split():
        assert getattr(import_module(f"critnode.{room}"), name) is getattr(critnode, name)


def test_the_package_list_covers_every_source_folder():
    rooms = [file.parent for file in ROOT.glob("*/__init__.py")]
    folders = {file.parent.relative_to(ROOT) for room in rooms for file in room.rglob("*.py")}
    packages = {".".join(["critnode", *folder.parts]) for folder in folders}
    assert {"critnode", *packages} == set(SETUP["packages"])


def test_installing_needs_no_compiler():
    assert "ext-modules" not in SETUP
    assert not (ROOT / "setup.py").exists()
