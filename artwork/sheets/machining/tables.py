"""The tables of holes and pockets on a piece's drawing, and its notes.

Every position is from one datum: X from the left face, Y from the front, and Z down from the top.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from string import ascii_uppercase

from artwork.core.geometry import Bounds
from artwork.housing.body import Housing, Insert
from artwork.housing.lid import half_wavelength
from artwork.housing.pockets import DECK, RIDGE
from artwork.housing.screws import DOWEL
from artwork.housing.solid import SIDES, Face, Hole, Piece, Pocket
from artwork.sheets.title_block import Line, heading, notes, wrapped
from synth.records import record
from synth.units import engineering

_LETTERS = [letter for letter in ascii_uppercase if letter not in "IJOPQRSTXYZ"]
_POSITIONS_A_LINE = 3
_POCKET_COLUMNS = (0, 0.05, 0.16, 0.35, 0.54, 0.67, 0.75)


@record
class HoleGroup:
    """Like holes in one face."""

    letter: str
    steps: tuple[Hole, ...]  # the diameters of one of them, from the outside inwards
    holes: tuple[Hole, ...]  # the outermost step of each

    @property
    def face(self) -> Face:
        return self.holes[0].face

    @property
    def tagged(self) -> list[tuple[str, Hole]]:
        return [(f"{self.letter}{number}", hole) for number, hole in enumerate(self.holes, 1)]


def hole_groups(piece: Piece) -> list[HoleGroup]:
    """The holes, face by face, in groups of the same purpose and size."""
    coaxial = defaultdict(list)
    for hole in piece.holes:
        coaxial[hole.face, hole.at].append(hole)
    alike: dict[object, list[list[Hole]]] = defaultdict(list)
    for face in piece.worked_faces:
        for at in sorted((at for on, at in coaxial if on is face), key=lambda at: at[::-1]):
            steps = coaxial[face, at]
            alike[face, *((_purpose(hole), _callout(hole)) for hole in steps)].append(steps)
    return [
        HoleGroup(
            _LETTERS[n % len(_LETTERS)] * (1 + n // len(_LETTERS)),
            tuple(members[0]),
            tuple(steps[0] for steps in members),
        )
        for n, members in enumerate(alike.values())
    ]


def tagged_pockets(piece: Piece) -> list[tuple[str, Pocket]]:
    return [(f"P{number}", pocket) for number, pocket in enumerate(piece.pockets, 1)]


def tagged_inserts(housing: Housing, piece: Piece) -> list[tuple[str, Insert]]:
    """What is glued to the underside of a piece."""
    inserts = housing.absorbers if piece.name == "lid" else []
    if piece is housing.body and (board := housing.bias_board):
        inserts = [board]
    return [(f"R{number}", insert) for number, insert in enumerate(inserts, 1)]


def tables(housing: Housing, piece: Piece, width: float, in_views: int) -> list[list[Line]]:
    """Each table that has anything in it. The first `in_views` pockets have dimensions there."""
    found = [
        [heading("HOLES"), *_holes(piece)],
        list(_pockets(housing, piece, width, in_views * (piece is housing.body))),
        [heading("GLUED TO THE UNDERSIDE AT ASSEMBLY; NOT MACHINED"), *_inserts(housing, piece)],
        [heading("NOTES"), *notes(list(_notes(housing, piece)), width)],
    ]
    return [table for table in found if len(table) > 1]


def _purpose(hole: Hole) -> str:
    return re.sub(r"^FT\d+ ", "", re.sub(r"^J\d+ ", "connector ", hole.name))


def _callout(hole: Hole) -> str:
    """A hole's size as a drawing states it."""
    fit = f" {hole.fit}".rstrip() if hole.fit != "press fit" else " PRESS FIT"
    text = hole.thread.callout if hole.thread else f"Ø{hole.diameter:.2f}{fit}"
    if hole.through or hole.metal:
        text += " THRU" if hole.through else " THRU TO POCKET"
    else:
        text += f", {hole.depth:.2f} DEEP"
    if hole.thread and (hole.blind or hole.through or hole.metal):
        text += f"; DRILL Ø{hole.diameter:.2f}" + f", {hole.drilled:.2f} DEEP" * hole.blind
    elif hole.opens and not (hole.through or hole.metal or hole.thread):
        text += ", FLAT"
    if hole.counterbore:
        text += "; C'BORE Ø{:.2f}, {:.2f} DEEP".format(*hole.counterbore)
    return text


def _position(piece: Piece, hole: Hole) -> str:
    if hole.face in SIDES:
        return f"{'XY'[hole.face.plane[0]]} {hole.at[0]:.2f}  Z {piece.size[2] - hole.at[1]:.2f}"
    return "X {:.2f}  Y {:.2f}".format(*hole.at)


def _holes(piece: Piece) -> Iterator[Line]:
    for group in hole_groups(piece):
        lead = [(group.letter, 0.0), (group.face.name, 0.05)]
        for number, step in enumerate(group.steps):
            count = "then " if number else f"{len(group.holes)}× "
            yield Line(
                [*lead * (not number), (f"{count}{_callout(step)}  ({_purpose(step)})", 0.16)]
            )
        places = [f"{tag}:  {_position(piece, hole)}" for tag, hole in group.tagged]
        last = group.steps[-1]
        if last.name == DOWEL or (last.face in SIDES and last.fit):
            places.append("placed ±0.02")
        for first in range(0, len(places), _POSITIONS_A_LINE):
            row = places[first : first + _POSITIONS_A_LINE]
            cells = [(text, 0.16 + 0.28 * n) for n, text in enumerate(row)]
            yield Line(cells, ruled=first + _POSITIONS_A_LINE >= len(places))


