"""Moving a design's dimensions to where the most circuits keep their limits.

A fixed sample of trials moves along with the nominal response. Each trial's worst margin counts
against a move as far as it is under one standard deviation of its figure.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from artwork.core.circuit import Circuit
from artwork.core.layout import Layout
from artwork.core.progress import progress
from artwork.mask.metal import draw
from artwork.optimise.subjects import Subject
from artwork.optimise.surrogate import Knobs
from artwork.optimise.variables import Variable, asked_variables
from artwork.product import Product
from artwork.simulate.outcomes import response
from artwork.tolerance.figures import Figure
from artwork.tolerance.model import VariedPlate
from artwork.tolerance.networks import Judged, networks
from artwork.tolerance.sources import random_trials, sources
from synth.constants import Complexes, Floats
from synth.errors import InputError, UnmakeableError, located
from synth.medium import Medium
from synth.optimiser import descend
from synth.records import record

_SAMPLE, _FITTED = 150, 1000  # trials that judge a move; and those that the surface is chosen for
_REACH = 0.3  # radians of a line, or the like
_DAMPING = 0.05
_MOST_SLOPES = 6


def centred(product: Product, seed: int) -> Product:
    """The product with its plates drawn again. All else about it is as it was, so it is only good
    for freezing."""
    design = product.design
    with located(f"{design.source}: tolerance"):
        if not (design.tolerance.limits or product.outcomes):
            raise InputError(
                "there are no limits to centre it in. Add [goals] or [tolerance.limits]."
            )
        varying = sources(design, [drawing.layout for drawing in product.drawings])
        # Other trials than those that will judge the result.
        trials = random_trials(_FITTED, len(varying), seed + 1, design.tolerance.distribution)
        held = [
            replace(network, figures=figures)
            for network in networks(product, varying, exact=False, guarded=True)
            if (figures := tuple(filter(_can_be_centred, network.figures)))
        ]
        names = dict.fromkeys(plate.layout.name for network in held for plate in network.plates)
        layouts = {drawing.name: drawing.layout for drawing in product.drawings}
        amplifier = None if design.frozen else product.any_amplifier
        searched = amplifier.spec.table.plates if amplifier else ()
        knobs = {n: found for n in names if (found := _knobs(layouts[n], n in searched))}
        if not knobs:
            raise InputError(
                "nothing may move to centre it. Give lines an electrical length or a z0, or give "
                'parts "vary". A frozen design is centred from its source.'
            )
        moved = _Search(knobs, [_Sample.of(network, trials) for network in held]).layouts()
    plates = (
        replace(plate, drawing=draw(layout)) if (layout := moved.get(plate.drawing.name)) else plate
        for plate in product.plates
    )
    return replace(product, plates=tuple(plates))


def _can_be_centred(figure: Figure) -> bool:
    """A change from the nominal response has no centre to find."""
    return figure.held and ":delta_" not in figure.name


def _knobs(layout: Layout, searched: bool) -> Knobs | None:
    """What `vary` names and what specifications have sized; with neither, all that was worked out.
    A chip keeps its value, since the next in stock is further off than its tolerance."""
    circuit = layout.circuit
    if layout.redraw is None:
        return None
    chosen = bool(circuit.promises) or any(wiring.component.vary for wiring in circuit.wiring)
    subject = Subject(circuit, to_goals=chosen)
    variables = [variable for variable in subject.variables(layout) if not variable.stock]
    if searched:
        taken = {(variable.index, variable.key) for variable in variables}
        variables += [x for x in _line_lengths(layout) if (x.index, x.key) not in taken]
    if not variables:
        return None
    knobs = Knobs(subject, _with_slack(layout), variables)
    knobs.tie(circuit.within_data(circuit.frequency * np.array([0.9, 1, 1.1])))
    return knobs


def _with_slack(layout: Layout) -> Layout:
    """In a row whose feeds all have lengths, the longest gives up what the lines gain."""
    circuit, redraw = layout.circuit, layout.redraw
    feeds = [index for index, part in enumerate(circuit.parts) if part.feed]
    if not (redraw and circuit.row and feeds) or any(part.free for part in circuit.parts):
        return layout
    straight = [index for index in circuit.trunk if not layout.parts[index].path.bends]
    longest = max(feeds, key=lambda index: layout.parts[index].path.length)

    def lengths(of: Circuit) -> Floats:
        return np.array([part.strip.length if part.strip else 0.0 for part in of.parts])

    def with_feed(changed: Circuit) -> Layout:
        new = lengths(changed)
        new[longest] -= (new - lengths(circuit))[straight].sum()
        if new[longest] <= 0:
            raise UnmakeableError("its lines leave no room for a feed.")
        return redraw(changed.with_lengths(new.round(9).tolist()))

    return replace(layout, redraw=with_feed)


def _line_lengths(layout: Layout) -> Iterator[Variable]:
    """An amplifier's search writes these in millimetres, though it has worked them out."""
    wiring = (
        replace(each, component=each.component.model_copy(update={"vary": {"length": None}}))
        if placed.part.kind in ("line", "stub") and placed.part.strip and placed.path.stretches
        else each
        for placed, each in zip(layout.parts, layout.circuit.wiring, strict=True)
    )
    circuit = replace(layout.circuit, wiring=tuple(wiring))
    return asked_variables(replace(layout, circuit=circuit), circuit)


