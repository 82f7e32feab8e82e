"""The slab, the metal and what is mounted on it, as elements of the solver's model."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from artwork.core.cell import Crossover, Mounted
from artwork.core.geometry import Bounds
from artwork.fullwave.openems import csx
from artwork.fullwave.openems.mesh import Mesh
from artwork.fullwave.openems.raster import Raster
from artwork.fullwave.structure import Structure, chip_body, crossings, deck
from synth.constants import REFERENCE_IMPEDANCE, Floats
from synth.records import record

_HAIR = 2e-5  # mm around a mesh line, so that rounding cannot lose it


@record
class ChipSheet:
    """The mesh lines of a chip's body: from pad to pad, and across."""

    axis: int
    along: Floats
    across: Floats

    @staticmethod
    def of(chip: Mounted, mesh: Mesh) -> "ChipSheet":
        axis = int(np.argmax(np.abs(np.subtract(*chip.pads))))
        bounds, lines = chip_body(chip).bounds, (mesh.x, mesh.y)
        first, last = np.searchsorted(lines[axis], bounds[axis::2])
        low, high = np.searchsorted(lines[1 - axis], bounds[1 - axis :: 2])
        return ChipSheet(axis, lines[axis][first - 1 : last + 1], lines[1 - axis][low:high])

    def box(self, z: float) -> csx.Box:
        return csx.oriented(self.axis, self.along.tolist(), self.across.tolist(), [z])


def is_faithful(structure: Structure, mesh: Mesh) -> bool:
    shapes = (mesh.metal, *map(deck, structure.spans))
    return all(Raster(shape, mesh).is_faithful() for shape in shapes)


def bodies(structure: Structure, mesh: Mesh) -> Iterator[str]:
    h, sheet = structure.substrate.height, Raster(mesh.metal, mesh)
    whole = (mesh.x[0] - 1, mesh.y[0] - 1, mesh.x[-1] + 1, mesh.y[-1] + 1)
    yield csx.material([csx.prism(whole, -h, h)], structure.substrate.er)
    yield from _rim(structure, mesh)
    yield csx.metal(csx.prism(wire, h, h, _HAIR) for wire in sheet.wires())
    if mesh.posts:
        yield csx.metal(csx.prism(_snapped(post, mesh), 0, h, _HAIR) for post in mesh.posts)
    for chip in structure.chips:
        body, value = ChipSheet.of(chip, mesh), chip.value
        kind = "C" if chip.part == "capacitor" else "R"
        if chip in structure.ported:
            kind, value = "R", REFERENCE_IMPEDANCE
        yield csx.lumped(body.box(h), body.axis, kind, value)
    for span in structure.spans:
        yield from _span(span, structure, sheet, mesh)
    if not structure.film.is_empty:
        yield from _film(structure, sheet, mesh)


def _rim(structure: Structure, mesh: Mesh) -> Iterator[str]:
    """The materials of the cells that an edge crosses, which make the edge act where it is drawn.

    openEMS samples materials a quarter of a cell above and below the surface.
    """
    conducting = shapely.union_all([mesh.metal, structure.film, *map(chip_body, structure.chips)])
    h, (below, above) = mesh.z[mesh.surface], np.diff(mesh.z)[mesh.surface - 1 : mesh.surface + 1]
    mean = (structure.substrate.er * below + above) / (below + above)
    boxes = defaultdict(list)
    for bounds, epsilon, mu in Raster(conducting, mesh).rim():
        boxes[epsilon, mu].append(csx.prism(bounds, h - below / 3, h + above / 3))
    for (epsilon, mu), alike in boxes.items():
        yield csx.material(alike, mean * epsilon, mu, priority=1)


def _snapped(bounds: Bounds, mesh: Mesh) -> Bounds:
    x0, y0, x1, y1 = (
        float(lines[np.argmin(np.abs(lines - at))])
        for at, lines in zip(bounds, (mesh.x, mesh.y) * 2, strict=True)
    )
    return x0, y0, x1, y1


def _span(span: Crossover, structure: Structure, sheet: Raster, mesh: Mesh) -> Iterator[str]:
    """A crossover as a flat deck on two posts. Its insulation is far thinner than a cell, so that
    becomes a capacitor."""
    h, raster, above = mesh.z[mesh.surface], Raster(deck(span), mesh), mesh.z[mesh.surface + 1 :]
    level = above[np.argmin(np.abs(above - h - span.height))]
    yield csx.metal(csx.prism(wire, level, level, _HAIR) for wire in raster.wires())
    feet = [(span.ends[0], 0.0), (span.ends[1], span.capacitance)]
    feet += crossings(span, structure)
    i, j = np.nonzero(raster.nodes & sheet.nodes)
    for (x, y), capacitance in feet:
        nearest = np.argmin(np.hypot(mesh.x[i] - x, mesh.y[j] - y))
        foot = (mesh.x[i[nearest]], mesh.y[j[nearest]]) * 2
        if capacitance:
            yield csx.lumped(csx.prism(foot, h, level), 2, "C", capacitance)
        else:
            yield csx.metal([csx.prism(foot, h, level, _HAIR)])


def _film(structure: Structure, sheet: Raster, mesh: Mesh) -> Iterator[str]:
    """A film as resistors: each link of the mesh stands for the bare film nearest to it."""
    bare, h = structure.film - mesh.metal, [structure.substrate.height]
    covered = Raster(structure.film | mesh.metal, mesh)
    for axis, (along, across) in enumerate([(mesh.x, mesh.y), (mesh.y, mesh.x)]):
        resistive = covered.links[axis] & ~sheet.links[axis]
        i, j = np.nonzero(resistive.T if axis else resistive)
        rows = covered.links[axis].T if axis else covered.links[axis]
        # The outermost link stands for all the film beyond it.
        near, far = (
            across[j] + (across[j + way] - across[j]) * np.where(rows[i, j + way], 0.5, 1)
            for way in (-1, 1)
        )
        corners = np.array([(along[i], near), (along[i + 1], far)])
        cells = np.asarray(shapely.box(*corners[:, :: 1 - 2 * axis].reshape(4, -1)))
        for link, piece in enumerate(shapely.intersection(cells, bare)):
            if piece.area > 1e-4 * cells[link].area:
                low, high = piece.bounds[axis::2]
                squares = (high - low) ** 2 / piece.area
                ends = along[i[link] : i[link] + 2].tolist()
                box = csx.oriented(axis, ends, [across[j[link]]], h)
                yield csx.lumped(box, axis, "R", structure.sheet_resistance * squares)
