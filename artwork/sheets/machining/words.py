"""What the drawing of a piece says: its holes, its pockets and its notes."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from string import ascii_uppercase

from artwork.core.geometry import Point, bounds_of
from artwork.housing.body import Housing
from artwork.housing.solid import Face, Hole, Piece, Pocket
from artwork.sheets.title_block import Line, heading, notes, wrapped

_LETTERS = [letter for letter in ascii_uppercase if letter not in "IOPQRSTXY"]
_POSITIONS_A_LINE = 3


@dataclass(frozen=True)
class Group:
    """Like holes in one face."""

    letter: str
    purpose: str
    holes: tuple[Hole, ...]

    @property
    def face(self) -> Face:
        return self.holes[0].face

    @property
    def callout(self) -> str:
        hole = self.holes[0]
        size = hole.thread.callout if hole.thread else f"Ø{hole.diameter:.2f}"
        if hole.through:
            depth = "THRU"
        else:
            depth = "THRU TO POCKET" if hole.thread and hole.opens else f"{hole.depth:.2f} DEEP"
        return f"{len(self.holes)}× {size} {depth}"

    @property
    def details(self) -> str:
        hole = self.holes[0]
        if hole.counterbore:
            return ", C'BORE Ø{:.2f} {:.2f} DEEP".format(*hole.counterbore)
        if hole.thread:
            return f", DRILL Ø{hole.diameter:.2f}" + f" {hole.drilled:.2f} DEEP" * hole.blind
        return "" if hole.through else ", +0.05/0 ON Ø, FLAT BOTTOM"

    @property
    def tagged(self) -> list[tuple[str, Hole]]:
        return [(f"{self.letter}{number}", hole) for number, hole in enumerate(self.holes, 1)]


def groups(piece: Piece) -> list[Group]:
    alike = defaultdict(list)
    for face in piece.worked_faces:
        holes = [hole for hole in piece.holes if hole.face is face]
        for hole in sorted(holes, key=lambda hole: face.seen(hole.at, piece.size)[::-1]):
            purpose = re.sub(r"^FT\d+ ", "", re.sub(r"^J\d+ ", "connector ", hole.name))
            depth = None if hole.thread and hole.opens else hole.depth
            alike[face, purpose, depth].append(hole)
    return [
        Group(_LETTERS[n % len(_LETTERS)] * (1 + n // len(_LETTERS)), key[1], tuple(holes))
        for n, (key, holes) in enumerate(alike.items())
    ]


def tagged_pockets(piece: Piece) -> list[tuple[str, Pocket]]:
    return [(f"P{number}", pocket) for number, pocket in enumerate(piece.pockets, 1)]


def lines(housing: Housing, piece: Piece, width: float) -> list[Line]:
    return [
        heading("HOLES    tag: X, Y"),
        *_holes(piece),
        Line(),
        *(_pockets(piece, width) if piece.pockets else ()),
        heading("NOTES"),
        *notes(list(_notes(housing, piece)), width),
    ]


def _place(point: Point) -> str:
    return "{:.2f}, {:.2f}".format(*point)


def _holes(piece: Piece) -> Iterator[Line]:
    for group in groups(piece):
        what = f"{group.callout}{group.details}  ({group.purpose})"
        yield Line([(group.letter, 0), (group.face.name, 0.04), (what, 0.15)])
        places = [
            f"{tag}:  {_place(group.face.seen(hole.at, piece.size))}" for tag, hole in group.tagged
        ]
        for first in range(0, len(places), _POSITIONS_A_LINE):
            row = places[first : first + _POSITIONS_A_LINE]
            cells = [(text, 0.15 + 0.28 * n) for n, text in enumerate(row)]
            yield Line(cells, ruled=first + _POSITIONS_A_LINE >= len(places))


def _pockets(piece: Piece, width: float) -> Iterator[Line]:
    stops = (0, 0.06, 0.17, 0.36, 0.55, 0.64, 0.73)
    titles = ("POCKETS", "", "X", "Y", "Depth", "Corner", "")
    yield Line([cell for cell in zip(titles, stops, strict=True) if cell[0]], True, True)
    for tag, pocket in tagged_pockets(piece):
        face, contour = pocket.face, pocket.contour
        corners = (face.seen(at, piece.size) for at in (contour.bounds[:2], contour.bounds[2:]))
        x0, y0, x1, y1 = bounds_of(*corners)
        ranges = [
            f"{_edge(low, whole)} to {_edge(high, whole)}"
            for low, high, whole in ((x0, x1, piece.size[0]), (y0, y1, piece.size[1]))
        ]
        corner = "relief" if contour.reliefs else f"R{contour.radius:.2f}"
        cells = (tag, face.name, *ranges, f"{pocket.depth:.2f}", corner, pocket.name)
        yield Line(list(zip(cells, stops, strict=True)), ruled=not contour.reliefs)
        if contour.reliefs:
            centres = "  ".join(f"({_place(centre)})" for centre in contour.reliefs)
            [*first, last] = wrapped("", f"R{contour.radius:.2f} at {centres}", width * 1.15, 0.17)
            yield from (*first, Line(last.cells, ruled=True))
    yield Line()


def _edge(coordinate: float, whole: float) -> str:
    return f"{coordinate:.2f}" if 0 <= coordinate <= whole else "edge"


def _notes(housing: Housing, piece: Piece) -> Iterator[str]:
    table = housing.spec.table
    yield (
        "X and Y are from the marked corner of the view of that face. Depths are from that face; "
        "a tapped hole's is that of its full thread."
    )
    yield f"Sizes are before plating, which adds at most {table.plating * 1e3:g} µm to a surface."
    if piece is not housing.body:
        side = "underside" if piece.name == "lid" else "upper side"
        yield f"The {side} lies against the body: flat within 0.05. Break edges 0.2."
        return
    yield (
        "Pockets with relief: length and width +0.05/0, floors flat within 0.02, Ra 0.8. "
        "Reliefs go to the pocket's full depth."
    )
    yield (
        "From the top face to each pocket's floor, and to each connector bore's axis: ±0.02. "
        "A bore opens into its pocket, and must not cut further into the floor."
    )
    cutters = defaultdict(list)
    for tag, pocket in tagged_pockets(piece):
        cutters[pocket.cutter].append(tag)
    sizes = "; ".join(f"Ø{size:.3g} for {', '.join(tags)}" for size, tags in cutters.items())
    yield f"Largest cutter: {sizes}."
    yield "Break outer edges 0.2. Deburr pockets and bores, and leave their edges sharp."
    yield "Check the sizes of connectors, feedthroughs and packages against the parts in hand."
