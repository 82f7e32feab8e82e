"""Enlarged views of each device where it is mounted, for the pages after the assembly sheet."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import shapely
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry

from artwork.core.device import MountedDevice
from artwork.core.geometry import Bounds, Point, bar, polygons
from artwork.core.layout import Placed
from artwork.core.pose import Pose
from artwork.mask.metal import Drawing
from artwork.parts.packaged.packages import FLAT_LEAD
from artwork.product import Product
from artwork.sheets import assembly_plan
from artwork.sheets.assembly_plan import GOLD, LEAD, PLATE, Plan
from artwork.sheets.balloons import balloon
from artwork.sheets.page import Dimension, Fill, Item, Label, Stroke
from synth.records import record
from synth.units import rounded

if TYPE_CHECKING:
    from artwork.amplifier.ridge import Arch
    from artwork.design.amplifier import AmplifierTable

_SCALES = (100, 50, 40, 30, 25, 20, 15, 10, 5, 4, 2, 1)
_AROUND = 0.6  # mm of plate that is shown beyond a device's own metal
_RIDGE, _SOLDER = "0.76", "#7f97ad"
_USES = {"input": "input", "output": "output", "common": "ground", "open": "not connected"}


@record
class Detail:
    """What one page shows. The first row of its table holds the headings."""

    name: str
    scale: int
    items: list[Item]
    table: list[tuple[str, ...]]
    steps: list[str]


@record
class _View:
    """A window on the assembly, at the largest usual scale that fits its room on the page."""

    window: Bounds
    room: Bounds

    @property
    def scale(self) -> int:
        (left, bottom, right, top), room = self.window, self.room
        fits = min((room[2] - room[0]) / (right - left), (room[3] - room[1]) / (top - bottom))
        return next((scale for scale in _SCALES if scale <= fits), 1)

    def point(self, at: Point) -> Point:
        x, y = (
            (self.room[n] + self.room[n + 2]) / 2
            + (at[n] - (self.window[n] + self.window[n + 2]) / 2) * self.scale
            for n in (0, 1)
        )
        return x, y

    def shape(self, shape: BaseGeometry) -> BaseGeometry:
        seen = shapely.MultiPolygon(polygons(shape & shapely.box(*self.window)))
        return affine_transform(seen, [self.scale, 0, 0, self.scale, *self.point((0, 0))])

    def paint(self, shape: BaseGeometry, colour: str, edged: bool = True) -> Iterator[Item]:
        if not (on_page := self.shape(shape)).is_empty:
            yield Fill(on_page, colour)
            for ring in shapely.get_rings(polygons(on_page) if edged else []):
                yield Stroke(list(ring.coords), 0.18)

    def dimension(self, start: Point, end: Point, line: float, upright: bool) -> Dimension:
        """`line` is where its line runs, in the window's own coordinates."""
        size = abs(end[upright] - start[upright])
        at = self.point((line, line))[not upright]
        return Dimension(self.point(start), self.point(end), at, f"{size:.2f}", upright)


def device_details(product: Product, room: Bounds) -> Iterator[Detail]:
    if product.amplifier:
        from artwork.amplifier.ridge import arch_of

        if arch := arch_of(table := product.amplifier.spec.table):
            yield _on_ridge(table, arch, product.amplifier.spec.device_name, room)
    for drawing in product.drawings:
        for placed in (placed for placed in drawing.layout.parts if placed.cell.devices):
            yield _on_plate(product, drawing, placed, room)


def _on_plate(product: Product, drawing: Drawing, placed: Placed, room: Bounds) -> Detail:
    cell, plan = placed.on_plate, Plan()
    [device] = cell.devices
    metal = shapely.union_all([shape for _, shape in cell.metal])
    own = metal | device.outline
    view = _View(own.buffer(_AROUND).bounds, room)
    assembly_plan.add_plate(plan, product, drawing)
    items = [item for shape in plan.shapes for item in view.paint(*shape)]
    # The metal that the body hides.
    for piece in polygons(view.shape(metal)):
        hidden = piece.boundary & view.shape(device.outline)
        lines = shapely.get_parts(shapely.line_merge(hidden))
        items += [Stroke(list(line.coords), 0.18, "hidden") for line in lines]
    taken: list[BaseGeometry] = [*polygons(view.shape(own))]
    for foot, via in zip(device.common_feet, cell.vias, strict=False):
        upright = abs(via[1] - foot.at[1]) > abs(via[0] - foot.at[0])
        across, middle = int(not upright), device.outline.centroid.coords[0]
        line = view.window[across + 2 * (foot.at[across] > middle[across] + 1e-6)]
        items.append(dimension := view.dimension(foot.at, via, line, upright))
        dimension_ends = [dimension.on_line(end) for end in dimension.ends]
        taken.append(shapely.MultiPoint([dimension.start, dimension.end, *dimension_ends]).envelope)
    for foot in device.feet:
        items += balloon(f"{foot.number} {foot.label}", view.point(foot.at), taken, room, 5.0)
    table = [("Pin", "Name", "Use", "x, mm", "y, mm")] + [
        (str(foot.number), foot.label, _USES[foot.role], *(f"{x:.2f}" for x in foot.at))
        for foot in device.feet
    ]
    steps = list(_steps(device, placed, drawing.name))
    return Detail(device.name, view.scale, items, list(table), steps)


