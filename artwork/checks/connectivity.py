"""Checking that the drawn conductors are connected as the circuit asks."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from artwork.checks.finding import Finding, Inspection
from artwork.core.cell import Net
from artwork.core.circuit import Circuit
from artwork.core.geometry import GRID, Layer, Point, grown, polygons
from synth.records import record

_APART = 'Move them apart: change a "side", a "route" or a length, or enlarge the plate.'


@record
class _Piece:
    part: str
    net: Hashable
    shape: shapely.Polygon

    @property
    def inside(self) -> Point:
        return _inside(self.shape)


class _Conductors:
    def __init__(self, seen: Inspection) -> None:
        self._tree = shapely.STRtree(polygons(seen.finished))

    def at(self, point: Point) -> int:
        return int(self._tree.nearest(shapely.Point(point)))

    def touching(self, shape: BaseGeometry) -> set[int]:
        return set(self._tree.query(shape, "intersects").tolist())


def opens_and_shorts(seen: Inspection) -> Iterator[Finding]:
    conductors = _Conductors(seen)
    by_net: dict[Hashable, tuple[_Piece, int]] = {}
    by_conductor: dict[int, list[_Piece]] = defaultdict(list)
    for piece in _pieces(seen):
        conductor = conductors.at(piece.inside)
        previous, its_conductor = by_net.get(piece.net, (piece, conductor))
        if its_conductor != conductor:
            problem = f"{piece.part} should be joined to {previous.part}, and is not."
            remedy = "Lengthen the part, or change what separates them."
            yield seen.finding("open", piece.inside, problem, remedy)
        joined = by_conductor[conductor]
        if others := [other for other in joined if other.net != piece.net]:
            other = min(others, key=lambda other: other.shape.distance(piece.shape))
            if piece.net not in {other.net for other in joined}:
                at = shapely.shortest_line(piece.shape, other.shape).centroid
                problem = f"metal joins {piece.part} to {other.part}, and none should."
                yield seen.finding("short", (at.x, at.y), problem, _APART)
        by_net[piece.net] = piece, conductor
        joined.append(piece)


def loops(seen: Inspection) -> Iterator[Finding]:
    """Findings for rings of metal that the circuit does not ask for. Metal that touches its own net
    is not a short at DC, but it is one at RF."""
    drawn_holes = shapely.union_all([_holes(extra.shape) for extra in seen.circuit.extra])
    holes = polygons(_holes(seen.finished))
    holes = [hole for hole in holes if not drawn_holes.covers(hole.representative_point())]
    for hole in sorted(holes, key=lambda hole: -hole.area)[_nets(seen.circuit)[1] :]:
        at = hole.exterior.coords[0]
        problem = "the metal closes on itself and makes a loop."
        yield seen.finding("loop", (at[0], at[1]), problem, _APART)

    circuit, by_part = seen.circuit, seen.drawing.by_part
    trunk = shapely.union_all([shape for index in circuit.trunk for shape in by_part[index]])
    branches = [shapely.union_all(by_part[index]) for index in circuit.branches]
    for i, j in shapely.STRtree(branches).query(branches, "intersects").T if branches else ():
        if i < j and (shared := (branches[i] & branches[j]) - trunk).area > GRID:
            first, second = (circuit.parts[circuit.branches[k]].name for k in (i, j))
            yield seen.finding("short", _inside(shared), f"{first} overlaps {second}.", _APART)


def bias_paths(seen: Inspection) -> Iterator[Finding]:
    conductors, layout = _Conductors(seen), seen.layout
    grounded = {conductors.at(via) for placed in layout.parts for via in placed.vias}
    grounded |= {conductors.at(strap.at) for strap in layout.straps}
    ports = defaultdict(set)
    for port in layout.ports:
        ports[port.kind].add(conductors.at(port.at))
    links = [
        (chip.part, {conductors.at(pad) for pad in chip.pads})
        for placed in layout.parts
        for chip in placed.mounted
    ]
    for placed in layout.parts:
        crossings = (span for span in placed.crossovers if not (span.capacitance or span.from_die))
        links += [("inductor", set(map(conductors.at, span.ends))) for span in crossings]
    for film in polygons(seen.drawing.layers.get(Layer.RESISTOR, shapely.Polygon())):
        links.append(("resistor", conductors.touching(film)))

    def reached(start: set[int], through: Collection[str]) -> set[int]:
        found, size = start, 0
        while size < (size := len(found)):
            found = found.union(*(ends for kind, ends in links if kind in through and ends & found))
        return found

    block = 'Put { part = "capacitor", shape = "chip", value = "100 pF" } between them.'
    for placed in layout.parts:
        if (pad := placed.dc_pad) is None:
            continue
        # A resistor to ground is a load on the supply, not a short across it.
        own = {conductors.at(pad), conductors.at(placed.start)}
        if reached(own, ["inductor"]) & grounded:
            remedy = f'End shorted stubs with "bypass". Or: {block}'
            yield seen.finding("dc-ground", pad, "its DC pad is shorted to ground.", remedy)
        live = reached({conductors.at(pad)}, ["inductor", "resistor"])
        if live & ports["connector"]:
            found = seen.finding("dc-connector", pad, "its DC pad reaches a connector.", block)
            # With no device on the plate this is a bias tee, whose lead is a connector.
            yield replace(found, advisory=not ports["device"])
        if ports["device"] and not live & ports["device"]:
            remedy = "Move it to the device's side of the capacitor or gap between them."
            yield seen.finding("dc-lead", pad, "its DC pad does not reach the device.", remedy)


def dc_pads(seen: Inspection) -> Iterator[Finding]:
    """Findings for a DC pad that touches another part. On its own net that is no short at DC, but
    it takes the supply past the bypass, and puts the pad and its wire on the line."""
    by_part = seen.drawing.by_part
    for index, placed in enumerate(seen.layout.parts):
        for at in filter(None, (placed.dc_pad, placed.on_plate.tap)):
            own = (shape for _, shape in placed.on_plate.metal)
            pad = max(
                (s for s in own if s.intersects(shapely.Point(at))), key=shapely.area, default=None
            )
            for other, shapes in zip(seen.layout.parts, by_part, strict=True):
                if pad and other is not placed and shapely.intersects(shapes, pad).any():
                    problem = f"its DC pad touches {other.part.name}."
                    remedy = 'Give it a greater "length", or another "dc_pad" or "side".'
                    found = seen.finding("dc-pad", at, problem, remedy)
                    yield replace(found, part=placed.part.name, key=seen.circuit.key(index))


def further_levels(seen: Inspection) -> Iterator[Finding]:
    """Findings for films and bridges that touch the wrong metal. Each may touch only its own
    part's, and a bridge only at its ends."""
    conductors, layers = _Conductors(seen), seen.drawing.layers
    insulation = layers.get(Layer.DIELECTRIC, shapely.Polygon())
    for placed, own in zip(seen.layout.parts, seen.drawing.by_part, strict=True):
        for layer, shape in placed.on_plate.levels:
            if conductors.touching(shape) - {conductors.at(_inside(piece)) for piece in own}:
                problem = f"its {layer.name.lower()} touches other metal."
                yield seen.finding("short", _inside(shape), problem, _APART)
            if layer is Layer.BRIDGE:
                bare = polygons(grown((shape & seen.finished) - insulation, -10 * GRID))
                ends = {
                    at
                    for span in placed.crossovers
                    for at in span.ends[: 1 + (span.kind == "bridge")]
                }
                wanted = sum(shape.intersects(shapely.Point(at)) for at in ends)
                if len(bare) != wanted:
                    problem = f"its bridge lands in {len(bare)} places, and should in {wanted}."
                    remedy = 'Give it a wider "gap", or other "turns".'
                    yield seen.finding("bridge", _inside(shape), problem, remedy)


