"""The enlarged mask with its marks, before it is put on paper or cut into tiles."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import shapely
from shapely.affinity import affine_transform, translate
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Bounds, Layer, Point, envelope
from artwork.core.process import Process
from artwork.design.model import Design
from artwork.mask.alignment import with_windows
from artwork.mask.metal import Artwork
from artwork.sheets.page import Fill, Item, Label, Stroke, arrow
from synth.records import record

_THINNEST_ON_PLATE = 0.05  # mm; no line that must survive the reduction is thinner
_THINNEST_ON_PAPER = 0.15
_MARK = 6.0  # the least length of a corner mark, in mm on the paper
_TEXT_ROOM = 48.0  # the length of a REDUCE TO label, in mm
_FONT_IN_LINES = 8.0  # the bars of bold capitals are a seventh of the font size
_WIDEST_GAP = 2.0  # substrate heights; a slip at a seam hardly changes a wider one


@record
class EnlargedMask:
    """The mask at its printed scale, with its corner marks, dimensions and film legend. Lengths
    are on the paper, from the plate's lower left corner."""

    scale: float
    plate: Point  # its size
    extent: Bounds  # of all that is drawn
    metal: BaseGeometry
    widest_gap: float  # that a seam must not run along
    items: list[Fill | Stroke | Label]
    film_legend: list[tuple[Label, Bounds]]

    @property
    def size(self) -> Point:
        left, bottom, right, top = self.extent
        return right - left, top - bottom

    def with_legend_clear_of(self, seams: Sequence[float], clearance: float) -> "EnlargedMask":
        """The mask with each phrase of its legend moved right, past any of these upright seams
        that would cut it. Nothing moves if the legend would then pass the plate's end."""
        legend, shifts = [], defaultdict[float, float](float)
        for label, (left, bottom, right, top) in self.film_legend:
            for seam in seams:
                if left - clearance < seam - shifts[bottom] < right + clearance:
                    shifts[bottom] = seam + clearance + 0.5 - left
            if (shift := shifts[bottom]) and right + shift > self.plate[0] - label.size:
                return self
            moved = replace(label, at=(label.at[0] + shift, label.at[1]))
            legend.append((moved, (left + shift, bottom, right + shift, top)))
        return replace(self, film_legend=legend)

    def clipped(self, window: Bounds, origin: Point) -> list[Item]:
        """The items clipped to a window of the page, with the plate's corner at `origin`."""
        pane, shown = shapely.box(*window), list[Item]()
        for label, bounds in self.film_legend:
            if pane.intersects(box := translate(shapely.box(*bounds), *origin)):
                start = (origin[0] + label.at[0], origin[1] + label.at[1])
                shown.append(replace(label, at=start, clip=None if pane.covers(box) else window))
        for item in self.items:
            if isinstance(item, Fill):
                shown.append(replace(item, shape=translate(item.shape, *origin) & pane))
            elif isinstance(item, Stroke):
                line = translate(shapely.LineString(item.points), *origin) & pane
                pieces = [piece for piece in shapely.get_parts(line) if piece.length]
                shown += [replace(item, points=list(piece.coords)) for piece in pieces]
            elif (at := _label_position(item, origin, window, self.plate)) is not None:
                shown.append(replace(item, at=at))
        return shown


def mark_width(process: Process) -> float:
    """The width on the plate of a line that must survive the reduction, in either tone."""
    limits = (process.min_width, process.min_gap, process.min_mask_width, process.min_mask_gap)
    return max(_THINNEST_ON_PLATE, *limits)