def _pockets(housing: Housing, piece: Piece, width: float, in_views: int) -> Iterator[Line]:
    titles = zip(("POCKETS", "", "X", "Y", "Depth", "Corner", ""), _POCKET_COLUMNS, strict=True)
    yield Line([cell for cell in titles if cell[0]], bold=True, ruled=True)
    for index, (tag, pocket) in enumerate(tagged_pockets(piece)):
        contour, depth = pocket.contour, f"{pocket.depth:.2f}"
        ranges = ["see TOP"] * 2 if index < in_views else _ranges(piece, contour.bounds)
        if piece is housing.body and index < len(housing.seats):
            depth = "see S-S"
        elif pocket.name == RIDGE or (pocket.name == DECK and len(housing.seats) > 1):
            depth += " ±0.02"
        corner = "relief" if contour.reliefs else f"R{contour.radius:.2f}"
        if pocket.islands:
            depth, corner = f"{depth} ±0.05", ""
        cells = (tag, pocket.face.name, *ranges, depth, corner, pocket.name)
        yield Line(list(zip(cells, _POCKET_COLUMNS, strict=True)), ruled=not contour.reliefs)
        if contour.reliefs:
            centres = "  ".join("({:.2f}, {:.2f})".format(*centre) for centre in contour.reliefs)
            [*first, last] = wrapped("", f"R{contour.radius:.2f} at {centres}", width * 1.15, 0.16)
            yield from (*first, replace(last, ruled=True))
        for number, (name, island) in enumerate(pocket.islands, 1):
            cells = (
                f"Q{number}",
                "",
                *_ranges(piece, island.bounds),
                "not cut",
                "sharp",
                name.split()[0],
            )
            yield Line(list(zip(cells, _POCKET_COLUMNS, strict=True)), ruled=True)


def _inserts(housing: Housing, piece: Piece) -> Iterator[Line]:
    for tag, insert in tagged_inserts(housing, piece):
        x, y = _ranges(piece, insert.bounds)
        cells = (tag, f"X {x}", f"Y {y}", f"{insert.name}, {insert.thickness:g} thick")
        yield Line(list(zip(cells, (0, 0.05, 0.3, 0.55), strict=True)), ruled=True)


def _ranges(piece: Piece, bounds: Bounds) -> list[str]:
    """The ranges of X and of Y. A pocket that runs out of the piece ends at its "edge"."""
    return [
        " to ".join(
            f"{at:.2f}" if 0 <= at <= piece.size[axis] else "edge" for at in bounds[axis::2]
        )
        for axis in (0, 1)
    ]


def _notes(housing: Housing, piece: Piece) -> Iterator[str]:
    table = housing.spec.table
    yield (
        "One datum: X is from the left face, Y from the front face and Z down from the top face. "
        "A depth is from the face that is cut; a tapped hole's is that of its full thread."
    )
    yield f"Sizes are before plating, which adds at most {table.plating * 1e3:g} µm to a surface."
    if piece is housing.body:
        yield from _body_notes(housing)
    elif piece in housing.subcarriers:
        yield "Thickness ±0.02. Both faces flat within 0.02. Leave the top edges sharp."
    else:
        side = "underside" if piece.name == "lid" else "upper side"
        yield f"The {side} lies against the body: flat within 0.05. Break edges 0.2."
    if piece.proud:
        yield f"Largest cutter: Ø{piece.pockets[0].cutter:.3g}. Leave the bosses' edges sharp."
        yield (
            f"At assembly a conductive elastomer, {housing.elastomers[0].thickness:g} thick, is "
            "glued to the whole face of each boss."
        )
    if piece.name == "lid":
        yield seal_note(housing)


def _body_notes(housing: Housing) -> Iterator[str]:
    spec, pockets = housing.spec, tagged_pockets(housing.body)
    plates = _listed([tag for tag, _ in pockets[: len(housing.seats)]])
    fit = "length and width +0.05/0, " * (len(housing.seats) > 2)
    yield f"{plates}: {fit}floor flat within 0.02, Ra 0.8. Reliefs go to the full depth."
    if housing.jacks:
        yield "A connector's bore opens into its pocket, and must not cut further into the floor."
    cutters = defaultdict(list)
    for tag, pocket in pockets:
        cutters[pocket.cutter].append(tag)
    sizes = "; ".join(f"Ø{size:.3g} for {_listed(tags)}" for size, tags in cutters.items())
    yield f"Largest cutter: {sizes}."
    if any(hole.name == DOWEL for hole in housing.body.holes):
        yield f"After plating, ream the dowel holes and press in the dowels, {spec.dowel.name}."
    if spec.is_box:
        yield "The top face carries the lid: flat within 0.05."
    yield "Break outer edges 0.2. Deburr pockets and bores, and leave their edges sharp."
    fixed = housing.attachment
    yield f"At assembly the plates are fixed to the {fixed.metal} with {fixed.material}."
    yield "Check the sizes of connectors, feedthroughs and packages against the parts in hand."


def seal_note(housing: Housing) -> str:
    """How the lid is sealed, and why."""
    assert housing.seal
    limit = (
        f"half a wavelength at {engineering(float(f'{housing.spec.top_frequency:.3g}'), 'Hz')} is "
        f"{half_wavelength(housing.spec):.1f} mm"
    )
    spacing = f"The screws are up to {housing.seal.widest_spacing:.1f} mm apart, and {limit}"
    return {
        "screws": f"{spacing}: no gasket is needed.",
        "gasket": f"{spacing}. Fit a conductive gasket all round, at most 0.25 thick when pressed.",
        "solder": f"{spacing}. Solder the seam all round after testing.",
    }[housing.seal.kind]


def _listed(tags: Sequence[str]) -> str:
    return ", ".join(tags)