CHECKS = (opens_and_shorts, loops, bias_paths, dc_pads, further_levels)


def _nets(circuit: Circuit) -> tuple[dict[str, str], int]:
    """The conductor that each joint should lie on, and how many rings they should form."""
    net, rings = {node: node for node in circuit.meetings}, sum(c.rings for c in circuit.cells)

    def root(joint: str) -> str:
        while net[joint] != joint:
            joint = net[joint]
        return joint

    for part, cell, wiring in zip(circuit.parts, circuit.cells, circuit.wiring, strict=True):
        for pins in () if part.branch else [(0, 1)] if part.strip else cell.through:
            start, end = (root(wiring.nodes[pin]) for pin in pins)
            rings += start == end
            net[end] = start
    return {joint: root(joint) for joint in net}, rings


def _pieces(seen: Inspection) -> Iterator[_Piece]:
    nets, _ = _nets(seen.circuit)
    parts = zip(seen.layout.parts, seen.drawing.by_part, seen.circuit.wiring, strict=True)
    for index, (placed, shapes, wiring) in enumerate(parts):
        roles = [Net.ENTRY] * len(placed.runs) + [role for role, _ in placed.cell.metal]
        terminals = list(zip(shapely.points(placed.terminals), wiring.nodes, strict=True))
        entries = placed.cell.entries
        for role, shape in zip(roles, shapes, strict=True):
            net: Hashable = (index, role) if role in (Net.EXIT, Net.BEHIND_CHIP) else object()
            if own := {Net.ENTRY: terminals[:entries], Net.EXIT: terminals[entries:]}.get(role):
                net = nets[min(own, key=lambda terminal: shape.distance(terminal[0]))[1]]
            yield _Piece(placed.part.name, net, shape)
    for extra in seen.circuit.extra:
        for shape in polygons(extra.shape) if extra.island else ():
            yield _Piece(extra.name, object(), shape)


def _holes(shape: BaseGeometry) -> BaseGeometry:
    rings = [ring for polygon in polygons(shape) for ring in polygon.interiors]
    return shapely.union_all([shapely.Polygon(ring) for ring in rings])


def _inside(shape: BaseGeometry) -> Point:
    point = shape.representative_point()
    return point.x, point.y