def enlarge(
    artwork: Artwork, layer: Layer, scale: float, design: Design, phrases: Sequence[str]
) -> EnlargedMask:
    """Enlarge one level of the artwork in its tone, with `phrases` as the film's legend."""
    width, height = (side * scale for side in artwork.size)
    exposure = design.mask.exposure(layer)
    shapes = with_windows(artwork, layer) if exposure.windows else artwork.layers[layer]
    metal = affine_transform(shapes, [scale, 0, 0, scale, 0, 0])
    # The mask overhangs the plate at its ports, and a dark field must cover the plate's rim.
    left, bottom, right, top = (metal if metal.area else shapely.Point(0, 0)).bounds
    border = max(1.0, 0.5 + max(-left, -bottom, right - width, top - height))
    field = shapely.box(-border, -border, width + border, height + border)
    items: list[Fill | Stroke | Label] = [Fill(metal if exposure.tone == "dark" else field - metal)]

    pen = max(_THINNEST_ON_PAPER, mark_width(design.process) * scale)
    near = border + max(0.5, pen)
    far = near + max(_MARK, 4 * pen)
    for (x, dx), (y, dy) in product(((0, -1), (width, 1)), ((0, -1), (height, 1))):
        items.append(Stroke([(x + dx * near, y), (x + dx * far, y)], pen))
        items.append(Stroke([(x, y + dy * near), (x, y + dy * far)], pen))
    line = near + 1.5
    items += arrow((0, -line), (width, -line)) + arrow((width + line, 0), (width + line, height))

    # On a small plate the words would cross the corner marks, so they go beyond them.
    small = min(width, height) < _TEXT_ROOM
    baseline = far + 3.5 if small else far - 0.3
    words = "REDUCE TO" if scale != 1 else "FULL SIZE:"
    half = _TEXT_ROOM / 2
    # Neither label may run past the corner at which the two would cross.
    across, up = min(width / 2, width + far - half), max(height / 2, half - far)
    for side, at, upright in [
        (artwork.size[0], (across, -baseline), False),
        (artwork.size[1], (width + baseline, up), True),
    ]:
        items.append(Label(f"{words} {side:.3f} mm", at, 3.6, "center", upright, bold=True))
    x, y = max(baseline + 0.8, half - across), max(baseline + 0.8, up + half - height)

    # The legend lies between the upper corner marks, or above them if they are too close.
    size, room = max(2.2, _FONT_IN_LINES * pen), width - 6 * pen
    legend = _set(phrases, size, (3 * pen, height + near), room)
    if any(bounds[2] > width - 3 * pen for _, bounds in legend) or small:
        legend = _set(phrases, size, (-x, height + y), max(width + 2 * x, 20 * size))
    extent = envelope([(-x, -y, width + x, height + y), *(bounds for _, bounds in legend)])
    widest_gap = _WIDEST_GAP * design.substrate.height * scale
    return EnlargedMask(scale, (width, height), extent, metal, widest_gap, items, legend)


def _set(
    phrases: Sequence[str], size: float, corner: Point, room: float
) -> list[tuple[Label, Bounds]]:
    """Phrases and their bounds, set in lines of at most `room` above a lower left corner."""
    from artwork.sheets.pdf_text import text_width

    places, x, row = [], 0.0, 0
    for phrase in phrases:
        length = size * text_width(phrase, True)
        if x and x + length > room:
            x, row = 0.0, row + 1
        places.append((phrase, corner[0] + x, row, length))
        x += length + 1.5 * size
    legend = []
    for phrase, x, own_row, length in places:
        y = corner[1] + 1.25 * size * (row - own_row)
        label = Label(phrase, (x, y + 0.25 * size), size, bold=True)
        legend.append((label, (x, y, x + length, y + 1.2 * size)))
    return legend


def _label_position(label: Label, origin: Point, window: Bounds, plate: Point) -> Point | None:
    """Where a dimension's label goes in this window, or None if it has no room there. It slides
    along its dimension line, so that each tile on that line shows it whole."""
    at = [origin[0] + label.at[0], origin[1] + label.at[1]]
    along, across = (1, 0) if label.upright else (0, 1)
    if not window[across] - 0.01 <= at[across] <= window[across + 2] + 0.01:
        return None
    if not window[along] + _TEXT_ROOM / 2 <= at[along] + 0.01 <= window[along + 2] - _TEXT_ROOM / 2:
        low = max(window[along], origin[along])
        high = min(window[along + 2], origin[along] + plate[along])
        if high - low < _TEXT_ROOM:
            return None
        at[along] = (low + high) / 2
    return at[0], at[1]
