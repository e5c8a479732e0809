"""One call of a program within a run: its inputs, its clock, its answers and its end."""

import logging
import signal
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from math import inf

import numpy as np

from ...engine.arrays import Counts
from ...framework import CritnodeError, Run, Score
from ...framework.problem import scored
from ...framework.running import clock
from ...framework.running.deadline import due_in
from .answers import Answer, AnswerFile
from .graph_files import as_text
from .instance import Instance
from .program import Program
from .template import Word, executable, filled, placeholders_in

_LEAST_GRACE, _GRACE_SHARE = 1.0, 0.1  # seconds, and a share of the time limit
# The answers are looked for at this share of the time so far, within these bounds in seconds. That
# is the error of a time to target.
_POLL_SHARE, _QUICKEST_POLL, _SLOWEST_POLL = 0.01, 0.001, 0.05
_BACKLOG = 1000  # answers that may wait to be scored, under a time limit
_SECONDS_FOR_OUR_SIGNAL = 0.25  # a cluster may signal the program just before it signals us
_SUSPECT_RATIO = 0.75  # of an answer's objective when shifted by one, to that as it stands
_SEEDS = 2**31  # so that a seed fits a C int
_CALLED_OFF = ("optimal", "target", "interrupt")

_log = logging.getLogger("critnode")


class _Stopwatch:
    """Lets the run's clock go only while the program runs. Any thread may stop it.

    That clock is shared by all threads, so within another strategy it is left alone.
    """

    def __init__(self, is_in_charge: bool) -> None:
        self._is_in_charge, self._is_stopped = is_in_charge, False
        self._lock = threading.Lock()

    def stop(self) -> None:
        with self._lock:
            if self._is_in_charge and not self._is_stopped:
                self._is_stopped = True
                clock.pause()

    def go(self) -> None:
        with self._lock:
            if self._is_stopped:
                self._is_stopped = False
                clock.resume()

    def give_up(self) -> None:
        """Let the clock go for good, whatever another thread may still ask."""
        with self._lock:
            self._is_in_charge = False
        self.go()


