"""The report's Smith charts, as SVG paths in the plane of Γ."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from artwork.product import Plate, Product
from artwork.report.plot import COLOURS, gaps
from artwork.simulate.smith import reflection_path
from synth.amplifier.gain import input_reflection, output_reflection
from synth.constants import Complexes, Floats
from synth.records import record

if TYPE_CHECKING:
    from artwork.amplifier.synthesis import Amplifier

_BLUE, _ORANGE, _GREEN, *_ = COLOURS
_RED, _BLACK = "#c62828", "#222"
_MOST_PARTS = 40  # with more, the path from part to part is a tangle


@record
class Trace:
    label: str
    colour: str
    path: str
    style: str = "line"  # or "dots", "ring" or "area"
    names: tuple[str, ...] = ()  # of each point, for the read-out


@record
class SmithChart:
    title: str
    traces: tuple[Trace, ...]


def smith_charts(product: Product) -> dict[str, SmithChart]:
    """By the name of each plate that is predicted."""
    amplifier, charts = product.amplifier, {}
    sides = [side.layout.name for side in amplifier.sides] if amplifier else []
    for plate in (plate for plate in product.plates if plate.predicted):
        layout = plate.drawing.layout
        if amplifier and layout.name in sides:
            side = sides.index(layout.name)
            title = ("Source", "Load")[side] + ", as the transistor sees it"
            traces = [*_device_circles(amplifier, side), *_part_by_part(plate, 1 - side)]
        elif any(each.goal.loads for each in plate.outcomes) and len(layout.ports) == 2:
            title, traces = "The load, and port 1 with it", list(_with_load(plate))
        else:
            title, traces = "Reflections at 50 Ω", list(_reflections(plate))
        charts[layout.name] = SmithChart(title, tuple(traces))
    return charts


def _near(plate: Plate) -> np.ndarray:
    """The rows in the band of its goals, or else those near the design frequency."""
    f, centre = plate.frequencies, plate.drawing.layout.circuit.frequency
    ends = [end for each in plate.outcomes if each.goal.figure != "mu" for end in each.goal.band]
    low, high = (min(ends), max(ends)) if len(set(ends)) > 1 else (0.7 * centre, 1.3 * centre)
    high = min([high, *(last for last in f[gaps(f) - 1] if last > low)])
    return np.asarray((f >= low * (1 - 1e-9)) & (f <= high * (1 + 1e-9)))


def _swept(label: str, colour: str, f: Floats, gamma: Complexes, centre: float) -> Iterator[Trace]:
    if len(f):
        names = tuple(f"{each / 1e9:.5g} GHz" for each in f)
        yield Trace(
            f"{label}, {f[0] / 1e9:.3g} to {f[-1] / 1e9:.3g} GHz", colour, _line(gamma), names=names
        )
        yield Trace("", colour, _dots(gamma[np.isclose(f, centre)]), "dots")


def _reflections(plate: Plate) -> Iterator[Trace]:
    circuit, rows = plate.drawing.layout.circuit, _near(plate)
    for port, colour in zip(range(plate.s.shape[-1]), COLOURS[:4], strict=False):
        f, gamma = plate.frequencies[rows], plate.s[rows, port, port]
        yield from _swept(f"S{port + 1}{port + 1}", colour, f, gamma, circuit.frequency)
    if not (circuit.imported or circuit.active or plate.field) and circuit.in_line:
        yield from _part_by_part(plate, int(plate.drawing.layout.ports[1].kind == "device"))


def _with_load(plate: Plate) -> Iterator[Trace]:
    circuit = plate.drawing.layout.circuit
    rows = _near(plate) & circuit.loads[1].covers(plate.frequencies)
    f = plate.frequencies[rows]
    load = circuit.loads[1].reflection(f)
    yield from _swept("the load", _ORANGE, f, load, circuit.frequency)
    yield from _swept("port 1", _BLUE, f, input_reflection(plate.s[rows], load), circuit.frequency)


def _part_by_part(plate: Plate, port: int) -> Iterator[Trace]:
    layout = plate.drawing.layout
    if len(layout.parts) > _MOST_PARTS:
        return
    path = reflection_path(layout, port)
    ends = np.array([step[-1] for step in path])
    if layout.circuit.in_line:
        names = tuple(f"after {placed.part.name}" for placed in layout.parts[:: 1 if port else -1])
        yield Trace(
            f"from 50 Ω to port {port + 1}, part by part", _BLACK, _line(np.concatenate(path))
        )
        yield Trace("", _BLACK, _dots(ends), "dots", names)
    yield Trace("as drawn", _BLACK, _circles([(ends[-1], 0.035)]), "ring")


def _device_circles(amplifier: "Amplifier", side: int) -> Iterator[Trace]:
    """Where the transistor is unstable on one side, and on the input its gain and noise circles."""
    from synth.amplifier import available_gain, gain_circle, stability_circles

    s, noise = amplifier.spec.s[amplifier.spec.design_row], amplifier.spec.noise
    centre, radius = stability_circles(s)[side]
    if np.isfinite(radius) and np.isfinite(centre):
        # The circle parts the plane, so the middle of the chart tells which side is unstable.
        at_50_ohms = abs((output_reflection, input_reflection)[side](s, 0)) > 1
        inside = (abs(centre) < radius) == at_50_ohms
        if abs(centre) < radius + 1 if inside else radius < abs(centre) + 1:
            area = _circles([(centre, radius), *([] if inside else [(0j, 2.0)])])
            yield Trace("the bare device is unstable", _RED, area, "area")
    if side:
        return
    if np.isfinite(gain := available_gain(s, amplifier.targets[0])):
        levels = np.round(gain) + np.array([-1, 0, 1])
        label = f"available gain {', '.join(f'{level:g}' for level in levels)} dB"
        yield Trace(label, _BLUE, _circles([gain_circle(s, level) for level in levels]), "ring")
    if noise:
        circles = [noise.circle(noise.nf_min + excess) for excess in (0.1, 0.25, 0.5)]
        yield Trace("NFmin + 0.1, 0.25, 0.5 dB", _GREEN, _circles(circles), "ring")
        yield Trace("Γopt", _GREEN, _dots(np.atleast_1d(noise.gamma_opt)), "dots", ("Γopt",))


def _points(gamma: Complexes) -> list[str]:
    return [f"{each.real:z.4f},{each.imag:z.4f}" for each in np.nan_to_num(gamma).tolist()]


def _line(gamma: Complexes) -> str:
    return "M" + " ".join(_points(gamma))


def _dots(gamma: Complexes) -> str:
    return "".join(f"M{point}h0" for point in _points(gamma))


def _circles(circles: Sequence[tuple[Any, Any]]) -> str:
    sized = [(complex(centre), float(radius)) for centre, radius in circles]
    return "".join(
        f"M{c.real - r:.4f},{c.imag:.4f}"
        + "".join(f"A{r:.4f},{r:.4f} 0 1 0 {x:.4f},{c.imag:.4f}" for x in (c.real + r, c.real - r))
        for c, r in sized
        if np.isfinite([c, r]).all()
    )
