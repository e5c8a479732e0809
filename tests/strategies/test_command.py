"""The strategy `command`: what a program is given, how its answers are read, and how it ends."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import igraph
import networkx as nx
import psutil
import pytest

import critnode
from critnode.framework import build
from critnode.framework.running import clock
from critnode.strategies.rivals import answers, call, graph_files, program, supervisor
from support import pairs_without, wait_until

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the programs are shell scripts")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux adopts orphans")

KARATE = nx.karate_club_graph()
BEST = "0 1 2 32 33"  # which leave 45 pairs
FOR_EVER = "exec sleep 600"
BRIEFLY = {"stop": {"time_limit": 0.1}}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(program, "_SECONDS_TO_KILL", 0.2)


def script(text, *arguments, **parameters):
    """The file of answers is `$0`, and the other arguments follow from `$1`."""
    return {"name": "command", "run": ["sh", "-c", text, "{answer}", *arguments], **parameters}


def writing(text, *arguments, **parameters):
    return script('printf "$1" > "$0"', text, *arguments, **parameters)


def cnp(budget=5, **options):
    return critnode.CNP(KARATE, budget, **options)


def solve(strategy, problem=None, **limits):
    return critnode.solve(problem or cnp(), strategy, **{"seed": 1, "time_limit": 600} | limits)


def all_are_gone():
    """Those whose numbers the program has put into the file `pids`."""
    for pid in map(int, Path("pids").read_text().split()):
        with suppress(psutil.NoSuchProcess):
            if psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                return False
    return True


# What a program is given


def test_each_format_holds_the_graph_with_its_lone_nodes(monkeypatch):
    monkeypatch.setattr(graph_files, "_AT_A_TIME", 4)
    graph = nx.empty_graph(11)
    graph.add_edges_from([(1, 2), (1, 9), (2, 9), (3, 4), (4, 8), (7, 8), (8, 9)])
    files = "{edges}", "{adjacency}", "{metis}", "{dimacs}"
    copying = script('cp "$@" .; echo 9 > "$0"', *files, numbered_from=0)
    solve(copying, critnode.CNP(graph, 1))

    header, *rows = Path("adjacency.txt").read_text().replace(":", "").splitlines()
    counts, *lists = Path("metis.graph").read_text().splitlines()
    metis = {node: [int(other) - 1 for other in row.split()] for node, row in enumerate(lists)}
    kind, *lines = Path("dimacs.dimacs").read_text().splitlines()
    assert (header.strip(), counts, kind) == ("11", "11 7", "p edge 11 7")
    assert nx.utils.graphs_equal(nx.parse_adjlist(rows, nodetype=int), graph)
    assert metis == {node: sorted(graph[node]) for node in graph}
    assert lines == [f"e {one + 1} {other + 1}" for one, other in sorted(graph.edges)]
    assert igraph.Graph.Read_Edgelist("edges.txt", False).get_edgelist() == sorted(graph.edges)
    for file in "adjacency.txt", "metis.graph", "dimacs.dimacs":
        assert critnode.read_graph(file).edges().tolist() == sorted(map(list, graph.edges))


def test_arguments_are_filled_and_reach_the_program_as_they_are():
    words = ["--time={seconds}s", "{nodes}/{budget}", "{seed}", "{threads}", "{evaluations}", 7]
    words += ["{{edges}}", "a b; $HOME `id` *", "", "{python}"]
    listing = script(f'printf "%s\\n" "$@" > given; echo {BEST} > "$0"', *words)
    result = solve(listing, cnp("15%"), seed=42, workers=3, max_evaluations=900)
    filled = [
        "--time=600s",
        "34/5",
        "42",
        "3",
        "900",
        "7",
        "{edges}",
        *words[-3:-1],
        sys.executable,
    ]
    assert Path("given").read_text().splitlines() == filled
    assert (result.objective, result.evaluations, result.stopped_by) == (45, 900, "max_evaluations")
    assert build("strategy", json.loads(json.dumps(result.configuration))).run[4:] == words


@pytest.mark.parametrize(("left", "told"), [(9.998, 10), (0.2991, 0.3), (2.731, 2.7), (59.9, 60)])
def test_the_seconds_are_a_round_number(left, told):
    assert call._rounded(left) == told


def test_costs_values_protection_and_the_start_follow_the_numbering_of_the_graph():
    options = {"costs": [1, 2.5, 1, 1], "values": [3, 1, 1, 0.25], "protect": ["d"]}
    problem = critnode.CNP(nx.path_graph("abcd"), 2.5, **options)
    files = "{metis}", "{costs}", "{values}", "{protected}", "{start}"
    result = solve(script('cp "$@" .; echo 2 > "$0"', *files), problem, start=["c"])
    read = [Path(f"{name[1:-1]}.txt").read_text().split() for name in files[1:]]
    assert read == [["1", "2.5", "1", "1"], ["3", "1", "1", "0.25"], ["4"], ["3"]]
    assert result.removed == ["b"]


def test_it_serves_cc_cnp_edges_and_orders():
    path = nx.path_graph("abcde")
    echo = script('echo "$1" > "$0"', "{max_size}")
    assert solve(echo, critnode.CCCNP(path, max_index=1)).removed == ["c"]
    cut = solve(writing("2", "{edges}", allow=["edges"]), critnode.CNP(path, 1, delete="edges"))
    assert cut.removed == [("c", "d")]
    assert critnode.dismantle(path, 0.4, writing(r"2\n3\n0\n")).order == ["c", "d", "a"]


@pytest.mark.parametrize(
    ("run", "options", "cause"),
    [
        ("sh {answer}", {}, "should be a list"),
        ([], {}, "should be a list"),
        (["sh", {"answer": None}], {}, "run.1: .* put it in quotes"),
        (["sh", "{egdes}"], {}, "run.1: unknown placeholder 'egdes'; did you mean 'edges'"),
        (["awk", "{print $1}"], {}, "write {{ or }}"),
        (["sh", "{edges}"], {}, "pass the program {answer}"),
        (["no-such-solver", "{answer}"], {}, "run.0: there is no program .* on the PATH"),
        (["./absent", "{answer}"], {}, "there is no program './absent' at "),
        (["./plain", "{answer}"], {}, "not executable"),
        (["solver", "{answer}"], {}, "did you mean './solver'"),
        (["{edges}", "{answer}"], {}, "the first word is the program"),
        (["sh", "{answer}", "{max_size}"], {}, "run.2: this 'cnp' has no {max_size}"),
        (["sh", "{answer}", "{edges}", "{metis}"], {}, "set numbered_from"),
        (["sh", "{answer}"], {"costs": "degree"}, "pass it {costs}"),
        (["sh", "{answer}"], {"values": "degree"}, "pass it {values}"),
        (["sh", "{answer}"], {"protect": [0]}, "pass it {protected}"),
        (["sh", "{answer}"], {"hops": 2}, "pass it {hops}"),
        (["sh", "{answer}"], {"delete": "edges"}, r"allow: \[edges\]"),
        (["sh", "{answer}"], {"objective": "largest"}, r"allow: \[objective\]"),
    ],
)
def test_a_mistake_is_found_before_anything_runs(run, options, cause):
    Path("plain").touch()
    Path("solver").touch(0o755)
    with pytest.raises(critnode.CritnodeError, match=cause):
        build("strategy", {"name": "command", "run": run}).fitted(cnp(**options))


def test_a_limit_that_the_run_lacks_is_found_in_any_slot():
    timed = script("touch ran", "{seconds}")
    with pytest.raises(critnode.CritnodeError, match=r"improve.0.run.4: {seconds} needs a time_l"):
        solve({"name": "memetic", "improve": [timed]}, time_limit=None, max_evaluations=50)
    with pytest.raises(critnode.CritnodeError, match=r"{evaluations} needs a max_evaluations"):
        solve(script("touch ran", "{evaluations}"))
    assert not Path("ran").exists()


def test_an_allowed_variant_is_scored_by_the_true_objective():
    result = solve(writing(BEST, allow=["objective"]), cnp(objective="largest"))
    assert result.objective == 8


def test_the_program_is_found_for_a_checksum():
    Path("solver").touch(0o755)
    found = build("strategy", {"name": "command", "run": ["./solver", "{answer}"]}).programs()
    assert found == [Path("solver").absolute()]


# Its answers


@pytest.mark.parametrize(
    "text",
    [
        BEST,
        r"0\n1\n2\n32\n33\n",
        r"\357\273\277# found\r\n[0, 1, 2, 32, 33]\r\n\r\n",
        rf"0\n0 33\n{BEST}\n0 1 2 3 4\n",
    ],
    ids=["line", "column", "list", "reports"],
)
def test_the_best_answer_is_kept_in_each_layout(text, caplog):
    result = solve(writing(text))
    assert (result.objective, sorted(result.removed)) == (45, [0, 1, 2, 32, 33])
    assert (result.stopped_by, caplog.text) == ("finished", "")


def test_under_a_budget_of_one_a_column_is_a_list_of_answers():
    assert solve(writing(r"5\n0\n7\n"), cnp(1)).removed == [0]


@pytest.mark.parametrize(
    ("strategy", "cause"),
    [
        (writing("0 34"), "line 1 of {answer}: there is no node 34.* counts from 1"),
        (writing("0 1", "{metis}"), "no node 0, as they are numbered from 1 to 34"),
        (writing(r"0 1\nbest: 45\n"), "line 2 of {answer}: .* found 'best:'"),
        (writing("3 -1"), "found '-1'"),
        (writing("0.0 1.0"), "found '0.0'"),
        (writing("1 " + "9" * 30), "found '9999"),
        (writing("4 7 4"), "node 4 is listed twice"),
        (writing(r"0\n1\n2\n3\n4\n5\n"), "its 6 nodes costs 6, which is over the budget of 5"),
        (writing(r"\n"), "wrote no answer"),
        (script("seq 99; echo no licence >&2; exit 3"), r"(?s)code 3.*\n  99\n  no licence$"),
        (script(f'echo {BEST} > "$0"; kill -9 $$'), "died of signal 9"),
    ],
)
def test_a_bad_answer_or_a_failure_is_an_error(strategy, cause):
    with pytest.raises(critnode.CritnodeError, match=cause):
        solve(strategy)


def test_an_answer_that_breaks_another_limit_says_which():
    with pytest.raises(critnode.CritnodeError, match=r"component of 3, .* is 2; .* counts from 1"):
        solve(writing("3"), critnode.CCCNP(nx.path_graph(5), 2))
    with pytest.raises(critnode.CritnodeError, match="node 33 is protected"):
        solve(writing(BEST, allow=["protect"]), cnp(protect=[33]))


def test_a_file_that_cannot_be_started_is_an_error():
    Path("solver").touch(0o755)
    with pytest.raises(critnode.CritnodeError, match=r"cannot start .*solver.*format"):
        solve({"name": "command", "run": ["./solver", "{answer}"]})


@pytest.mark.parametrize(
    ("text", "doubt"), [("1 33", "shifted by one"), (r"0 1 2\n32 33\n", "on one line")]
)
def test_a_valid_answer_that_looks_misread_is_warned_of(text, doubt, caplog):
    two_stars = nx.Graph([(0, leaf) for leaf in range(1, 16)])
    two_stars.add_edges_from((32, leaf) for leaf in [*range(16, 32), 33])
    solve(writing(text), critnode.CNP(nx.compose(nx.empty_graph(34), two_stars), 5))
    assert doubt in caplog.text


def test_a_file_is_followed_as_it_grows_or_is_rewritten():
    path = Path("answer")
    file = answers.AnswerFile(path, may_be_column=True, backlog=None)

    def after(text):
        path.write_text(text)
        file.poll()
        return [file.waiting.popleft().numbers().tolist() for _ in range(len(file.waiting))]

    assert after("7\n") == []  # perhaps the top of a column
    assert after("7\n1 2") == []
    assert after("7\n1 23\n4 5") == [[7], [1, 23]]
    assert after("7\n1 23\n4 56\n") == [[4, 56]]
    assert after("") == []
    assert after("8 9\n") == [[8, 9]]
    assert after("8 6\n") == [[8, 6]]
    assert after("10 11 12\n3 4") == [[10, 11, 12]]
    file.finish(is_whole=False)
    assert not file.waiting


# Its clock


def test_a_report_counts_at_once_and_the_target_ends_the_program():
    waiting = "until [ -e seen ]; do sleep 0.01; done"
    text = f'echo $$ > pids; echo 0 33 > "$0"; {waiting}; echo {BEST} >> "$0"; {FOR_EVER}'

    def seeing(progress):
        if progress.best:
            Path("seen").touch()

    result = solve(script(text), target=45, on_progress=seeing)
    assert [point.objective for point in result.trace] == [pairs_without(KARATE, [0, 33]), 45]
    assert result.stopped_by == "target"
    assert all_are_gone()


def test_our_writing_and_our_last_scoring_are_not_on_its_clock(monkeypatch):
    """Each of them seems to take an hour."""
    hours = []
    monkeypatch.setattr(clock, "_lost", clock._lost)
    monkeypatch.setattr(clock, "perf_counter", lambda: time.perf_counter() + 3600 * len(hours))
    for owner, name in (graph_files, "_pairs"), (answers.Answer, "numbers"):
        slow = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *a, slow=slow: hours.append(1) or slow(*a))
    result = solve(writing(BEST, "{edges}"))
    assert (len(hours), result.objective) == (2, 45)
    assert result.trace[-1].seconds <= result.seconds < 600
    assert not clock._pauses


def test_a_late_answer_is_kept_and_shows_in_the_seconds(monkeypatch):
    monkeypatch.setattr(call, "_LEAST_GRACE", 600)
    late = script(f'echo 0 33 > "$0"; sleep "$1"; sleep 0.1; echo {BEST} > "$0"', "{seconds}")
    result = solve(late | BRIEFLY)
    assert (result.objective, result.stopped_by) == (45, "time_limit")
    assert result.seconds > 0.15


def test_one_that_overstays_is_killed_and_its_half_line_is_not_read():
    text = f'trap "" TERM; echo $$ > pids; printf "10 11\\n0 3" > "$0"; {FOR_EVER}'
    result = solve(script(text) | BRIEFLY)
    assert sorted(result.removed) == [10, 11]
    assert result.log[-1]["exit_code"] == -signal.SIGKILL
    assert all_are_gone()


def test_it_may_answer_when_it_is_told_to_end(monkeypatch):
    monkeypatch.setattr(program, "_SECONDS_TO_KILL", 600)
    text = f"""trap 'echo {BEST} > "$0"; exit 1' TERM; echo 0 33 > "$0"; """
    text += "while :; do sleep 0.01; done"
    assert solve(script(text), target=400).objective == 45


def test_no_answer_in_time_is_an_error_and_not_a_poor_result():
    with pytest.raises(critnode.CritnodeError, match="ended after its time limit with no answer"):
        solve(script(FOR_EVER, grace=0) | BRIEFLY)


def test_in_a_slot_it_gets_its_share_and_the_start_and_repeats():
    first = script('echo "$@" >> given; echo 0 33 > "$0"', "{evaluations}", "{seed}")
    then = script('echo $(cat "$1") 1 2 32 > "$0"; echo "$2" >> given', "{start}", "{evaluations}")
    steps = [first | {"stop": {"share": "25%"}}, then]
    for _ in range(2):
        result = solve({"name": "pipeline", "steps": steps}, time_limit=None, max_evaluations=400)
    given = Path("given").read_text().split()
    assert (result.objective, result.evaluations) == (45, 400)
    assert given == ["100", given[1], "300"] * 2


def test_a_step_whose_turn_is_too_short_does_not_end_the_pipeline():
    steps = [script(FOR_EVER, grace=0) | BRIEFLY, writing(BEST)]
    assert solve({"name": "pipeline", "steps": steps}).objective == 45


# Its end

FAMILY = 'dirname "$0" > folder; sleep 600 & echo $$ $! > pids; '


@pytest.mark.parametrize("last", [f'echo {BEST} > "$0"', "exit 1", 'echo text > "$0"; wait'])
def test_nothing_is_left_however_the_run_ends(last):
    with suppress(critnode.CritnodeError):
        solve(script(FAMILY + last))
    assert all_are_gone()
    assert not Path(Path("folder").read_text().strip()).exists()


@on_linux
def test_a_process_that_has_left_the_group_ends_too():
    daemon = "(setsid sh -c 'echo $$ > pids; exec sleep 600' &); "
    solve(script(daemon + f'until [ -s pids ]; do sleep 0.01; done; echo {BEST} > "$0"'))
    assert all_are_gone()


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_to_us_ends_the_program_and_keeps_its_report(name):
    number = getattr(signal, name)
    text = FAMILY + f'echo {BEST} > "$0"; kill -{number:d} {os.getpid()}; wait'
    previous = signal.signal(number, signal.default_int_handler)
    try:
        result = solve(script(text))
    finally:
        signal.signal(number, previous)
    assert (result.objective, result.stopped_by) == (45, "interrupt")
    assert all_are_gone()


def test_the_program_ends_when_its_caller_is_killed():
    """`cat` stands for critnode: like it, it alone holds the pipe to the supervisor."""
    Path("scratch").mkdir()
    words = ["sh", "-c", "sleep 600 & echo $$ $! > new; mv new pids; wait"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    line = [sys.executable, "-I", "-S", supervisor.__file__, "scratch", "1"]
    with (
        subprocess.Popen("cat", **pipes) as caller,
        subprocess.Popen(line, stdin=caller.stdout, stdout=subprocess.DEVNULL) as supervising,
    ):
        caller.stdin.write(json.dumps(words).encode() + b"\n")
        caller.stdin.flush()
        wait_until(Path("pids").exists)
        assert not all_are_gone()
        caller.kill()
        supervising.wait()
    assert all_are_gone()
    assert not Path("scratch").exists()


def test_the_program_ends_when_its_supervisor_is_killed():
    with pytest.raises(critnode.CritnodeError, match="supervisor"):
        solve(script(FAMILY + "sleep 0.2; kill -9 $PPID; wait"))
    wait_until(all_are_gone)