class Call:
    """Runs the program of `words` on the problem of `run`, and offers its answers to that run."""

    def __init__(self, words: Sequence[Word], first: int, grace: float | None, run: Run) -> None:
        self._words, self._grace, self._run = words, grace, run
        self._used = placeholders_in(words)
        self._limits = run.share(1)
        self._instance = Instance(run.problem, first)
        self._stopwatch = _Stopwatch(run.is_outermost)
        name = next((str(word) for word in words if word != "{python}"), "")
        self._program = Program(f"the program {name!r}", self._stopwatch.stop)
        self._best: tuple[Score, Counts] | None = None

    def make(self) -> None:
        run, program = self._run, self._program
        try:
            self._stopwatch.stop()
            # A late answer is scored in full, however long that takes.
            with program, due_in(lambda: inf):
                path = program.folder / "answer.txt"
                backlog = _BACKLOG if self._limits.time_limit else None
                self._answers = AnswerFile(path, self._instance.affords_two, backlog)
                values = self._inputs() | {"answer": str(path)}
                if run.stopped_by == "interrupt":
                    return
                arguments = (filled(word, values) for word in self._words[1:])
                program.start([str(executable(self._words[0])), *arguments], self._stopwatch.go)
                # We cannot see when it spends its evaluations, so no answer may seem to come
                # early. The last is charged at the end, or the run would be done at once.
                evaluations = int(values.get("evaluations", 1))
                run.spend(max(evaluations - 1, 1))
                self._follow(max(float(values.get("seconds", 0)), self._limits.time_limit or inf))
                program.end()
                run.spend(min(evaluations - 1, 1))
                self._conclude()
        finally:
            self._stopwatch.give_up()

    def _inputs(self) -> dict[str, str]:
        """Write the program's files, and give the values of its placeholders."""
        run = self._run
        start = run.best.solution if run.best and run.best.score.feasible else None
        values = self._instance.write(self._used, self._program.folder, start)
        self._limits = limits = run.share(1)
        for name, limit in ("seconds", limits.time_limit), ("evaluations", limits.max_evaluations):
            if name in self._used:
                if limit is None:
                    raise CritnodeError(f"this run has no limit to fill {{{name}}} with")
                values[name] = as_text(_rounded(limit))
        values |= {"seed": str(_seed(run)), "threads": str(run.workers)}
        return values | {"python": sys.executable}

    def _follow(self, seconds: float) -> None:
        """Score its answers as they come, until it exits, overstays or is no longer needed."""
        run, answers, began = self._run, self._answers, time.monotonic()
        while not self._program.exited.is_set():
            run.spend(0)
            if run.stopped_by in _CALLED_OFF:
                self._stopwatch.stop()
                return
            answers.poll()
            spent = time.monotonic() - began
            if spent >= seconds + self._grace_after(seconds):
                return
            if answers.waiting:
                # Against the clock the newest goes first, so that a backlog does not delay it.
                self._score(answers.waiting.pop() if seconds < inf else answers.waiting.popleft())
            else:
                wait = min(max(spent * _POLL_SHARE, _QUICKEST_POLL), _SLOWEST_POLL)
                self._program.exited.wait(wait)

    def _grace_after(self, seconds: float) -> float:
        """A program that does not know its limit is expected to run until it is ended."""
        if self._grace is not None:
            return self._grace
        is_expected = "seconds" in self._used or not self._answers.is_begun
        return max(_LEAST_GRACE, _GRACE_SHARE * seconds) if is_expected else 0

    def _conclude(self) -> None:
        """Score what is left, and raise if the program has failed."""
        run, program, answers = self._run, self._program, self._answers
        if not program.was_ended and program.code in (-signal.SIGTERM, 128 + signal.SIGTERM):
            time.sleep(_SECONDS_FOR_OUR_SIGNAL)
        is_cut_short = program.was_ended or (program.code != 0 and run.stopped_by == "interrupt")
        if program.code != 0 and not is_cut_short:
            raise program.error(program.fate)
        answers.finish(is_whole=not is_cut_short)
        while answers.waiting:
            if run.stopped_by == "interrupt" or (run.done and not run.is_outermost):
                self._score(answers.waiting.pop())
                break
            self._score(answers.waiting.popleft())
        run.record(exit_code=program.code, was_ended=program.was_ended)
        if self._best and run.is_outermost:
            self._warn_of_a_shift(*self._best)
            self._warn_of_a_wrapped_line()
        if self._best or run.stopped_by in _CALLED_OFF:
            return
        if not is_cut_short:
            raise program.error("exited, but wrote no answer to {answer}")
        if run.is_outermost:
            cause = ", but for a line with no end" * answers.has_unfinished_line
            raise program.error(
                f"was ended after its time limit with no answer{cause}; `grace` gives it longer"
            )
        # Within another strategy its turn may just have been too short, and the search goes on.
        if not run.best and (plain := run.problem.plain_answer()) is not None:
            run.offer(plain)

    def _score(self, answer: Answer) -> None:
        try:
            numbers = answer.numbers()
            solution = self._instance.solution(numbers)
        except CritnodeError as error:
            raise self._refusal(answer, error.reason) from None
        score = self._run.offer(solution)
        if not score.feasible:
            reason = self._instance.fault(solution)
            if (shifted := self._shifted(numbers)) and shifted.feasible:
                reason += f"; {self._numbering_hint}"
            raise self._refusal(answer, reason)
        if not self._best or score < self._best[0]:
            self._best = score, numbers

    def _refusal(self, answer: Answer, reason: str) -> CritnodeError:
        place = f"line {answer.line} of {{answer}}" if answer.line else "{answer}"
        return self._program.error(f"wrote a bad answer in {place}: {reason}")

    def _shifted(self, numbers: Counts) -> Score | None:
        """The score of an answer under the other numbering, if it is valid there."""
        try:
            solution = self._instance.solution(numbers + (1 if self._instance.first else -1))
        except CritnodeError:
            return None
        return scored(self._run.problem, solution)

    @property
    def _numbering_hint(self) -> str:
        return f"if the program counts from {1 - self._instance.first}, set numbered_from to that"

    def _warn_of_a_shift(self, score: Score, numbers: Counts) -> None:
        """An answer that is off by one is usually valid, and shows only by being poor."""
        other = self._shifted(numbers)
        if other and other.feasible and 0 <= other.objective < _SUSPECT_RATIO * score.objective:
            _log.warning(
                "the answer of %s scores %g, but %g when shifted by one; %s",
                *(self._program.name, score.objective, other.objective, self._numbering_hint),
            )

    def _warn_of_a_wrapped_line(self) -> None:
        """Answers that share no item, and are feasible together, may have been meant as one."""
        lines, count = self._answers.lines, self._instance.items.count
        longest = count * len(f"{count}, ")  # that one answer's text can be
        if len(lines) > 1 and sum(len(line.text) for line in lines) <= longest:
            with suppress(CritnodeError):  # they share an item
                numbers = np.concatenate([line.numbers() for line in lines])
                score = scored(self._run.problem, self._instance.solution(numbers))
                if self._best and score < self._best[0]:
                    _log.warning(
                        "each line that %s wrote was scored as an answer of its own; if they are "
                        "one answer, write it on one line, or with one number on each",
                        self._program.name,
                    )


def _seed(run: Run) -> int:
    """The user's own seed where the program is the whole search, so that it can be run by hand."""
    given = getattr(run.rng.bit_generator.seed_seq, "entropy", None)
    if run.is_outermost and isinstance(given, int) and given < _SEEDS:
        return given
    return int(run.rng.integers(1, _SEEDS))


def _rounded(limit: float) -> float:
    """With as few decimals as come close, as a program may read 9.998 s as 9, or not at all."""
    slack = min(0.05 * limit, 0.25)
    near = (round(limit, digits) for digits in range(7))
    return next((number for number in near if abs(number - limit) <= slack), limit)
