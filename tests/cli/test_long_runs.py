"""A search that is told to end, or is killed, leaves its best."""

import os
import shutil
import signal
import threading
from pathlib import Path

import networkx as nx
import pytest

from critnode import CNP, Strategy, register, solve
from critnode.exports import checkpoints, formats
from critnode.framework.running import monitor, signals, threads

both_signals = pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
FOR_LONG = "--strategy scripted --time-limit 600 --workers 2 --json"


@pytest.fixture(autouse=True)
def as_in_a_command():
    numbers = signal.SIGINT, signal.SIGTERM
    previous = [signal.signal(number, signal.default_int_handler) for number in numbers]
    yield
    for number, handler in zip(numbers, previous, strict=True):
        signal.signal(number, handler)


@pytest.fixture
def eagerly(monkeypatch):
    """Every `spend` refreshes the files."""
    monkeypatch.setattr(monitor, "_SECONDS_BETWEEN_REPORTS", 0)
    monkeypatch.setattr(checkpoints, "_LEAST_WAIT", 0)
    monkeypatch.setattr(checkpoints, "_WAIT_OVER_COST", 0)


def scripted(steps, name="scripted"):
    """Register a strategy that calls `steps(run)`."""

    @register("strategy", name)
    class Scripted(Strategy):
        finds_front = True

        def search(self, run, start):
            steps(run)

    return Scripted()


def offer(run, *labels):
    run.offer(run.problem.solution_from(list(labels)))
    run.spend(0)


def signalled(number, times=1):
    def steps(run):
        offer(run, "Bonn, DE")
        for _ in range(times):
            signal.raise_signal(number)
        assert run.stopped_by == "interrupt"

    return scripted(steps)


@both_signals
@pytest.mark.parametrize("command", ["solve --budget 1", "pareto", "dismantle --against degree"])
def test_a_signal_and_its_echo_leave_the_best_printed_and_saved(
    critnode, monkeypatch, command, number
):
    monkeypatch.setattr(signals, "_SECONDS_OF_ONE_REQUEST", 600)
    signalled(number, times=2)
    found = critnode(f"{command} towns.csv {FOR_LONG} --save best.csv")
    assert found["stopped_by"] == "interrupt"
    assert "Bonn, DE" in str(found)
    assert "Bonn, DE" in Path("best.csv").read_text().splitlines()[1 + (command == "pareto")]
    assert signal.getsignal(number) is signal.default_int_handler


@both_signals
def test_no_signal_cuts_the_saving_short_but_one_gives_up_the_picture(
    critnode, monkeypatch, number
):
    monkeypatch.setattr(signals, "_SECONDS_OF_ONE_REQUEST", 0)
    for name in "save", "plot":
        write = getattr(formats, name)
        monkeypatch.setattr(
            formats, name, lambda *a, w=write, **k: signal.raise_signal(number) or w(*a, **k)
        )
    signalled(number)
    files = "--save a.csv --save b.graphml --plot c.png"
    assert critnode(f"solve towns.csv --budget 1 {FOR_LONG} {files}")["removed"] == ["Bonn, DE"]
    assert {file.name for file in Path().iterdir()} == {"towns.csv", "a.csv", "b.graphml"}


def test_a_later_signal_ends_a_search_that_does_not_listen_and_still_saves(critnode, monkeypatch):
    monkeypatch.setattr(signals, "_SECONDS_OF_ONE_REQUEST", 0)
    signalled(signal.SIGINT, times=2)
    critnode(f"solve towns.csv --budget 1 {FOR_LONG} --save best.csv", code=130)
    assert critnode("score towns.csv --remove @best.csv --json")["removed"] == ["Bonn, DE"]


def test_a_signal_between_two_searches_ends_the_second():
    with signals.deferred_signals():
        signal.raise_signal(signal.SIGTERM)
        result = solve(CNP(nx.path_graph(5), 1), scripted(lambda run: offer(run, 1)))
    assert result.stopped_by == "interrupt"


@pytest.mark.parametrize("own", [signal.SIG_DFL, signal.SIG_IGN, print])
def test_a_library_call_leaves_a_programs_own_sigterm_alone(own):
    def steps(run):
        offer(run, 1)
        assert signal.getsignal(signal.SIGTERM) is own

    signal.signal(signal.SIGTERM, own)
    solve(CNP(nx.path_graph(5), 1), scripted(steps))
    assert signal.getsignal(signal.SIGTERM) is own


