"""Where candidates run: the study's instances, runner and store."""

from collections.abc import Iterable, Sequence
from math import inf, isfinite

from ...framework import CritnodeError, Stop
from ..instances import Instance
from ..reporting.comparison import Comparison
from ..runner import OnProgress, Session, planned
from ..study import Planner, Series
from .racing import Block, Candidate


class Arena:
    """A run counts towards the budget though it is stored already, so a tuning resumes alike."""

    def __init__(
        self, planner: Planner, instances: Sequence[tuple[Instance, Stop]], session: Session,
        budget: int, on_progress: OnProgress,
    ) -> None:  # fmt: skip
        self._planner, self._instances, self._session = planner, instances, session
        self._budget, self._on_progress = budget, on_progress
        self.spent, self.first_error = 0, ""
        self._candidates: dict[str, Candidate] = {}

    def run(self, candidates: Sequence[Candidate], *blocks: Block) -> None:
        entries = [(candidate, block) for block in blocks for candidate in candidates]
        series = [
            self._series(candidate, block.instance, [block.seed]) for candidate, block in entries
        ]
        self._session.store.extend(planned(series))
        missing = self._session.missing(series)
        self.spent += len(series)
        for done in self._session.do(missing):
            self._on_progress(self.spent - len(missing) + done, self._budget)
        for (candidate, block), one in zip(entries, series, strict=True):
            value, error = self._session.store.outcome(one.jobs[0].key)
            candidate.results[block] = value if value is not None and isfinite(value) else inf
            self.first_error = self.first_error or error or ""
        self._candidates |= {candidate.label: candidate for candidate in candidates}
        for at in dict.fromkeys(block.instance for block in blocks):
            if len(self._instances[at][0].problem.objective_names) > 1:
                self._judge_by_hypervolume(at)

    def comparison(self) -> Comparison:
        """Of all runs so far."""
        return Comparison(self._session.store.records())

    def _judge_by_hypervolume(self, at: int) -> None:
        """A new front may widen the instance's scale, so all results on it are worked out again."""
        label = self._instances[at][0].label
        found = Comparison([run for run in self._session.store.records() if run.instance == label])
        for name, runs in found.runs[label].items():
            for run, value in zip(runs, found.values[label][name], strict=True):
                self._candidates[name].results[Block(at, run.seed)] = value

    def refusal(self, candidate: Candidate) -> CritnodeError | None:
        """Why it cannot run on every instance."""
        try:
            for instance in range(len(self._instances)):
                self._series(candidate, instance, ())
        except CritnodeError as error:
            error.path = ("strategies", candidate.stem, *error.path)
            return error
        return None

    def _series(self, candidate: Candidate, instance: int, seeds: Iterable[int]) -> Series:
        (posed, stop), label = self._instances[instance], candidate.label
        return self._planner.series(posed, stop, label, candidate.stem, candidate.variant, seeds)
