"""The traveller: a plate's levels in order, with the tone and side of each and what to measure."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Layer, Point, polygons
from artwork.design.mask import PAPERS, level_name
from artwork.design.model import Design
from artwork.mask.alignment import VERNIER_STEP
from artwork.mask.metal import Artwork, Drawing
from artwork.place.spacing import mark_unit
from artwork.product import Product, geometry_hash
from artwork.sheets.chords import chords
from artwork.sheets.page import Page
from artwork.sheets.title_block import BORDER, TITLE_HEIGHT, Line, column, heading, title_block

_SCAN_LINES = 500


def traveller(product: Product, artwork: Artwork, title: str) -> Page:
    """The one page for this artwork. Its text shrinks if there are many levels."""
    design, (width, height) = product.design, artwork.size
    paper = PAPERS["Letter" if design.mask.paper in ("Letter", "Tabloid") else "A4"]
    steps: list[tuple[str, list[Line]]] = []
    if holes := polygons(artwork.layers[Layer.VIA]):
        drill = f"{len(holes)} of Ø{holes[0].bounds[2] - holes[0].bounds[0]:.3f} mm, to ground"
        steps.append(("Vias", [_measure("Holes", drill)]))
    for stem, layer in artwork.exposed.items():
        lines = [*_masks(design, artwork, stem, layer), *_measurements(design, artwork, layer)]
        steps.append((level_name(layer).capitalize(), lines))
    steps.append(("Finish", [_measure("Plate", f"{width:.3f} × {height:.3f} mm")]))

    lines = [
        Line([("Places are x, y in mm from the lower left corner.", 0)]),
        Line([("Protect the ground plane in every etch.", 0)]),
    ]
    for number, (name, rows) in enumerate(steps, 1):
        head = heading(f"{number}. {name}")
        lines += [Line(), Line([*head.cells, ("Measured", 0.8)], bold=True, ruled=True), *rows]
    facts = [
        [("Substrate", str(design.substrate)), ("Verdict", product.verdict.value.capitalize())],
        [
            ("Revision", design.revision or "None"),
            ("Geometry", geometry_hash(artwork)),
            ("Serial number", ""),
            ("Made by, date", ""),
        ],
    ]
    room = (BORDER + 4, BORDER + TITLE_HEIGHT + 4, paper[0] - BORDER - 4, paper[1] - BORDER - 3)
    block = title_block(paper, paper[0] - 2 * BORDER, title, facts)
    return Page(paper, [*column(lines, room), *block])


def _fact(caption: str, text: str) -> Line:
    return Line([(caption, 0), (text, 0.14)])


def _measure(caption: str, text: str) -> Line:
    """A row with a blank for what was measured."""
    return Line([(caption, 0), (text, 0.14), ("", 0.8)], ruled=True)


def _masks(design: Design, artwork: Artwork, stem: str, layer: Layer) -> Iterator[Line]:
    mask, exposure = design.mask, design.mask.exposure(layer)
    what = "Metal" if layer is Layer.MASK else level_name(layer).capitalize()
    tone = f"{what} is {exposure.tone} on the sheet"
    if exposure.resist:
        yield _fact("Method", f"{exposure.method}, {exposure.resist} resist")
        tone += f", and {exposure.working_tone} on the working mask"
    yield _fact("Tone", tone)
    for mirrored, side in ((False, "reads right"), (True, "printed mirrored")):
        scales = [scale for scale in dict.fromkeys(mask.scales) if mask.mirrored(scale) == mirrored]
        if scales:
            yield _fact("Sheet", f"{', '.join(f'{stem}-{x:g}x.pdf' for x in scales)}: {side}")
    yield _fact("Side", "Image down; METAL SIDE reads right from above")
    width, height = artwork.size
    yield _measure("Film", f"{width:.3f} × {height:.3f} mm between corner marks")


def _measurements(design: Design, artwork: Artwork, layer: Layer) -> Iterator[Line]:
    process, conductor = design.process, layer is Layer.MASK
    shape: BaseGeometry = artwork.layers[Layer.FINISHED if conductor else layer]
    if isinstance(artwork, Drawing):
        extras = artwork.layout.circuit.extra
        marks = [extra for extra in extras if extra.table in ("alignment", "lettering")]
        drawn = [mark.shape for mark in marks] + [s for mark in marks for _, s in mark.levels]
        pieces = np.array(polygons(shape), dtype=object)
        on_marks = shapely.STRtree(pieces).query(np.array(drawn, dtype=object), "intersects")[1]
        shape = shapely.MultiPolygon(list(np.delete(pieces, on_marks)))
    etch = process.etch_compensation * conductor
    for caption, in_metal, growth in (("Width", True, etch), ("Gap", False, -etch)):
        found = _narrowest(shape, in_metal)
        if found and (in_metal or found[0] < 2 * design.substrate.height):
            size, (x, y) = found
            on_mask = f"; {size + growth:.3f} mm on the mask" * bool(etch)
            yield _measure(caption, f"{size:.3f} mm at {x:.2f}, {y:.2f}{on_mask}")
    if not conductor:
        text = f"Squares centred on the cross, within {process.level_overlap * 1e3:g} µm"
        if design.mask.verniers and isinstance(artwork, Drawing):
            step = VERNIER_STEP * mark_unit(artwork.layout.circuit)
            text += f"; each vernier tooth reads {step * 1e3:g} µm"
        yield _measure("Alignment", text)
    if layer is Layer.RESISTOR:
        yield _measure("Resistance", f"{process.sheet_resistance:g} Ω a square")
        for film in artwork.layout.films if isinstance(artwork, Drawing) else ():
            (x0, y0), (x1, y1) = film.ends
            between = f"from {x0:.2f}, {y0:.2f} to {x1:.2f}, {y1:.2f}"
            yield _measure("Trim", f"{film.name} to {film.trim_to}, {between}")
    if layer is Layer.DIELECTRIC:
        yield _measure("Thickness", f"{process.dielectric_thickness * 1e3:g} µm")
    if conductor:
        yield _measure("Thickness", f"{design.substrate.metal_thickness * 1e3:g} µm")


def _narrowest(shape: BaseGeometry, in_metal: bool) -> tuple[float, Point] | None:
    """The least width of metal, or of a gap, between edges that both run along x or along y, with
    a point in it."""
    found = []
    for axis in () if shape.is_empty else (0, 1):
        scan = chords(shape, axis, _SCAN_LINES)
        sizes = np.round(scan.length, 5)
        square = (scan.in_metal == in_metal) & (scan.slants.max(axis=0) < 0.1) & (sizes > 0)
        if square.any():
            [equals] = np.nonzero(square & (sizes == sizes[square].min()))
            n = equals[len(equals) // 3]  # away from the strip's ends
            along, level = float(scan.start[n] + scan.end[n]) / 2, float(scan.level[n])
            found.append((float(sizes[n]), (level, along) if axis else (along, level)))
    return min(found, default=None)