@pytest.mark.skipif(os.name != "posix", reason="needs a signal to one thread")
def test_a_signal_is_heard_while_the_main_thread_waits_for_others():
    """One that the system hands to another thread does not wake the main one."""
    heard = threading.Event()

    def task():
        heard.wait(0.05)  # until the main thread waits
        signal.pthread_kill(threading.get_ident(), signal.SIGTERM)
        return heard.wait(60)

    with signals.deferred_signals(heard.set):
        assert threads.on_threads([task], 2, threading.Event()) == [True]


@pytest.mark.parametrize(
    ("command", "file"),
    [
        *(("solve --budget 1", f"a.{suffix}") for suffix in ("csv", "graphml", "geojson")),
        ("dismantle", "a.csv"),
    ],
)
def test_a_search_goes_on_from_the_file_as_it_was_midway(critnode, eagerly, command, file):
    def job(run):
        offer(run, "02")
        shutil.copy(file, f"midway-{file}")

    Path("places.csv").write_text('id,lon,lat\n01,1,1\n02,2,1\n"Bonn, DE",3,1\n[b],4,1\n05,5,1\n')
    scripted(lambda run: (run.parallel([job]), offer(run, "Bonn, DE")))
    scripted(lambda run: None, "idle")
    line = f"{command} towns.csv --nodes places.csv"
    critnode(f"{line} {FOR_LONG} --save {file}")
    again = critnode(f"{line} --strategy idle --start @midway-{file} --json")
    assert again.get("removed", again.get("order"))[0] == "02"


def test_a_front_is_saved_as_it_grows(critnode, eagerly):
    def steps(run):
        offer(run, "Bonn, DE")
        offer(run, "02", "[b]")
        shutil.copy("a.csv", "midway.csv")

    scripted(steps)
    critnode(f"pareto towns.csv {FOR_LONG} --save a.csv")
    assert Path("midway.csv").read_text() == Path("a.csv").read_text()
    assert len(Path("a.csv").read_text().splitlines()) == 4


def test_the_orders_to_compare_with_are_not_saved(critnode, eagerly):
    scripted(lambda run: run.offer(run.problem.solution_from(["01"])))
    scripted(lambda run: (offer(run, "Bonn, DE"), shutil.copy("a.csv", "midway.csv")), "better")
    critnode(f"dismantle towns.csv {FOR_LONG} --against better --save a.csv")
    assert Path("midway.csv").read_text().splitlines()[1] == "1,01,4"


@pytest.mark.parametrize(("wait_over_cost", "refreshed"), [(0, 2), (1e12, 0)])
def test_only_a_new_best_is_written_and_only_when_that_is_cheap(
    critnode, eagerly, monkeypatch, wait_over_cost, refreshed
):
    written = []
    monkeypatch.setattr(checkpoints, "_WAIT_OVER_COST", wait_over_cost)
    monkeypatch.setattr(formats, "write", lambda found, file: written.append(file.name))
    monkeypatch.setattr(formats, "plot", lambda found, file, name: written.append(file.name))
    Path("linked.csv").touch()
    os.link("linked.csv", "other-name.csv")  # so it cannot be replaced at one stroke
    scripted(lambda run: [offer(run, town) for town in ("01", "01", "02", "05", "[b]")])
    critnode(f"solve towns.csv --budget 1 {FOR_LONG} --save a.csv --save linked.csv --plot a.png")
    assert written == ["a.csv"] * refreshed + ["a.csv", "linked.csv", "a.png"]


def test_a_refresh_that_fails_is_told_once_and_the_search_goes_on(critnode, eagerly, caplog):
    def steps(run):
        Path("out").rmdir()
        offer(run, "01")
        offer(run, "02")
        Path("out").mkdir()

    Path("out").mkdir()
    scripted(steps)
    critnode(f"solve towns.csv --budget 1 {FOR_LONG} --save out/a.csv")
    assert caplog.text.count("cannot save the best so far") == 1
    assert Path("out/a.csv").exists()
