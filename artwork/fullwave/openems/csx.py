"""The elements of an openEMS model file."""

from collections.abc import Iterable, Sequence

from artwork.core.geometry import Bounds

Box = tuple[Sequence[float], Sequence[float]]  # two opposite corners


def tag(name: str, content: str = "", **attributes: object) -> str:
    pairs = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{pairs}>{content}</{name}>\n"


def prism(bounds: Bounds, bottom: float, top: float, grow: float = 0.0) -> Box:
    x0, y0, x1, y1 = bounds
    return (x0 - grow, y0 - grow, bottom - grow), (x1 + grow, y1 + grow, top + grow)


def oriented(axis: int, along: Sequence[float], across: Sequence[float], z: Sequence[float]) -> Box:
    x, y = (across, along) if axis else (along, across)
    return (x[0], y[0], z[0]), (x[-1], y[-1], z[-1])


def metal(boxes: Iterable[Box]) -> str:
    return tag("Metal", _primitives(boxes, 2), Name="metal")


def material(boxes: Iterable[Box], epsilon: float, mu: float = 1.0, priority: int = 0) -> str:
    values = tag("Property", Epsilon=f"{epsilon:.6g}", Mue=f"{mu:.6g}")
    return tag("Material", values + _primitives(boxes, priority), Name="material")


def lumped(box: Box, axis: int, kind: str, value: float) -> str:
    """A resistor or a capacitor, as `kind` is R or C, whose value is spread over the box."""
    keys = {"Name": "lumped", "Direction": axis, "Caps": 0, kind: f"{value:.6g}"}
    return tag("LumpedElement", _primitives([box], 3), **keys)


def source(box: Box, axis: int) -> str:
    direction = ",".join("-1" if k == axis else "0" for k in range(3))
    return tag("Excitation", _primitives([box], 4), Name="source", Type=0, Excite=direction)


def voltage_probe(name: str, line: Box) -> str:
    """A probe of the voltage at the line's end, relative to its start."""
    return tag("ProbeBox", _primitives([line]), Name=name, Type=0, Weight=-1)


def current_probe(name: str, loop: Box, axis: int, weight: float) -> str:
    return tag("ProbeBox", _primitives([loop]), Name=name, Type=1, Weight=weight, NormDir=axis)


def _primitives(boxes: Iterable[Box], priority: int = 0) -> str:
    def corner(name: str, point: Sequence[float]) -> str:
        return '<{} X="{:.6f}" Y="{:.6f}" Z="{:.6f}"/>'.format(name, *point)

    shapes = (tag("Box", corner("P1", a) + corner("P2", b), Priority=priority) for a, b in boxes)
    return tag("Primitives", "".join(shapes))
