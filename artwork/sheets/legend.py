"""The legend of a mask sheet: its scale, tone, level, revision and waivers."""

from artwork.core.geometry import Layer, Point
from artwork.design.mask import level_name
from artwork.mask.metal import Artwork
from artwork.product import Product, geometry_hash
from artwork.sheets.page import Item, Label, frame
from synth.records import record
from synth.units import engineering

BLOCK_WIDTH = 186.0
_ROW, _NOTE = 9.0, 4.2
_MOST_WAIVERS = 8  # that are printed with their reasons; the rest are only named
_LONGEST_PHRASE = 24
_JOINING = (
    "Paper: cut between the crosses, and lay the cut on the next tile's. "
    "Film: match the overlap, cut through both, drop both offcuts, and tape edge to edge."
)


@record
class Legend:
    """The text of a mask sheet's legend, which is set as a block or as a strip."""

    title: str
    rows: list[list[tuple[str, str]]]  # of caption and value
    printing: str
    waivers: list[tuple[str, str]]
    on_film: list[str]  # the few words that are large enough to read after the reduction

    @property
    def _notes(self) -> list[str]:
        listed = [f"WAIVED {name}: {reason}" for name, reason in self.waivers[:_MOST_WAIVERS]]
        rest = [name for name, _ in self.waivers[_MOST_WAIVERS:]]
        return [self.printing, *listed, *([f"WAIVED {', '.join(rest)}"] if rest else [])]

    @property
    def block_height(self) -> float:
        return _ROW * (len(self.rows) + 1) + _NOTE * len(self._notes) + 2

    def block(self, left: float, bottom: float) -> list[Item]:
        """The legend as a title block, with its lower left corner here."""
        right, top, room = left + BLOCK_WIDTH, bottom + self.block_height, BLOCK_WIDTH - 4
        items: list[Item] = [
            frame((left, bottom, right, top), 0.35),
            Label(self.title, (left + 2, top - 6.3), 5, bold=True, room=room),
        ]
        for number, row in enumerate(self.rows):
            y, width = top - _ROW * (number + 2), BLOCK_WIDTH / len(row)
            for column, (caption, value) in enumerate(row):
                x = left + column * width
                items.append(frame((x, y, x + width, y + _ROW)))
                items.append(Label(caption.upper(), (x + 2, y + 6.2), 1.9))
                items.append(Label(value, (x + 2, y + 1.8), 3.2, bold=not number, room=width - 4))
        for number, note in enumerate(reversed(self._notes)):
            items.append(Label(note, (left + 2, bottom + 2 + number * _NOTE), room=room))
        return items

    def strip(self, tile: str, at: Point, room: float) -> list[Item]:
        """The legend in five lines of small text, for the margin of a tile."""
        facts = [f"{caption}: {value}" for row in self.rows for caption, value in row]
        waived = [f"WAIVED {', '.join(name for name, _ in self.waivers)}"] if self.waivers else []
        lines = [
            [tile, self.title, *waived],
            facts[:5],
            facts[5:],
            [self.printing],
            [_JOINING],
        ]
        return [
            Label("  ·  ".join(line), (at[0], at[1] + 2.7 * (4 - n)), 2.2, bold=not n, room=room)
            for n, line in enumerate(lines)
        ]


def legend(product: Product, artwork: Artwork, scale: float, layer: Layer) -> Legend:
    """The legend for one layer of this artwork at one scale."""
    design = product.design
    mask, substrate, etch = design.mask, design.substrate, design.process.etch_compensation
    exposure = mask.exposure(layer)
    what, level = "Metal", "Conductor (MASK)"
    if layer is not Layer.MASK:
        what, etch = layer.name.capitalize(), 0.0
        level = f"{what} ({layer.name})"
    side = (
        "MIRRORED: reads right from the back"
        if mask.mirrored(scale)
        else "Reads right from the metal side"
    )
    printing = "Print at 100 %, with no scaling, and check both rulers."
    if mask.calibration:
        x, y = mask.calibration.correction
        printing += f" Calibrated for one printer: X × {x:.5f}, Y × {y:.5f}."
    rows = [
        [("Scale", f"{scale:g}:1"), ("Tone", f"{what} is {exposure.tone}"), ("Side", side)],
        [
            ("Etch compensation", f"{etch:g} mm added to each width" if etch else "None"),
            ("Level", level),
            ("Substrate", str(substrate)),
        ],
        [
            ("Frequency", engineering(design.frequency, "Hz") if design.frequency else "None"),
            ("Revision", design.revision or "None"),
            ("Geometry", geometry_hash(artwork)),
        ],
    ]
    if exposure.resist:
        steps = f"{mask.reversals} reversal{'s' * (mask.reversals != 1)}"
        rows[-1].append(("Made for", f"{exposure.resist} resist, {exposure.method}, {steps}"))
    rows[0].append(("Verdict", product.verdict.value.capitalize()))
    waivers = [(f.name, " ".join(reason.split())) for f, reason in product.waived_on(artwork)]
    title = f"{design.name}: {artwork.name}{f', {what.lower()}' * (layer is not Layer.MASK)}"
    revision = [f"REV {design.revision}"] if design.revision else []
    identity = [artwork.name, *revision, level_name(layer), geometry_hash(artwork)]
    on_film = [phrase.upper()[:_LONGEST_PHRASE] for phrase in (*identity, "metal side")]
    return Legend(title, rows, printing, waivers, on_film)
