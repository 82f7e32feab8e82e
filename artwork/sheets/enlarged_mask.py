"""The enlarged mask with its marks, before it is put on paper or cut into tiles."""

from dataclasses import dataclass, replace
from itertools import product

import shapely
from shapely.affinity import affine_transform, translate
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Bounds, Layer, Point
from artwork.mask.metal import Artwork
from artwork.sheets.page import Fill, Item, Label, Stroke, arrow

_MARK = 6.5  # the length of a corner mark, in mm on the paper
_TEXT_ROOM = 48.0  # the length of a REDUCE TO label, in mm


@dataclass(frozen=True)
class EnlargedMask:
    """The mask at its printed scale, with its corner marks and dimensions. The origin is the
    plate's lower left corner."""

    plate: Point  # its size on the paper
    margin: Point
    metal: BaseGeometry
    items: list[Fill | Stroke | Label]

    @property
    def size(self) -> Point:
        return self.plate[0] + 2 * self.margin[0], self.plate[1] + 2 * self.margin[1]

    def clipped(self, window: Bounds, origin: Point) -> list[Item]:
        """The items clipped to a window of the page, with the plate's corner at `origin`."""
        pane, shown = shapely.box(*window), list[Item]()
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


def enlarge(artwork: Artwork, scale: float, tone: str, layer: Layer) -> EnlargedMask:
    """Enlarge one layer of the artwork by `scale`, with its metal "dark" or clear as `tone`
    says."""
    width, height = (side * scale for side in artwork.size)
    metal = affine_transform(artwork.layers[layer], [scale, 0, 0, scale, 0, 0])
    # The mask overhangs the plate at its ports, and a dark field must cover the plate's rim.
    border = max(1.0, 0.5 - metal.bounds[0], metal.bounds[2] - width + 0.5)
    field = shapely.box(-border, -border, width + border, height + border)
    items: list[Fill | Stroke | Label] = [Fill(metal if tone == "dark" else field - metal)]

    near, far = border + 0.5, border + _MARK
    for (x, dx), (y, dy) in product(((0, -1), (width, 1)), ((0, -1), (height, 1))):
        items.append(Stroke([(x + dx * near, y), (x + dx * far, y)]))
        items.append(Stroke([(x, y + dy * near), (x, y + dy * far)]))
    line = border + 2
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
    return EnlargedMask((width, height), (x, y), metal, items)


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
