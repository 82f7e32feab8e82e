"""Finding εr, the loss tangent and the etch error by least squares, with their uncertainty.

The uncertainty has two parts. One is the misfit that is left, which is taken to be worth only a
few independent readings, since it is mostly smooth. The other is what the fit takes as known: the
change that an error in each would cause, from the same Jacobian.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from artwork.design.model import Design
from artwork.tolerance.variation import spreads
from synth.constants import Complexes, Floats
from synth.records import record
from synth.substrate import Substrate

FITTED = ("er", "loss_tangent", "etch")

_READINGS = 10  # independent ones, in each set of data
_NEIGHBOURHOODS = 4  # into which a band is divided to judge its misfit
_LEAST_MISFIT = 0.003  # the fast models are no better
_ER_RANGE, _ER_STEP = 1.35, 0.005  # a factor either way, and the steps of a first search in it
_MODEL_ER = 0.004  # the share of εr that the line model's own error is worth
_RESISTIVITY = 0.4  # films and rough foil lose 20 % more or less than is predicted
_LAUNCHES = 0.05  # mm; how well a pair of launches repeats
_ALIKE = 0.95  # two results that are correlated by more than this are not told apart


class Actual(NamedTuple):
    """What a plate was really made of, and how."""

    er: float
    loss_tangent: float
    etch: float  # mm by which each strip is wider than drawn, and each gap narrower
    height: float
    resistivity: float
    reduction: float  # the share by which the mask is too large
    launches: float = 0.0  # mm by which the launches of a line are longer than a shorter line's

    @staticmethod
    def nominal(slab: Substrate) -> "Actual":
        return Actual(slab.er, slab.loss_tangent, 0.0, slab.height, slab.resistivity, 0.0)

    def substrate(self, slab: Substrate) -> Substrate:
        return replace(slab, **{k: x for k, x in self._asdict().items() if hasattr(slab, k)})


Misfit = Callable[[Actual], Complexes]  # measured less predicted, for one set of data


@record
class Fit:
    actual: Actual
    uncertainty: dict[str, float]  # one standard deviation, of each that was asked for
    held: tuple[str, ...]  # left as designed, because the data do not settle them
    confused: tuple[tuple[str, str], ...]  # one that was asked for, and what it is not told from
    misfit: float  # the median |ΔS| that is left, in the worst set of data


def best_er(misfits: Sequence[Misfit], start: Actual) -> Actual:
    """A search on a grid. Long lines and resonators have many false minima."""
    steps = np.arange(-(count := round(np.log(_ER_RANGE) / _ER_STEP)), count + 1)
    trials = [start._replace(er=max(start.er * np.exp(_ER_STEP * n), 1)) for n in steps]
    return min(trials, key=lambda trial: sum(np.abs(misfit(trial)).mean() for misfit in misfits))


def fit(
    design: Design, misfits: Sequence[Misfit], names: Sequence[str], start: Actual, room: float
) -> Fit:
    """Fit the values in `names`. `room` is the largest etch error that leaves every feature."""
    nominal, spread = Actual.nominal(design.substrate), spreads(design)
    tangent, resistivity = nominal.loss_tangent, nominal.resistivity
    # Tolerances are limits, and are taken as two standard deviations.
    doubts = Actual(
        spread.er / 2,
        tangent / 2,
        spread.etch / 2,
        spread.height / 2,
        _RESISTIVITY * resistivity,
        spread.reduction / 2,
        _LAUNCHES,
    )
    ranges = {"er": (1.0, 2 * nominal.er), "loss_tangent": (0.0, 0.3), "etch": (-room, room)}
    sizes = Actual(nominal.er / 10, 0.01, room, nominal.height / 10, resistivity or 1e-8, 0.01)
    free, uncertainty, confused = list(names), dict[str, float](), list[tuple[str, str]]()
    actual = start
    while free:
        actual, weighted = _solve(misfits, actual, free, ranges, sizes)
        scatter, total, rivals = _uncertainties(weighted, actual, free, sizes, doubts)
        uncertainty |= total
        useful = {
            "etch": max(abs(actual.etch) / 2, nominal.height / 50),
            "loss_tangent": max(actual.loss_tangent / 2, 1e-3),
            "er": 0.03 * actual.er,
        }
        loose = next((n for n in useful if n in free and scatter[n] > useful[n]), None)
        if loose is None:
            useful["loss_tangent"] = max(actual.loss_tangent / 2, 1e-5)
            confused += [(n, rivals[n]) for n in free if n in rivals and total[n] > useful[n]]
            break
        confused += [(loose, rivals[loose])] if loose in rivals else []
        free.remove(loose)
        actual = actual._replace(**{loose: getattr(nominal, loose)})
    held = tuple(name for name in names if name not in free)
    left = max(float(np.median(np.abs(misfit(actual)))) for misfit in misfits)
    return Fit(actual, uncertainty, held, tuple(confused), left)


def _solve(
    misfits: Sequence[Misfit],
    actual: Actual,
    free: list[str],
    ranges: dict[str, tuple[float, float]],
    sizes: Actual,
) -> tuple[Actual, Callable[[Actual], Floats]]:
    """The best values, and the residuals in standard deviations. Each is weighted by the misfit
    around it, so that a plate or a band that the models explain badly counts for less."""
    from scipy.optimize import least_squares

    scale = np.array([getattr(sizes, name) for name in free])
    bounds = np.array([ranges[name] for name in free]).T / scale
    noise = [_noise(misfit(actual)) for misfit in misfits]

    def weighted(trial: Actual) -> Floats:
        sets = [misfit(trial) for misfit in misfits]
        pairs = zip(sets, noise, strict=True)
        joined = np.concatenate([x * np.sqrt(_READINGS / x.size) / rms for x, rms in pairs])
        return np.concatenate([joined.real, joined.imag])

    def trial_at(x: Floats) -> Actual:
        return actual._replace(**dict(zip(free, ((x - 2) * scale).tolist(), strict=True)))

    # The offset keeps an etch of zero from making the first step vanish.
    x = np.clip([getattr(actual, name) for name in free] / scale, *bounds) + 2
    for _ in range(3):
        found = least_squares(
            lambda x: weighted(trial_at(x)),
            x,
            bounds=bounds + 2,
            diff_step=1e-5,
            ftol=1e-5,
            max_nfev=30,
        )
        x = found.x
        noise[:] = [_noise(misfit(trial_at(x))) for misfit in misfits]
    return trial_at(x), weighted


def _uncertainties(
    weighted: Callable[[Actual], Floats],
    actual: Actual,
    free: list[str],
    sizes: Actual,
    doubts: Actual,
) -> tuple[dict[str, float], dict[str, float], dict[str, str]]:
    """For each free value: its uncertainty from the misfit alone, its whole uncertainty, and the
    other value that most of that comes from, if there is one."""
    base, known = weighted(actual), [name for name in Actual._fields if name not in free]

    def slope(name: str, step: float) -> Floats:
        """The change of the residuals for a whole `step`. A residual jumps where the sign that the
        launches leave open flips, so each takes the lesser of its changes over two small steps."""
        value = getattr(actual, name)
        near, far = (weighted(actual._replace(**{name: value + n * step / 1000})) for n in (1, 2))
        return np.where(np.abs(near - base) < np.abs(far - near), near - base, far - near) * 1000

    scale = np.array([getattr(sizes, name) for name in free])
    jacobian = np.column_stack([slope(name, getattr(sizes, name)) for name in free])
    covariance = np.linalg.inv(jacobian.T @ jacobian + 1e-4 * np.eye(len(free)))
    others = np.column_stack([slope(name, getattr(doubts, name)) for name in known])
    shifts = np.abs(covariance @ jacobian.T @ others) * scale[:, None]
    deviation = np.sqrt(np.diag(covariance))
    correlation = np.abs(covariance / np.outer(deviation, deviation)) - np.eye(len(free))
    scatter, total, rivals = {}, {}, {}
    for n, name in enumerate(free):
        scatter[name] = float(deviation[n] * scale[n])
        model = _MODEL_ER * actual.er * (name == "er")
        total[name] = float(np.linalg.norm([scatter[name], model, *shifts[n]]))
        if correlation[n].max() > _ALIKE:
            rivals[name] = free[correlation[n].argmax()]
        elif shifts[n].max() > scatter[name]:
            rivals[name] = known[shifts[n].argmax()]
    return scatter, total, rivals


def _noise(misfit: Complexes) -> Floats:
    """The rms of each value's neighbours in frequency."""
    from scipy.ndimage import uniform_filter1d

    power = uniform_filter1d(np.abs(misfit) ** 2, max(misfit.size // _NEIGHBOURHOODS, 1))
    return np.asarray(np.sqrt(np.maximum(power, _LEAST_MISFIT**2)))
