"""The best defence within some funds, and the search for a better one."""

from math import comb, inf, log10, nextafter

from ...framework import Stop
from ...problems.defence.measures import Chosen
from .game import Game
from .moves import Moves
from .phase import Phase
from .tree import Tree

_ROUNDS, _HEATS = 10, 10  # of `improve`, and of `race`
_FEW_DIGITS, _TREE_SHARE, _MOST_DIGITS = 4, 0.6, 13
_EVALUATIONS_OF_A_LEAF = 2  # at the least
# The share of a round for the attack afresh. It fades while that raises the harm by no more than
# `_SURPRISE`, since the probes can then be trusted.
_MOST_ATTACKING, _LEAST_ATTACKING, _FADING, _SURPRISE = 0.5, 0.15, 0.7, 0.01
_CHECK_SHARE = 0.002  # of the run, for the attack on a challenger
_PROOF_SHARE = 0.5  # of a phase, for the attack on a defence that is unbeaten


class Contest:
    """A defence becomes the `best` only once it has stood a real attack better."""

    def __init__(self, game: Game, funds: float, best: Chosen) -> None:
        self._game, self.best = game, best
        self._tree = Tree(game, funds, lambda: game.value(self.best), self._challenge)
        self._rivals: dict[Chosen, None] = {}  # the defences that have been attacked afresh

    @property
    def is_unbeaten(self) -> bool:
        """Whether no defence can be better, unless the best has a worse attack than is known."""
        return self._tree.is_exhausted

    @property
    def is_optimal(self) -> bool:
        return self.is_unbeaten and self._game.verdicts[self.best].is_proven

    def enter(self, starts: list[Chosen], phase: Phase) -> None:
        """Attack each of these afresh, and go on with the one that stands it best."""
        for chosen in starts:
            if not phase.done:
                self._attack(chosen, phase.share(1 / len(starts)))
        self._choose()

    def improve(self, phase: Phase, moves: Moves) -> None:
        """In rounds: branch, swap, and attack the best afresh."""
        game, attacking = self._game, _MOST_ATTACKING
        while not phase.done and not self.is_optimal:
            if self.is_unbeaten:
                self.prove(phase.part(_PROOF_SHARE))
                if self.is_unbeaten:
                    return
                continue
            turn = phase.part(1 / _ROUNDS)
            if share := self._share_of_tree():
                self._branch(turn.part(share))
            while not self.is_unbeaten and turn.progress < 1 - attacking and not turn.done:
                self._swap(moves)
            if not self.is_unbeaten:
                believed = game.value(self.best)
                found = self._attack(self.best, phase.share(attacking / _ROUNDS))
                attacking = max(attacking * _FADING, _LEAST_ATTACKING)
                if believed - found > _SURPRISE * abs(game.problem._intact - found):
                    attacking = _MOST_ATTACKING
                self._choose()

    def race(self, phase: Phase) -> None:
        """Attack whichever defence looks best, again and again, as it may only look so."""
        while not phase.done and not self._game.verdicts[self.best].is_proven:
            self._attack(self.best, phase.share(1 / _HEATS))
            self._choose()

    def prove(self, phase: Phase) -> None:
        """Branch, and attack the unbeaten defence, until one survives."""
        while not phase.done:
            self._branch(phase)
            if not self.is_unbeaten:
                return
            worse = nextafter(self._game.value(self.best), -inf)
            self._game.attack(self.best, phase.share(1), worse, is_warm=False)
            if self.is_unbeaten:
                return

    def _share_of_tree(self) -> float:
        """Of a round: all, a part or nothing, by the digits in the number of its leaves."""
        game, problem = self._game, self._game.problem
        depth = max(len(self.best), round(problem.density * problem.size))
        if (answers := game.threat_to(self.best).answers) is None:  # so it prunes nothing
            sets = comb(problem.size, min(depth, problem.size // 2, _MOST_DIGITS))
            return float(sets * _EVALUATIONS_OF_A_LEAF < game.run.evaluations_left)
        digits = depth * log10(max(len(answers), 1))
        return 1 if digits <= _FEW_DIGITS else _TREE_SHARE * (digits <= _MOST_DIGITS)

    def _attack(self, chosen: Chosen, limit: Stop) -> float:
        self._rivals[chosen] = None
        self._game.run.spend(1)
        return self._game.attack(chosen, limit, is_warm=False)

    def _choose(self) -> None:
        """The best of the rivals, once it has faced the attacks on the others."""
        game, checked = self._game, set[Chosen]()
        while self._rivals and not game.run.done:
            if (leader := max(self._rivals, key=game.value)) in checked:
                self.best = leader
                game.run.record(harm=game.problem._intact - game.value(leader), pool=len(game.pool))
                return
            checked.add(leader)
            game.recall(leader, self._rivals)

    def _branch(self, phase: Phase) -> None:
        while not phase.done and not self.is_unbeaten:
            self._tree.step()

    def _swap(self, moves: Moves) -> None:
        game = self._game
        game.run.spend(1)
        trial = moves.swapped(self.best)
        if trial != self.best and game.value(trial) >= game.value(self.best):
            self._challenge(trial, takes_ties=True)

    def _challenge(self, chosen: Chosen, *, takes_ties: bool = False) -> None:
        game, bar = self._game, self._game.value(self.best)
        bar = nextafter(bar, -inf) if takes_ties else bar
        if game.probe(chosen, [self.best], bar) > bar:
            has_won = game.attack(chosen, game.whole.share(_CHECK_SHARE), bar) > bar
            if has_won and not game.run.done:
                self.best = chosen
