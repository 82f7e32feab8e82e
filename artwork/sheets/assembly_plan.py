"""The picture of an assembly from the top: plates, and all that is mounted on or around them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import LineString
from shapely.affinity import affine_transform, translate
from shapely.geometry.base import BaseGeometry

from artwork.core.device import MountedDevice
from artwork.core.geometry import Bounds, Layer, Point, bar, disc, polygons
from artwork.core.pose import Heading, Pose
from artwork.core.strap import STRAP_FOOT, STRAP_LAP
from artwork.housing.body import Housing
from artwork.housing.connectors import Jack
from artwork.housing.feedthroughs import Feedthrough
from artwork.housing.solid import Face
from artwork.mask.metal import Drawing
from artwork.product import Product
from artwork.sheets.balloons import balloon
from artwork.sheets.dimensioned import LEVEL_COLOURS
from artwork.sheets.page import Fill, Item, Stroke
from artwork.sheets.parts_list import ribbons, straps, wires
from synth.chips import PACKAGES
from synth.launch import ON_LINE

_METAL, GOLD, _RED = ("0.86", "0.76", "0.64"), "#c9a13b", "#c62828"
PLATE, LEAD, _BODY = "#fbf9f2", "0.55", "0.88"
_COPPER, _BLUE = "#d9824b", "#1565c0"
_COLOURS = {Layer.FINISHED: GOLD, **LEVEL_COLOURS, Layer.VIA: "black"}
_CHIPS = {"capacitor": "#8d5a2b", "resistor": "#222222", "inductor": "#2f5d9b"}
_BARREL = (7.8, 6.35)  # an SMA jack's length beyond its flange, and its diameter
_CONTACT = 1.0  # how far a ribbon or a lead lies on its line
_LARGEST_SCALE = 12.0


@dataclass
class Plan:
    """A top view at true size: its shapes in the order that they are painted, and their
    designators."""

    shapes: list[tuple[BaseGeometry, str, bool]] = field(default_factory=list)
    names: list[tuple[str, Point]] = field(default_factory=list)
    keep_out: list[BaseGeometry] = field(default_factory=list)  # balloons must not cover these

    def add(
        self, shape: BaseGeometry, colour: str, edged: bool = True, keep_out: bool = True
    ) -> None:
        """Paint a shape on top. `edged` outlines it, and `keep_out` bars balloons from it."""
        self.shapes.append((shape, colour, edged))
        self.keep_out += polygons(shape if keep_out else shape.boundary.buffer(0.01))

    @property
    def bounds(self) -> Bounds:
        left, bottom, right, top = shapely.total_bounds([shape for shape, _, _ in self.shapes])
        return left, bottom, right, top

    def items(self, room: Bounds) -> Iterator[Item]:
        """The view, scaled to fit `room` on the page, with a balloon for each designator."""
        left, bottom, right, top = self.bounds
        fits = ((room[2] - room[0]) / (right - left), (room[3] - room[1]) / (top - bottom))
        scale = min(*fits, _LARGEST_SCALE)
        x = (room[0] + room[2] - (left + right) * scale) / 2
        y = (room[1] + room[3] - (bottom + top) * scale) / 2
        matrix = [scale, 0, 0, scale, x, y]
        for shape, colour, edged in self.shapes:
            yield Fill(on_page := affine_transform(shape, matrix), colour)
            for ring in shapely.get_rings(polygons(on_page) if edged else []):
                yield Stroke(list(ring.coords), 0.13)
        taken = [affine_transform(shape, matrix) for shape in self.keep_out]
        for name, (u, v) in self.names:
            yield from balloon(name, (x + u * scale, y + v * scale), taken, room, 3.4)


def add_plate(plan: Plan, product: Product, drawing: Drawing, at: Point = (0, 0)) -> None:
    """Add a plate with its chips and bond wires to the view, with its lower left corner `at`."""

    def moved(point: Point) -> Point:
        return at[0] + point[0], at[1] + point[1]

    plan.add(translate(drawing.layers[Layer.OUTLINE], *at), PLATE, keep_out=False)
    for layer, colour in _COLOURS.items():
        if layer in drawing.layers:
            plan.add(translate(drawing.layers[layer], *at), colour, edged=False)
    for chip in (chip for placed in drawing.layout.parts for chip in placed.mounted):
        package, axis = PACKAGES[chip.package], LineString(map(moved, chip.pads))
        spare = (package.body_length - axis.length) / 2
        body = axis.buffer(package.body_width / 2 - spare, cap_style="flat")
        plan.add(body.buffer(spare, join_style="mitre"), _CHIPS[chip.part])
        plan.names.append((chip.name, (axis.centroid.x, axis.centroid.y)))
    for device in drawing.layout.devices:
        _add_device(plan, device.placed(Pose(*at)))
    for name, wire in drawing.layout.single_layers:
        middle = shapely.Point(moved(wire.ends[0]))
        plan.add(middle.buffer(wire.stands_on / 2, cap_style="square"), _CHIPS["capacitor"])
        plan.names.append((name, (middle.x, middle.y)))
    for film in drawing.layout.films:
        middle = LineString(map(moved, film.ends)).centroid
        plan.names.append((film.name, (middle.x, middle.y)))
    for name, strap in straps(product, drawing):
        frame = Pose.at(moved(strap.at), strap.facing)
        beyond = product.design.process.setback + STRAP_FOOT
        plan.add(frame.shape(bar(-STRAP_LAP, beyond, strap.width)), _COPPER)
        plan.names.append((name, frame.point((beyond / 2, 0))))
    for name, wire in wires(product, drawing):
        line = LineString(map(moved, wire.ends))
        plan.add(line.buffer(max(wire.width / 2, 0.03 * (not wire.from_die))), _RED, edged=False)
        plan.names += [] if wire.from_die else [(name, (line.centroid.x, line.centroid.y))]


def _add_device(plan: Plan, device: MountedDevice) -> None:
    """Its body and its leads, with a dot at pin 1; or a die and its pads."""
    body, centre = device.outline, device.outline.centroid
    plan.add(body, _BODY)
    for foot in device.feet:
        plan.add(foot.shape, LEAD)
    if not body.contains(first := device.feet[0].shape):
        radius = body.area**0.5 / 14
        dot = shapely.shortest_line(body.buffer(-2.5 * radius), first.centroid)
        plan.add(shapely.Point(dot.coords[0]).buffer(radius), "white")
    plan.names.append((device.name, (centre.x, centre.y)))


def add_jumpers(plan: Plan, product: Product, origins: Mapping[str, Point]) -> None:
    """Add the insulated wires between these plates, whose lower left corners are given."""
    for jumper in product.dc.circuit.jumpers:
        ends = (
            (jumper.start.owner.plate, jumper.start.tap[1]),
            (jumper.end.owner.plate, jumper.end.at),
        )
        if all(plate in origins for plate, _ in ends):
            line = LineString([np.add(origins[plate], at) for plate, at in ends])
            plan.add(line.buffer(0.1), _BLUE, edged=False)
            on_it = line.interpolate(0.3, normalized=True)
            plan.names.append((jumper.name, (on_it.x, on_it.y)))


def housing_plan(product: Product, housing: Housing) -> Plan:
    """The top view of the housing with its lid off, and of all that is mounted in it."""
    plan, body = Plan(), housing.body
    block = shapely.box(0, 0, *body.size[:2])
    plan.add(block, _METAL[0], keep_out=False)
    pockets = [pocket for pocket in body.pockets if pocket.face is Face.TOP]
    for level, depth in enumerate(sorted({pocket.depth for pocket in pockets}), 1):
        floor = shapely.union_all([pocket.outline for pocket in pockets if pocket.depth >= depth])
        plan.add(floor & block, _METAL[min(level, 2)], keep_out=False)
    for hole in (hole for hole in body.holes if hole.face is Face.TOP):
        plan.add(disc(hole.at, hole.diameter), "white")
    drawings = {drawing.name: drawing for drawing in product.drawings}
    for seat in housing.seats:
        add_plate(plan, product, drawings[seat.name], seat.at)
    add_jumpers(plan, product, {seat.name: seat.at for seat in housing.seats})
    for jack in housing.jacks:
        _add_jack(plan, jack)
    for number, seat in enumerate(housing.seats, 1):
        if seat.transistor:
            _add_transistor(plan, product, housing, f"Q{number}", seat.transistor)
    for name, seat, port in ribbons(housing):
        frame = Pose.at(seat.point(port.at), port.facing)
        span = 2 * seat.margin + (seat.joint.width if seat.joint else 0)
        plan.add(frame.shape(bar(-_CONTACT, span + _CONTACT, port.width)), _RED, edged=False)
        plan.names.append((name, frame.point((span / 2, 0))))
    for each in housing.feedthroughs:
        _add_feedthrough(plan, each, body.size[1])
    return plan


def _add_feedthrough(plan: Plan, feedthrough: Feedthrough, width: float) -> None:
    hole, pad = feedthrough.hole, feedthrough.pad
    if hole.face is Face.BOTTOM:
        head = inner_end = hole.at
        plan.add(disc(hole.at, hole.diameter), "white")
        plan.add(disc(hole.at, 0.8), _RED, edged=False)
    else:
        out = Heading.UP if hole.face.far else Heading.DOWN
        frame = Pose.at((hole.at[0], width * hole.face.far), out)
        head, inner_end = frame.point((1.2, 1.5)), frame.point((-hole.depth, 0))
        plan.add(frame.shape(bar(-hole.depth * bool(pad), 5, 0.6)), _RED, edged=False)
        plan.add(frame.shape(bar(0, 2.4, 4.4)), _METAL[1])
    if pad:
        plan.add(LineString([pad, inner_end]).buffer(0.1), _RED, edged=False)
    plan.names.append((feedthrough.name, head))


def _add_jack(plan: Plan, jack: Jack) -> None:
    connector = jack.connector
    frame = Pose.at(jack.seat.point(jack.port.at), jack.port.facing)
    outside = jack.wall + jack.seat.margin
    flange = outside + (0 if connector.bead else connector.flange_thickness)
    plan.add(frame.shape(bar(jack.seat.margin, outside, connector.bore)), "white")
    plan.add(frame.shape(bar(-ON_LINE, outside, connector.contact)), "0.45")
    plan.add(frame.shape(bar(flange, flange + _BARREL[0], _BARREL[1])), GOLD)
    if not connector.bead:
        plan.add(frame.shape(bar(outside, flange, connector.outline[0])), GOLD)
    plan.names.append((jack.name, frame.point((flange + _BARREL[0] / 2, _BARREL[1] / 2))))


def _add_transistor(plan: Plan, product: Product, housing: Housing, name: str, at: Point) -> None:
    (x, y), body = at, housing.spec.ridge
    signal, common, along = 0.3 * body, 0.45 * body, body / 2 + _CONTACT + 1
    if product.amplifier:
        from artwork.amplifier.ridge import SOLDERED, arch_of

        if arch := arch_of(product.amplifier.spec.table):
            along = body / 2 + arch.span + SOLDERED
        package = product.amplifier.spec.table.package
        signal, common = package.signal_width, package.common_lead_width or package.signal_width
    reach = body / 2 + _CONTACT
    plan.add(shapely.box(x - reach, y - signal / 2, x + reach, y + signal / 2), "0.45")
    plan.add(shapely.box(x - common / 2, y - along, x + common / 2, y + along), "0.45")
    plan.add(disc(at, body), "white")
    plan.names.append((name, at))
