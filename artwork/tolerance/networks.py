"""What a design's figures are read from: each plate, each block on one, or a whole amplifier."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from artwork.amplifier.synthesis import SIDES, Amplifier
from artwork.core.circuit import Promise
from artwork.core.goals import Outcome
from artwork.core.layout import Layout
from artwork.design.model import Design
from artwork.housing.launches import at_connectors, judged_at_connectors
from artwork.product import Plate, Product
from artwork.simulate.offset import Offset
from artwork.tolerance import figures
from artwork.tolerance.figures import Figure
from artwork.tolerance.model import Trials, VariedPlate
from artwork.tolerance.sources import Source
from synth.amplifier.gain import stability
from synth.amplifier.noise import noise_waves
from synth.constants import Complexes, Floats
from synth.medium import Medium
from synth.network.nodal import Network
from synth.network.response import Response
from synth.records import record
from synth.sweeps import merged

_ACROSS_BAND, _LEAST_STABLE = 7, 6  # how many frequencies of each kind are solved


@record
class Judged:
    """A network with its figures."""

    plates: tuple[VariedPlate, ...]
    join: Callable[..., Trials]  # from the trials of its plates
    figures: tuple[Figure, ...] = ()
    promise: Promise | None = None  # if it is a block of its plate

    def trials(self, values: Sequence[Complexes]) -> Trials:
        return self.join(*(plate.trials(x) for plate, x in zip(self.plates, values, strict=True)))


def band_of(design: Design) -> Floats:
    """The frequencies at which limits are judged. The design frequency comes first, or the band's
    centre if the band leaves it out."""
    if design.tolerance.band is None:
        return np.array([design.frequency])
    low, high = sorted(design.tolerance.band)
    first = design.frequency if low <= design.frequency <= high else (low + high) / 2
    return np.array(list(dict.fromkeys([first, *np.linspace(low, high, _ACROSS_BAND)])))


def networks(
    product: Product, sources: Sequence[Source], exact: bool, guarded: bool = False
) -> list[Judged]:
    """Each figure has the limits that count: those that were given, and [goals]. With none given,
    what a specification implies counts too, and a network with no goal has the usual limits.

    With `guarded`, stability and what a specification implies always count.
    """
    builder, given = _Builder(product, sources, exact), product.design.tolerance.limits
    # Imported artwork has no fast prediction. If there is nothing else, its sweep says so.
    plates = [plate for plate in product.plates if plate.drawing.layout.parts] or product.plates
    found = [builder.amplifier(product.amplifier)] if product.amplifier else []
    for plate in plates:
        if not (product.amplifier and plate.drawing.name in SIDES):
            found += builder.plate(plate)
    names = [figure.name for each in found for figure in each.figures if not figure.outcome]
    limits = figures.given_limits(given, names)

    def counted(figure: Figure) -> Figure:
        if figure.outcome:
            return figure if guarded or figure.outcome.goal.asked else figures.unlimited(figure)
        if limit := limits.get(figure.name):
            return replace(figure, low=limit.min, high=limit.max)
        return figure if guarded and figure.is_stability else figures.unlimited(figure)

    return [replace(x, figures=tuple(map(counted, x.figures))) for x in found] if given else found


@record
class _Builder:
    product: Product
    sources: Sequence[Source]
    exact: bool

    @property
    def band(self) -> Floats:
        return band_of(self.product.design)

    def amplifier(self, amplifier: Amplifier) -> Judged:
        """The two plates on a ridge, with the transistor between them."""
        outcomes = [outcome for outcome in self.product.outcomes if not outcome.plate]
        dips = _dips(amplifier.spec.frequencies, amplifier.response.s)
        rows = merged(self.band, dips, *(outcome.frequencies for outcome in outcomes))
        named = {plate.drawing.name: plate for plate in self.product.plates}
        plates = tuple(
            self._varied(named[side].drawing.layout, rows, _offset(named[side])) for side in SIDES
        )
        network = Judged(plates, partial(_with_transistor, amplifier))
        measured = not amplifier.spec.device.unmeasured
        usual = figures.amplifier_figures("", self._nominal(network), self.band, measured)
        return _with_figures(network, list(usual), outcomes)

    def plate(self, plate: Plate) -> Iterator[Judged]:
        """The whole plate, and then each block on it that has goals."""
        layout, name, housing = plate.drawing.layout, plate.drawing.name, self.product.housing
        circuit, whole = layout.circuit, [each for each in plate.outcomes if not each.block]
        amplifies = circuit.active and len(circuit.ports) == 2
        rows = merged(self.band, *(outcome.frequencies for outcome in whole))
        rows = merged(rows, _dips(plate.frequencies, plate.s)) if amplifies else rows
        offset = _offset(plate)

        def join(trials: Trials) -> Trials:
            if housing and judged_at_connectors(housing, name):
                return Trials.of(at_connectors(housing, name, trials.flat), rows)
            return trials

        network = Judged((self._varied(layout, rows, offset),), join)
        nominal = self._nominal(network)
        usual = list(figures.plate_figures(name, nominal, self.band))
        if amplifies:
            measured = not any(device.unmeasured for device in circuit.data)
            prefix = "" if name == "amplifier" else f"{name}:"
            own = figures.amplifier_figures(prefix, nominal, self.band, measured)
            usual = [*own, *map(figures.unlimited, usual)]
        yield _with_figures(network, usual, whole, bool(plate.outcomes))
        for promise in (promise for promise in circuit.promises if promise.block):
            if outcomes := [each for each in plate.outcomes if each.block == promise.block]:
                yield self._block(layout, promise, outcomes, offset)

    def _block(
        self, layout: Layout, promise: Promise, outcomes: list[Outcome], offset: Offset | None
    ) -> Judged:
        """Of a field solve, a block takes only the plate's shift in frequency, and its goals' own
        worst levels."""
        rows, ports = merged(*(outcome.frequencies for outcome in outcomes)), len(promise.nodes)
        nothing = Response(rows, np.zeros((len(rows), ports, ports), complex))
        varied = self._varied(
            layout.block(promise), rows, offset and Offset(offset.stretch, nothing)
        )
        network = Judged((varied,), lambda trials: trials, promise=promise)
        nominal = self._nominal(network) if offset else None
        return replace(network, figures=tuple(figures.goal_figure(x, nominal) for x in outcomes))

    def _varied(self, layout: Layout, rows: Floats, offset: Offset | None = None) -> VariedPlate:
        return VariedPlate(layout, rows, self.sources, offset, self.exact)

    def _nominal(self, network: Judged) -> Trials:
        row = np.zeros((1, len(self.sources)))
        return network.trials([plate.solve(row) for plate in network.plates])


def _offset(plate: Plate) -> Offset | None:
    if plate.field is None:
        return None
    return Offset.between(plate.drawing.layout, plate.field.response)


def _with_figures(
    network: Judged, usual: list[Figure], outcomes: list[Outcome], has_goals: bool = False
) -> Judged:
    """Goals take the place of the usual limits, but for stability."""
    if outcomes or has_goals:
        usual = [x if x.is_stability else figures.unlimited(x) for x in usual]
    return replace(network, figures=(*usual, *map(figures.goal_figure, outcomes)))


def _with_transistor(amplifier: Amplifier, first: Trials, second: Trials) -> Trials:
    device, rows = amplifier.spec.device, first.frequencies
    s, known = device.s_at(rows), device.has_noise_at(rows)
    noise = np.full_like(s, np.nan)
    if known.any():
        noise[known] = noise_waves(s[known], device.noise_at(rows[known]).correlation)
    flat, times = first.flat, (len(first.s), 1, 1)
    network = Network(Medium(amplifier.spec.design.substrate, flat.frequencies))
    network.add(flat.s, ["source", "base"])
    network.add(np.tile(s, times), ["base", "collector"], np.tile(noise, times))
    network.add(second.flat.s, ["collector", "load"])
    solution = network.solve(["source", "load"])
    return Trials.of(Response(flat.frequencies, solution.s, solution.noise), rows)


def _dips(frequencies: Floats, s: Complexes) -> Floats:
    """The frequencies of the deepest dips in the nominal μ."""
    mu = stability(s).mu
    padded = np.pad(mu, 1, constant_values=np.inf)
    dips = np.flatnonzero((mu <= padded[:-2]) & (mu < padded[2:]))
    return np.asarray(frequencies[dips[np.argsort(mu[dips])][:_LEAST_STABLE]])
