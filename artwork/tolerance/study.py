"""The spread of each figure, the yield, and the tolerance that matters most."""

import warnings
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from artwork.amplifier.synthesis import SIDES, Amplifier
from artwork.core.layout import Layout
from artwork.design.model import Design
from artwork.design.tolerance import Limit
from artwork.product import Product
from artwork.tolerance.figures import Figure, amplifier_figures, limits, plate_figures
from artwork.tolerance.surface import WORST_ERROR, estimate
from artwork.tolerance.variation import Errors, spreads, unetched, varied_sweep
from synth.constants import Complexes, Floats
from synth.errors import ModelWarning, located

_ACROSS_BAND, _LEAST_STABLE = 7, 6  # how many frequencies of each kind are solved
_UNITS = {"height": "_mm", "etch": "_mm", "metal_thickness": "_mm"}
# The nominal plate, then each error alone at the top of its range, then at the bottom.
_ONE_AT_A_TIME = np.vstack(
    [np.zeros(len(Errors._fields)), *(s * np.eye(len(Errors._fields)) for s in (1, -1))]
)


def study(product: Product, count: int, seed: int, exact: bool = False) -> dict[str, Any]:
    """Run `count` trials, and return the spreads and the yield as plain data. Each key ends in its
    unit."""
    design, amplifier = product.design, product.amplifier
    with located(f"{design.source}: tolerance"):
        spread, band = np.array(spreads(design)), _band(design)
        trials = _trials(count, seed, design.tolerance.distribution) * (spread > 0)
        wide = np.append(band, _least_stable(amplifier, band)) if amplifier else band
        s, fits = {}, {}
        # Imported artwork has no fast prediction. If there is nothing else, its sweep says so.
        layouts = [drawing.layout for drawing in product.drawings]
        for layout in [layout for layout in layouts if layout.parts] or layouts:
            frequencies = wide if amplifier and layout.name in SIDES else band
            solve = partial(_solve, layout, spread, frequencies)
            alone, fit = [solve(row) for row in _ONE_AT_A_TIME], estimate(solve, trials, exact)
            s[layout.name], fits[layout.name] = np.concatenate([alone, fit.values]), fit
        figures: list[Figure] = []
        if amplifier:
            first, second = (s.pop(side) for side in SIDES)
            figures += amplifier_figures(amplifier.spec, first, second, wide, len(band))
        figures += [figure for name in s for figure in plate_figures(name, s[name])]
        held = limits(design.tolerance.limits, figures)
    for name, fit in fits.items():
        if fit.error > WORST_ERROR:
            message = (
                f"{design.source}: plates.{name}: its model is not smooth, and the trials are up "
                f"to |ΔS| = {fit.error:.3f} from their own solves. Use --exact to solve each one."
            )
            warnings.warn(message, ModelWarning, stacklevel=2)
    passed = [figure.passes(held[figure.name]) for figure in figures if figure.name in held]
    share = float(np.all(passed, axis=0)[len(_ONE_AT_A_TIME) :].mean())
    return {
        "name": design.name,
        "frequency_hz": design.frequency,
        "band_hz": [float(band.min()), float(band.max())],
        "trials": count,
        "seed": seed,
        "distribution": design.tolerance.distribution,
        "tolerances": {
            key + _UNITS.get(key, ""): _round(value)
            for key, value in zip(Errors._fields, spread, strict=True)
        },
        "yield": share,
        "yield_interval": _confidence_interval(share, count),
        "usual_limits": not design.tolerance.limits,
        "matters_most": _matters_most(figures, held),
        "figures": {figure.name: _figure(figure, held.get(figure.name)) for figure in figures},
        "solves": {name: fit.solves + len(_ONE_AT_A_TIME) for name, fit in fits.items()},
        "surface_error": _round(max(fit.error for fit in fits.values())),
        "not_etched": {d.name: list(unetched(d.layout)) for d in product.drawings},
    }


def _solve(layout: Layout, spread: Floats, frequencies: Floats, trial: Floats) -> Complexes:
    return varied_sweep(layout, Errors(*(trial * spread).tolist()), frequencies)