def _steps(device: MountedDevice, placed: Placed, plate: str) -> Iterator[str]:
    yield (
        f"{device.name} is {device.model}, in the package {device.package}. Positions are from the "
        f"lower left corner of {plate}. Check its pins against its data sheet."
    )
    if wires := placed.crossovers:
        yield "Fix the die, face up, to the grounded strip under it with conductive epoxy."
        yield (
            f"Bond a Ø{wires[0].width * 1e3:g} µm gold wire from each pad to the place in the "
            f"table, rising to {wires[0].height:g} mm above the plate."
        )
    else:
        yield f"Cut any long, flat leads to {FLAT_LEAD:g} mm. Lay pin 1 at the dot."
        yield "Solder the grounded pins first. Solder each foot right up to its heel."
    facts = placed.part.body.facts(placed.site, placed.pose) if placed.part.body else {}
    if henries := facts.get("common_lead_inductance_h"):
        yield (
            f"The metal from its grounded pins to ground is {rounded(henries, 'H')}, which the "
            "prediction counts on. Add no other ground."
        )


def _on_ridge(table: "AmplifierTable", arch: "Arch", model: str, room: Bounds) -> Detail:
    """From the top, turned so that the ridge runs across the page, and from the side."""
    from artwork.amplifier.ridge import SOLDERED

    package, thick = table.package, 0.1
    half, ridge = (package.body_width or package.body) / 2, package.body / 2
    landing = half + arch.span
    end, floor = landing + SOLDERED, -ridge - 3.4 - arch.height
    view = _View((-end - 1, floor - 0.6, end + 1, ridge + 1.4), room)
    shapes = [
        (shapely.box(-end - 1, -ridge - 1.4, end + 1, ridge + 1.4), PLATE),
        (bar(-end - 1, end + 1, 2 * ridge), _RIDGE),
        (Pose(angle=90).shape(bar(ridge, ridge + 1.4, package.signal_width + 0.1)), GOLD),
        (Pose(angle=-90).shape(bar(ridge, ridge + 1.4, package.signal_width + 0.1)), GOLD),
        (Pose(angle=90).shape(bar(-ridge - 1, ridge + 1, package.signal_width)), LEAD),
        (bar(-end, end, arch.width), LEAD),
        (shapely.box(-end - 1, floor - 0.6, end + 1, floor), _RIDGE),
    ]
    for side in (1, -1):
        path = [
            (half, 0.0),
            (half, arch.height),
            (landing, arch.height),
            (landing, 0.0),
            (end, 0.0),
        ]
        lead = shapely.LineString([(side * x, floor + y + thick / 2) for x, y in path])
        shapes.append((lead.buffer(thick / 2, cap_style="flat", join_style="mitre"), LEAD))
        near, far = sorted((side * landing, side * end))
        shapes.append((bar(near, far, arch.width + 0.2), _SOLDER))
    shapes.append((Pose(angle=90).shape(package.outline.body), "white"))
    shapes.append((shapely.box(-half + thick / 2, floor, half - thick / 2, floor + 0.9), "white"))
    above = floor + max(arch.height, 0.9) + 0.5
    items = [item for shape in shapes for item in view.paint(*shape)]
    items += [
        view.dimension((half, floor + arch.height), (landing, floor + arch.height), above, False),
        view.dimension((landing, floor), (end, floor), above, False),
        view.dimension((-landing, floor), (-landing, floor + arch.height), -end - 0.4, True),
        Label("input plate", view.point((0.6, ridge + 1.0)), 3.2),
        Label("output plate", view.point((0.6, -ridge - 1.2)), 3.2),
        Label("ridge", view.point((end + 0.5, 0)), 3.2, "center"),
    ]
    sizes = (arch.lead_length, arch.height, arch.span, SOLDERED)
    rows = [
        ("Each common lead", "Cut to, mm", "Arch, mm", "Span, mm", "Soldered, mm"),
        (f"{arch.width:g} mm wide", *(f"{size:.2f}" for size in sizes)),
    ]
    steps = [
        f"Q1 is {model}, in the package {package.name}. Its two common leads add "
        f"{rounded(arch.inductance, 'H')}, which the prediction counts on.",
        f"Cut each common lead to {arch.lead_length:.2f} mm. Bend it up at the body, and form it "
        f"over a strip {arch.height:g} mm thick and {arch.span:g} mm wide.",
        f"Solder only its last {SOLDERED:g} mm to the ridge. No other part of it may touch the "
        "ridge: if its root lies under the body, put insulating tape there.",
    ]
    return Detail("Q1", view.scale, items, list(rows), steps)
