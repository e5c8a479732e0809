"""The files and programs that a strategy names: in a run's identity, and on their way to it."""

import os
import pickle
import pickletools
import shutil
import sys
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Literal

import pytest

from critnode import Operator, Strategy, register, register_hybrid, slot
from critnode.experiments.attachments import Attachment
from critnode.experiments.jobs import Packed
from critnode.experiments.runner import opened, planned
from critnode.experiments.strategy_files import on_this_disk
from critnode.experiments.study import load_study


@pytest.fixture(autouse=True)
def parts():
    @register("construct")
    def listed(problem, rng, source: str = "", where: Path | None = None, file: str = ""): ...

    @register("construct")
    def chosen(problem, rng, file: Literal["a.txt", "b"] | None = None, more: dict | None = None):
        pass

    @register("strategy")
    class Outside(Strategy):
        words: list[str]

        def programs(self):
            return [Path(shutil.which(self.words[0]))]

        def search(self, run, start): ...

    @register("strategy")
    class Stocked(Strategy):
        first: Operator = slot("construct", {"name": "listed", "source": "a.txt"})

        def search(self, run, start): ...

    register_hybrid("stock", {"name": "outside", "words": ["sh", "a.txt"]})


@pytest.fixture
def study(write):
    """Writes a study of one strategy beside the files a.txt and b."""

    def study(strategy, folder="here"):
        write("1", f"{folder}/a.txt"), write("2", f"{folder}/b")
        instances = "instances: [{graph: florentine, problem: {name: cnp, budget: 1}}]"
        return write(f"{instances}\nstrategies: {{mine: {strategy}}}", f"{folder}/study.yaml")

    return study


def job_of(path, out=None):
    return load_study(path, out).series[0].jobs[0]


@pytest.mark.parametrize(
    ("strategy", "file"),
    [
        ("{name: listed, source: a.txt}", "a.txt"),
        ("{name: listed, source: ./b}", "b"),
        ("{name: listed, where: b}", "b"),
        ("{name: listed, file: b}", "b"),
        ("{name: chosen, more: {weights: a.txt}}", "a.txt"),
        ("{name: outside, words: [sh, a.txt]}", "a.txt"),
        ("{name: outside, words: [sh, --config=a.txt]}", "a.txt"),
        ("{name: pipeline, steps: [degree, {name: multistart, construct: stocked}]}", "a.txt"),
        ("{name: multistart, construct: {name: listed, where: a.txt}}", "a.txt"),
        ("stock", "a.txt"),
        ("{name: command, run: [sh, a.txt, '{edges}', '{answer}']}", "a.txt"),
    ],
)
def test_a_file_counts_by_its_content_and_not_by_its_place(study, strategy, file):
    path = study(strategy)
    job = job_of(path)
    assert [each.path for each in job.files] == [path.with_name(file)]
    assert str(path.with_name(file)) in str(job.strategy.unpacked())
    assert job_of(study(strategy, "elsewhere")).key == job.key
    path.with_name(file).write_text("3")
    assert job_of(path).key != job.key


@pytest.mark.parametrize(
    ("strategy", "is_doubtful"),
    [
        ("{name: chosen, file: [a.txt]}", False),
        ("{name: multistart, construct: degree}", False),
        ("{name: listed, source: b}", True),
        ("{name: chosen, more: {profile: b}}", True),
        ("{name: outside, words: [sh, b]}", True),
    ],
)
def test_a_word_stays_a_word_though_a_file_has_its_name(
    study, write, caplog, strategy, is_doubtful
):
    path = study(strategy)
    write("", "here/degree")
    job = job_of(path)
    assert (job.files, "write ./b if the file is meant" in caplog.text) == ((), is_doubtful)
    for name in "a.txt", "b", "degree":
        path.with_name(name).unlink()
    assert job_of(path).key == job.key


def test_the_study_s_folder_comes_before_the_working_folder(
    study, write, tmp_path, monkeypatch, caplog
):
    monkeypatch.chdir(tmp_path)
    write("decoy", "a.txt")
    path = study("{name: listed, source: a.txt}")
    assert (job_of(path).files[0].data, caplog.text) == (b"1", "")
    path.with_name("a.txt").unlink()
    assert job_of(path).files[0].data == b"decoy"
    assert "a.txt is not beside the study" in caplog.text


@pytest.mark.skipif(os.name != "posix", reason="needs the executable bit")
@pytest.mark.parametrize("word", ["solver", "{bin}/solver"])
def test_an_installed_program_counts_and_is_not_sent(study, write, monkeypatch, word):
    (program := write("one", "bin/solver")).chmod(0o755)
    monkeypatch.setenv("PATH", f"{program.parent}{os.pathsep}{os.environ['PATH']}")
    path = study(f"{{name: outside, words: [{word.format(bin=program.parent)}]}}")
    job = job_of(path)
    program.write_text("other")
    assert (job.files, job_of(path).key == job.key) == ((), False)


def test_a_script_takes_along_the_modules_beside_it(study, write, tmp_path):
    path = study(f"{{name: outside, words: ['{sys.executable}', rival.py]}}")
    write("import json, tools.moves", "here/rival.py").chmod(0o755)
    write("from . import gains", "here/tools/moves.py"), write("X = 1", "here/tools/gains.py")
    job = pickle.loads(pickle.dumps(job_of(path)))
    write("X = 2", "here/tools/gains.py")
    assert job_of(path).key != job.key
    python, script = on_this_disk(job.strategy.unpacked(), job.files, tmp_path / "tmp")["words"]
    assert (python, os.access(script, os.X_OK)) == (sys.executable, True)
    assert (Path(script).parent / "tools/gains.py").read_text() == "X = 1"


@pytest.mark.parametrize(("status", "is_read"), [("ok", False), ("failed", True)])
def test_a_file_that_appears_is_an_input_only_if_the_runs_failed_without_it(
    study, write, tmp_path, status, is_read
):
    path, out = study("{name: listed, where: ./trace.txt}"), tmp_path / "out"
    first = load_study(path, out)
    [series], [job] = first.series, first.series[0].jobs
    with opened(out, first.setup, 1, None) as session:
        session.store.plan("", planned([series]))
        session.store.add(
            [{"key": job.key, "status": status, "configuration": series.configuration}]
        )
    write("written", "here/trace.txt")
    for _ in range(2):
        with opened(out, load_study(path, out).setup, 1, None):
            assert (job_of(path, out).key != job.key) == is_read


def test_a_file_that_changes_during_a_study_is_named(study, tmp_path, caplog):
    path = study("{name: listed, source: a.txt}")
    with opened(tmp_path / "out", load_study(path).setup, 1, None):
        path.with_name("a.txt").write_text("3")
    assert "a.txt changed while the study ran" in caplog.text


@pytest.mark.parametrize("path", [PureWindowsPath(r"C:\me\mine.py"), PurePosixPath("/me/mine.py")])
def test_a_file_from_any_system_reaches_a_worker_under_its_name(path, tmp_path):
    pickled = pickle.dumps(Attachment(path, b"X = 1"))
    copy = pickle.loads(pickled).on_disk(tmp_path)
    assert (b"pathlib" in pickled, copy.name, copy.read_bytes()) == (False, "mine.py", b"X = 1")


def test_a_path_in_a_spec_is_not_pickled_as_one_system_s_own():
    packed = Packed({"file": Path("data", "a.txt")})
    words = {word for _, word, _ in pickletools.genops(packed.data)}
    assert words.isdisjoint({"PosixPath", "WindowsPath"})
    assert packed.unpacked() == {"file": Path("data/a.txt")}
