"""The seeded search among topologies, on the quick model."""

from collections.abc import Sequence
from random import Random

from artwork.amplifier.search.fitting import Fit, Fitter
from artwork.amplifier.search.row import Row
from artwork.amplifier.search.topology import Grammar, letters
from artwork.core.progress import progress

_STARTS, _NEIGHBOURS = 16, 12  # in a round
_MOST_ROUNDS, _MORE_ROUNDS = 6, 4  # from nothing, and from the candidates of an earlier search
_KEPT = 4
_IN_HAND = 0.4  # of the spare that is aimed at, with which the search may end


class Explorer:
    """Fits networks that are made at random, and then neighbours of the best, round after round.

    Its effort is counted in fits and never in seconds, so that a design always has one result.
    """

    def __init__(self, fitter: Fitter, seed: int = 0) -> None:
        catalogue = fitter.catalogue
        self._fitter, self._best, self._tried = fitter, list[Fit](), 0
        self._grammar = Grammar(
            len(catalogue.spec.devices),
            catalogue.styles,
            fitter.objective.unconditional,
            catalogue.usual_width(),
            Random(seed),
        )

    def best(self, known: Sequence[Fit] = ()) -> list[Fit]:
        """The best candidates, each of another topology, with the very best first. It goes on from
        any that are `known`."""
        grammar, fitter = self._grammar, self._fitter
        if known:
            self._keep([fitter.rough(fit.candidate, 4, fit.rows) for fit in known])
        for round_ in range(1, (_MORE_ROUNDS if known else _MOST_ROUNDS) + 1):
            starts = _STARTS if round_ == 1 and not known else _STARTS // 4
            fits = [fitter.rough(grammar.candidate(), 4) for _ in range(starts)]
            self._keep(fits)
            parents = (self._best[n % 3 % len(self._best)] for n in range(_NEIGHBOURS))
            self._keep([fitter.rough(grammar.neighbour(p.candidate), 3, p.rows) for p in parents])
            met = self.meets(self._best[0])
            progress(
                f"amplifier: {self._tried} networks tried; goals {'met' if met else 'not met yet'}"
            )
            if met and (known or round_ > grammar.stages):
                break
        return self._best

    def simplified(self, fit: Fit) -> Fit:
        """Without the parts that do not earn their place."""
        while simpler := [
            self._fitter.rough(each, 3, fit.rows) for each in self._grammar.simpler(fit.candidate)
        ]:
            best = self._fitter.settled(min(simpler, key=lambda each: each.cost))
            if best.cost > fit.cost:
                break
            fit = best
        return fit

    def _keep(self, fits: list[Fit]) -> None:
        """Go on with the best third of these, and then with the best two of those."""
        fitter, self._tried = self._fitter, self._tried + len(fits)
        fits = sorted(fits, key=lambda fit: fit.cost)[: max(len(fits) // 3, 2)]
        fits = sorted((fitter.rough(f.candidate, 8, f.rows) for f in fits), key=lambda f: f.cost)
        worth = self._best[-1].cost if len(self._best) == _KEPT else float("inf")
        fits = [fitter.settled(fit) for fit in fits[:2] if fit.cost < worth]
        by_topology: dict[tuple[str, ...], Fit] = {}
        for fit in sorted([*self._best, *fits], key=lambda fit: fit.cost):
            by_topology.setdefault(tuple(map(letters, fit.candidate.networks)), fit)
        self._best = list(by_topology.values())[:_KEPT]

    def meets(self, fit: Fit) -> bool:
        objective = self._fitter.objective
        response = self._fitter.response(Row(self._fitter.catalogue, fit.candidate))
        stable = not len(objective.unstable_rows(response))
        return stable and bool((objective.margins(response) >= _IN_HAND * objective.spare).all())
