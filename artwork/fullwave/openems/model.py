"""The model file of each run: one structure and one set of probes, with a source at one port."""

import math
from collections.abc import Iterator

import numpy as np

from artwork.core.port import Port
from artwork.fullwave.openems import csx
from artwork.fullwave.openems.bodies import ChipSheet, bodies
from artwork.fullwave.openems.mesh import Mesh, axis_of
from artwork.fullwave.structure import Structure
from synth.constants import LIGHT_SPEED, REFERENCE_IMPEDANCE, Floats
from synth.records import record

_PULSE_PEAK = 1.5  # of its spectrum, in design frequencies
_LONGEST = 80  # periods of the design frequency


@record
class Run:
    model: str
    # Each port's voltages and then its currents, outwards; then each ported chip's two.
    # A current is given as the volts that it drops in 50 Ω.
    probes: tuple[str, ...]
    frequency: float
    quiet: float  # the time from which the source is off
    shortest: float  # the time by which every echo has come back once


class Model:
    def __init__(self, structure: Structure, mesh: Mesh) -> None:
        self._structure, self._mesh = structure, mesh
        self._sheets = [ChipSheet.of(chip, mesh) for chip in structure.ported]
        self._probes: dict[str, str] = {}
        for number, port in enumerate(structure.ports):
            self._probes.update(self._feed_probes(number, port))
        for number, sheet in enumerate(self._sheets, len(structure.ports)):
            self._probes.update(self._chip_probes(number, sheet))
        self._passive = "".join([*bodies(structure, mesh), *self._probes.values()])

    def run(self, driven: int) -> Run:
        """The run that drives one port. Chips that are solved as ports are numbered last."""
        structure, mesh = self._structure, self._mesh
        # The slope of a Gaussian has no DC, which the boundaries would not absorb.
        width = _pulse_width(structure)
        x = f"(t/{width:.6e}-4.5)"
        pulse = csx.tag("Excitation", Type=10, f0=f"{1 / width:.6e}", Function=f"{x}*exp(-{x}^2/2)")
        sides = dict.fromkeys(["xmin", "xmax", "ymin", "ymax"], "MUR")
        top = "MUR" if structure.substrate.lid_height is None else "PEC"
        shortest = least_duration(structure, mesh)
        settings = csx.tag(
            "FDTD",
            pulse + csx.tag("BoundaryCond", **sides, zmin="PEC", zmax=top),
            NumberOfTimesteps=round((shortest + _LONGEST / structure.frequency) / mesh.time_step),
            endCriteria=1e-30,
            f_max=f"{1 / width:.6e}",
            OverSampling=2,
        )
        lines = "".join(
            csx.tag(f"{name}Lines", ",".join(f"{at:.6f}" for at in values))
            for name, values in zip("XYZ", (mesh.x, mesh.y, mesh.z), strict=True)
        )
        content = csx.tag("Properties", self._passive + self._source(driven))
        content += csx.tag("RectilinearGrid", lines, DeltaUnit=0.001, CoordSystem=0)
        text = csx.tag("openEMS", settings + csx.tag("ContinuousStructure", content, CoordSystem=0))
        return Run(text, tuple(self._probes), structure.frequency, 9 * width, shortest)

    def _source(self, driven: int) -> str:
        ports, h = self._structure.ports, self._structure.substrate.height
        if driven >= len(ports):
            sheet = self._sheets[driven - len(ports)]
            return csx.source(sheet.box(h), sheet.axis)
        port, feeds = ports[driven], self._mesh.feeds
        along = [feeds.plane(port, feeds.source + side) for side in (-0.1, 0.1)]
        middle = port.at[1 - axis_of(port)]
        across = [middle - port.width / 2, middle + port.width / 2]
        return csx.source(csx.oriented(axis_of(port), sorted(along), across, [0, h]), 2)

    def _feed_probes(self, number: int, port: Port) -> Iterator[tuple[str, str]]:
        mesh, axis, h = self._mesh, axis_of(port), self._structure.substrate.height
        lines, middle = (mesh.y, mesh.x)[axis], port.at[1 - axis]
        centre = lines[np.argmin(np.abs(lines - middle))]
        for count in mesh.feeds.probed:
            line = csx.oriented(axis, [mesh.feeds.plane(port, count)], [centre], [0, h])
            yield (name := f"v{number}_{count}"), csx.voltage_probe(name, line)
        around = _around(lines, middle - port.width / 2, middle + port.width / 2)
        inwards = -port.facing.vector[axis] * REFERENCE_IMPEDANCE
        for count in mesh.feeds.probed:
            along = [mesh.feeds.plane(port, count + 0.5)]
            loop = csx.oriented(axis, along, around, _around(mesh.z, h, h))
            yield (name := f"i{number}_{count}"), csx.current_probe(name, loop, axis, inwards)

    def _chip_probes(self, number: int, sheet: ChipSheet) -> Iterator[tuple[str, str]]:
        mesh, axis, h = self._mesh, sheet.axis, self._structure.substrate.height
        line = csx.oriented(axis, sheet.along.tolist(), [sheet.across[len(sheet.across) // 2]], [h])
        yield (name := f"v{number}"), csx.voltage_probe(name, line)
        half = len(sheet.along) // 2
        around = _around((mesh.y, mesh.x)[axis], sheet.across[0], sheet.across[-1])
        along = [sheet.along[half - 1 : half + 1].mean()]
        loop = csx.oriented(axis, along, around, _around(mesh.z, h, h))
        yield (name := f"i{number}"), csx.current_probe(name, loop, axis, REFERENCE_IMPEDANCE)


def least_duration(structure: Structure, mesh: Mesh) -> float:
    """The shortest run: the pulse, and the time a wave takes along every edge of the metal."""
    speed = LIGHT_SPEED / math.sqrt((structure.substrate.er + 1) / 2)
    period = 1 / structure.frequency
    return 9 * _pulse_width(structure) + max(min(mesh.metal.length / speed, 6 * period), period / 2)


def _pulse_width(structure: Structure) -> float:
    return 1 / (2 * math.pi * _PULSE_PEAK * structure.frequency)


def _around(lines: Floats, low: float, high: float) -> list[float]:
    """The middles of the cells just outside a span."""
    first, last = np.searchsorted(lines, [low - 3e-4, high + 3e-4])
    return [lines[first - 1 : first + 1].mean(), lines[last - 1 : last + 1].mean()]
