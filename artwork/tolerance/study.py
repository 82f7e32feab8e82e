"""The spread of each figure, the yield, and the tolerance that matters most."""

import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from artwork.core.goals import UNIT_SUFFIXES
from artwork.product import Product
from artwork.tolerance.figures import Figure
from artwork.tolerance.networks import Judged, band_of, networks
from artwork.tolerance.sources import one_at_a_time, random_trials, sources
from artwork.tolerance.surface import WORST_ERROR, Estimate
from artwork.tolerance.variation import unetched
from synth.constants import Floats
from synth.errors import ModelWarning, located
from synth.records import record

_AT_ONCE = 500  # trials


@record
class _Result:
    """A figure's levels: [trial, frequency]."""

    figure: Figure
    alone: Floats  # in the trials of `one_at_a_time`
    levels: Floats

    @property
    def passes(self) -> NDArray[np.bool_]:
        return np.asarray((self.figure.margins(self.levels) >= 0).all(axis=1))

    def shown(self, levels: Floats) -> Floats:
        """One level for each trial: a goal's worst, and any other figure's first."""
        if not self.figure.outcome:
            return levels[:, 0]
        worst = self.figure.outcome.goal.margins(levels).argmin(axis=1)
        return np.asarray(levels[np.arange(len(levels)), worst])

    @property
    def shares(self) -> Floats:
        """The largest share of the margin to a limit that each error takes alone."""
        margins = self.figure.margins(self.alone)
        taken = (margins[0] - margins[1:]) / np.maximum(np.abs(margins[0]), 1e-6)
        return np.asarray(taken.reshape(2, -1, margins.shape[1]).max(axis=(0, 2)))


def study(product: Product, count: int, seed: int, exact: bool = False) -> dict[str, Any]:
    """Run `count` trials, and return the spreads and the yield as plain data. Each key ends in its
    unit."""
    design, band = product.design, band_of(product.design)
    with located(f"{design.source}: tolerance"):
        varying = sources(design, [drawing.layout for drawing in product.drawings])
        trials = random_trials(count, len(varying), seed, design.tolerance.distribution)
        results, solves, errors = list[_Result](), dict[str, int](), dict[str, float]()
        for network in networks(product, varying, exact):
            fits = [plate.estimate(trials) for plate in network.plates]
            results += _results(network, fits, trials)
            for plate, fit in zip(network.plates, fits, strict=True):
                name = plate.layout.name
                solves[name] = solves.get(name, 0) + plate.solves
                errors[name] = max(errors.get(name, 0), fit.error)
    for name in (name for name, error in errors.items() if error > WORST_ERROR):
        message = (
            f"{design.source}: plates.{name}: no polynomial follows its model closely, and the "
            f"trials are up to |ΔS| = {errors[name]:.3f} from their own solves. "
            "Use --exact to solve each one."
        )
        warnings.warn(message, ModelWarning, stacklevel=2)
    held, names = [x for x in results if x.figure.held], [source.name for source in varying]
    share = float(np.mean(np.all([result.passes for result in held], axis=0)))
    return {
        "name": design.name,
        "frequency_hz": design.frequency,
        "band_hz": [float(band.min()), float(band.max())],
        "trials": count,
        "seed": seed,
        "distribution": design.tolerance.distribution,
        "tolerances": {each.key: _round(each.spread) for each in varying if each.plate is None},
        "chips": {each.name: _round(each.spread) for each in varying if each.plate is not None},
        "yield": share,
        "yield_interval": _confidence_interval(share, count),
        "usual_limits": not design.tolerance.limits and not all(x.figure.outcome for x in held),
        "matters_most": _largest(names, np.max([x.shares for x in held], axis=0, initial=0)),
        "figures": {x.figure.name: _figure(x, names) for x in results if not x.figure.outcome},
        "goals": [_figure(result, names) for result in results if result.figure.outcome],
        "solves": solves,
        "surface_error": _round(max(errors.values())),
        "not_etched": {d.name: list(unetched(d.layout)) for d in product.drawings},
    }


def _results(network: Judged, fits: Sequence[Estimate], trials: Floats) -> Iterator[_Result]:
    rows = one_at_a_time(trials.shape[1])
    alone, levels = network.trials([plate.solve(rows) for plate in network.plates]), []
    for start in range(0, len(trials), _AT_ONCE):
        some = network.trials([fit.at(slice(start, start + _AT_ONCE)) for fit in fits])
        levels.append([figure.levels(some) for figure in network.figures])
    for figure, pieces in zip(network.figures, zip(*levels, strict=True), strict=True):
        yield _Result(figure, figure.levels(alone), np.concatenate(pieces))


def _figure(result: _Result, names: Sequence[str]) -> dict[str, Any]:
    """The statistics of one figure, and its yield."""
    figure, unit = result.figure, UNIT_SUFFIXES[result.figure.unit]
    trials, (nominal, *alone) = result.shown(result.levels), result.shown(result.alone)
    swings = np.abs(np.reshape(alone, (2, -1)) - nominal).max(axis=0)
    facts = {
        "nominal": nominal,
        "mean": trials.mean(),
        "deviation": trials.std(),
        "least": trials.min(),
        "most": trials.max(),
    }
    data: dict[str, Any] = {}
    if outcome := figure.outcome:
        band = [float(outcome.frequencies[0]), float(outcome.frequencies[-1])]
        data |= {"figure": figure.name, "meaning": outcome.goal.meaning, "band_hz": band}
    data |= {key + unit: _round(value) for key, value in facts.items()}
    limits = {f"min{unit}": figure.low, f"max{unit}": figure.high}
    data |= {key: bound for key, bound in limits.items() if bound is not None}
    return data | {
        "yield": float(result.passes.mean()) if figure.held else None,
        f"swing{unit}": dict(zip(names, map(_round, swings), strict=True)),
        "matters_most": _largest(names, swings),
    }


def _largest(names: Sequence[str], sizes: Floats) -> str | None:
    return names[int(sizes.argmax())] if sizes.max() > 1e-9 else None


def _confidence_interval(share: float, count: int) -> list[float]:
    """Wilson's 95 % confidence interval for a yield of `share` in `count` trials."""
    z2 = 1.96**2 / count
    half = np.sqrt(z2 * share * (1 - share) + z2**2 / 4)
    return [round(float((share + z2 / 2 + sign * half) / (1 + z2)), 4) + 0.0 for sign in (-1, 1)]


def _round(value: float) -> float:
    return round(float(value), 6) + 0.0