@record
class _Sample:
    """Some trials of one network."""

    network: Judged
    values: list[Complexes]  # of each of its plates
    deviations: list[float]  # of each figure's worst margin

    @staticmethod
    def of(network: Judged, trials: Floats) -> "_Sample":
        values = [plate.estimate(trials).at(slice(_SAMPLE)) for plate in network.plates]
        found = network.trials(values)
        worst = (each.margins(each.levels(found)).min(axis=1) for each in network.figures)
        return _Sample(network, values, [max(float(each.std()), 1e-3) for each in worst])

    def shortfalls(self, changes: Sequence[Complexes | float]) -> Floats:
        """By how many deviations each trial lacks having one in hand, for each figure."""
        found = self.network.trials([x + y for x, y in zip(self.values, changes, strict=True)])
        pairs = zip(self.network.figures, self.deviations, strict=True)
        return np.ravel([1 - x.margins(x.levels(found)).min(axis=1) / size for x, size in pairs])


class _Search:
    def __init__(self, knobs: Mapping[str, Knobs], samples: Sequence[_Sample]) -> None:
        self._knobs, self._samples = knobs, samples
        self._cuts = np.cumsum([len(each.bounds) for each in knobs.values()])
        self._known: dict[tuple[int, bytes], Complexes | None] = {}

    def layouts(self) -> dict[str, Layout]:
        progress(f"centring {self._cuts[-1]} dimensions")
        bounds = np.clip(np.vstack([each.bounds for each in self._knobs.values()]), -_REACH, _REACH)
        x, _ = descend(
            self._residual, bounds, one_sided=True, damping=_DAMPING, most_slopes=_MOST_SLOPES
        )
        found = {name: (self._knobs[name], own) for name, own in self._split(x).items()}
        drawn = {n: k.layout(k.rounded(own)) or k.layout(own) for n, (k, own) in found.items()}
        return {name: layout for name, layout in drawn.items() if layout}

    def _split(self, x: Floats) -> dict[str, Floats]:
        return dict(zip(self._knobs, np.split(x, self._cuts[:-1]), strict=True))

    def _residual(self, x: Floats) -> Floats | None:
        moves, rows = self._split(x), []
        for sample in self._samples:
            changes: list[Complexes | float] = []
            for plate in sample.network.plates:
                if (own := moves.get(plate.layout.name)) is None:
                    changes.append(0.0)
                    continue
                start, there = (self._values(sample, plate, at) for at in (0 * own + 0.0, own))
                if start is None or there is None:
                    return None
                changes.append(there - start)
            rows.append(sample.shortfalls(changes))
        return np.asarray(np.concatenate(rows) / np.sqrt(_SAMPLE))

    def _values(self, sample: _Sample, plate: VariedPlate, x: Floats) -> Complexes | None:
        """The nominal values of a plate, or of its block, with its dimensions at x."""
        if (key := (id(plate), x.tobytes())) not in self._known:
            knobs, promise = self._knobs[plate.layout.name], sample.network.promise
            medium, found = Medium(plate.layout.circuit.substrate, plate.fast_frequencies), None
            if promise is None:
                found = knobs.response(x, medium, sound=True)
            elif layout := knobs.layout(x):
                found = response(layout.block(promise), medium)
            self._known[key] = plate.values(found) if found else None
        return self._known[key]