def _band(design: Design) -> Floats:
    """The frequencies at which limits are judged. The design frequency comes first, or the band's
    centre if the band leaves it out."""
    if design.tolerance.band is None:
        return np.array([design.frequency])
    low, high = sorted(design.tolerance.band)
    first = design.frequency if low <= design.frequency <= high else (low + high) / 2
    return np.array(list(dict.fromkeys([first, *np.linspace(low, high, _ACROSS_BAND)])))


def _least_stable(amplifier: Amplifier, band: Floats) -> Floats:
    """The frequencies of the deepest dips in the nominal amplifier's μ, other than those of
    `band`."""
    mu, frequencies = amplifier.response.stability.mu, amplifier.spec.frequencies
    padded = np.pad(mu, 1, constant_values=np.inf)
    dips = np.flatnonzero((mu <= padded[:-2]) & (mu < padded[2:]))
    return np.setdiff1d(frequencies[dips[np.argsort(mu[dips])][:_LEAST_STABLE]], band)


def _trials(count: int, seed: int, distribution: str) -> Floats:
    """Random errors, [trial, error], in units of each tolerance. A tolerance is three standard
    deviations of a normal error."""
    generator, shape = np.random.default_rng(seed), (count, len(Errors._fields))
    if distribution == "uniform":
        return generator.uniform(-1, 1, shape)
    return np.clip(generator.normal(0, 1 / 3, shape), -1, 1)


def _changes(figure: Figure) -> Floats:
    """The change in a figure with each error alone: [end of its range, error, frequency]."""
    alone = figure.values[1 : len(_ONE_AT_A_TIME)] - figure.values[0]
    return np.asarray(alone.reshape(2, len(Errors._fields), -1))


def _figure(figure: Figure, limit: Limit | None) -> dict[str, Any]:
    """The statistics of one figure at the first frequency, and its yield over the band."""
    trials, unit = (
        figure.values[len(_ONE_AT_A_TIME) :, 0],
        f"_{figure.unit.lower()}" * bool(figure.unit),
    )
    swings = np.abs(_changes(figure)[..., 0]).max(axis=0)
    facts = {
        "nominal": figure.values[0, 0],
        "mean": trials.mean(),
        "deviation": trials.std(),
        "least": trials.min(),
        "most": trials.max(),
    }
    data: dict[str, Any] = {key + unit: _round(value) for key, value in facts.items()}
    data |= {f"{key}{unit}": bound for key, bound in (limit or ()) if bound is not None}
    return data | {
        "yield": limit and float(figure.passes(limit)[len(_ONE_AT_A_TIME) :].mean()),
        f"swing{unit}": dict(zip(Errors._fields, map(_round, swings), strict=True)),
        "matters_most": Errors._fields[swings.argmax()] if swings.max() > 1e-9 else None,
    }


def _matters_most(figures: Sequence[Figure], held: dict[str, Limit]) -> str | None:
    """The name of the error that alone takes the largest share of the margin to any limit."""
    shares = np.zeros(len(Errors._fields))
    for figure in (figure for figure in figures if figure.name in held):
        for bound, way in ((held[figure.name].min, -1), (held[figure.name].max, 1)):
            if bound is not None:
                margin = np.maximum(np.abs(bound - figure.values[0]), 1e-6)
                shares = np.maximum(shares, (way * _changes(figure) / margin).max(axis=(0, 2)))
    return Errors._fields[shares.argmax()] if shares.max() > 1e-9 else None


def _confidence_interval(share: float, count: int) -> list[float]:
    """Wilson's 95 % confidence interval for a yield of `share` in `count` trials."""
    z2 = 1.96**2 / count
    half = np.sqrt(z2 * share * (1 - share) + z2**2 / 4)
    return [round(float((share + z2 / 2 + sign * half) / (1 + z2)), 4) + 0.0 for sign in (-1, 1)]


def _round(value: float) -> float:
    return round(float(value), 6) + 0.0
