"""How outside code arrives, and what happens when it is broken or its name is taken."""

import subprocess
import sys

import pytest
from typer.testing import CliRunner

from critnode import CritnodeError, PluginError, load_plugin, register, solve
from critnode.cli.app import app
from critnode.framework.registry import entries
from support import Ones, command, installed

PLUGIN = '''
import critnode

@critnode.register("construct", "{}", encoding="binary")
def mine(problem, rng, share: float = 0.0, *, order: list[int] | None = None):
    """Nothing but zeros."""
    return rng.random(problem.size) < share
'''


def listed(*arguments):
    ran = CliRunner().invoke(app, ["list", *map(str, arguments)], catch_exceptions=False)
    return [" ".join(line.split()) for line in ran.stdout.splitlines()]


def test_a_file_registers_its_parts_and_shadows_no_module(write):
    load_plugin(write(PLUGIN.format("zeros"), "random.py"))
    assert solve(Ones(), "zeros").objective == 0
    assert hasattr(sys.modules["random"], "shuffle")


def test_loading_again_replaces_the_part(write):
    load_plugin(write(PLUGIN.format("zeros"), "mine.py"))
    load_plugin(write(PLUGIN.format("zeros").replace("0.0", "1.0"), "mine.py"))
    assert solve(Ones(), "zeros").objective == Ones.size


def test_code_with_no_module_may_register_a_part_again():
    source = PLUGIN.format("zeros")
    for text in source, source.replace("0.0", "1.0"):
        exec(text, {"__name__": None})
    assert solve(Ones(), "zeros").objective == Ones.size


def test_two_files_cannot_share_a_name(write):
    load_plugin(write(PLUGIN.format("zeros"), "first.py"))
    with pytest.raises(PluginError, match=r"second.*cannot be construct 'zeros': first"):
        load_plugin(write(PLUGIN.format("zeros"), "second.py"))


@pytest.mark.parametrize(("kind", "name"), [("mutation", "bit-flip"), ("improve", "ga")])
def test_a_name_that_one_slot_could_read_two_ways_is_refused(kind, name):
    with pytest.raises(PluginError, match=f"cannot be {kind} '{name}': critnode"):
        register(kind, name)(lambda solution, problem, rng: solution)


def test_a_built_ins_name_is_refused_even_before_anything_has_loaded(write):
    script = write(PLUGIN.format("degree"), "script.py")
    ran = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=300)
    assert "__main__.mine cannot be construct 'degree'" in ran.stderr


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("x = 1\nimport absent_module", r"ModuleNotFoundError.*\(mine.py, line 2\)"),
        ("def (", r"SyntaxError.*mine.py, line 1"),
    ],
)
def test_a_file_that_fails_to_load_gives_its_line(write, source, message):
    with pytest.raises(PluginError, match=message):
        load_plugin(write(source, "mine.py"))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(CritnodeError, match=r"cannot read plug-in .*absent\.py"):
        load_plugin(tmp_path / "absent.py")


def test_broken_installed_plug_ins_are_reported_once_and_stop_no_other(write, tmp_path):
    sources = {
        "raises": "raise RuntimeError('boom')",
        "exits": "raise SystemExit(3)",
        "clashes": PLUGIN.format("degree"),
        "works": PLUGIN.format("zeros"),
    }
    for name, source in sources.items():
        write(source, f"{name}.py")
    environment = installed(tmp_path, "others", {name: name for name in ["absent", *sources]})
    ran = command("list", "construct", env=environment)
    skipped = [line.split("'")[1] for line in ran.stderr.splitlines() if "was skipped" in line]
    assert (ran.returncode, skipped) == (0, ["absent", "raises", "exits", "clashes"])
    assert ("Nothing but zeros." in ran.stdout, "by their degree" in ran.stdout) == (True, True)


def test_list_shows_a_plug_in_as_it_shows_ours(write):
    plugin = write(PLUGIN.format("zeros"), "mine.py")
    assert "construct zeros Nothing but zeros." in listed("--plugin", plugin)
    assert set(listed("zeros", "--plugin", plugin)) >= {
        "zeros (construct)", "Nothing but zeros.", "Encoding: binary", "share float 0.0",
        "order list null",
    }  # fmt: skip
    assert "rate float >= 0, <= 1 0.03" in listed("bit-flip")


def test_every_part_is_listed_in_short_lines():
    for name in {entry.name for entry in entries()}:
        assert max(len(line.strip("─")) for line in listed(name)) <= 100, name


def test_a_long_default_is_spelt_out_as_yaml_below_the_table():
    lines = listed("multilevel")
    assert "using improve {name: memetic, ...}" in lines
    assert lines[lines.index("using:") + 1] == "name: memetic"


def test_list_suggests_the_nearest_name():
    with pytest.raises(CritnodeError, match="did you mean 'tournament'"):
        listed("turnament")
