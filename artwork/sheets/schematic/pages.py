"""Arranging a schematic's rows under each other, for the report and on sheets."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from artwork.core.geometry import Point
from artwork.core.pose import Heading
from artwork.product import Product
from artwork.sheets import title_block
from artwork.sheets.page import Label, Page
from artwork.sheets.schematic.drawing import Drafter, Sketch
from artwork.sheets.schematic.graph import Graph, wired_together
from artwork.sheets.schematic.ladders import Ladder, Ladders, net_labels
from artwork.sheets.title_block import BORDER, TITLE_HEIGHT
from synth.network.direct_current import GROUND
from synth.units import engineering

_A4, _A3 = (297.0, 210.0), (420.0, 297.0)
_MARGIN = BORDER + 5
_WIDEST = _A3[0] - 2 * _MARGIN
_APART = 6.0  # mm between two rows
_TITLE_WIDTH = 130.0
_SMALLEST, _LARGEST = 0.8, 1.4  # scales; one row that needs a smaller one gets it


def schematic_pictures(product: Product) -> list[tuple[str, Page]]:
    """For each group of plates that are wired together, their names and a page just big enough."""
    pictures = []
    for title, blocks in _groups(product):
        whole = _stacked(blocks)
        left, bottom, right, top = whole.bounds
        (page := Sketch()).add(whole, _APART - left, _APART - bottom)
        size = right - left + 2 * _APART, top - bottom + 2 * _APART
        pictures.append((title, Page(size, page.items)))
    return pictures


def schematic_pages(product: Product) -> list[Page]:
    """One A4 sheet if that takes all, and otherwise as many of A3 as are needed."""
    groups, blocks = list(_groups(product)), list[Sketch]()
    for title, (first, *others) in groups:
        if len(groups) > 1:
            left, _, _, top = first.bounds
            first.items.append(Label(title, (left, top + 3), 3.2, bold=True))
        blocks += [first, *others]
    sheets: list[list[Sketch]] = []
    for block in blocks:
        if not sheets or _scale([*sheets[-1], block], _A3) < _SMALLEST:
            sheets.append([])
        sheets[-1].append(block)
    return [_sheet(product, each, n, len(sheets)) for n, each in enumerate(sheets, 1)]


def _scale(blocks: Sequence[Sketch], paper: Point) -> float:
    """The largest scale at which the blocks go on this paper, above its title block."""
    bounds = [block.bounds for block in blocks]
    width = max(right - left for left, _, right, _ in bounds)
    height = sum(top - bottom + _APART for _, bottom, _, top in bounds) - _APART
    return min((paper[0] - 2 * _MARGIN) / width, (paper[1] - 2 * _MARGIN - TITLE_HEIGHT) / height)


def _sheet(product: Product, blocks: Sequence[Sketch], number: int, count: int) -> Page:
    width, height = paper = _A4 if count == 1 and _scale(blocks, _A4) >= 1 else _A3
    design, scale = product.design, min(_scale(blocks, paper), _LARGEST)
    left, bottom, right, top = (whole := _stacked(blocks)).bounds
    x, y = width - scale * (left + right), height + TITLE_HEIGHT - scale * (bottom + top)
    (page := Sketch()).add(whole, x / 2, y / 2, scale)
    ground = {"via": "a via", "edge": "a strap over the plate's edge"}[design.process.ground]
    frequency = engineering(design.frequency, "Hz")
    notes = [
        f"A slim box is microstrip as it is drawn: its impedance, its length at {frequency}, and "
        "its width × length in mm. 50 Ω feeds are shown as wires.",
        f"Each ground on a plate is {ground}. Net labels of the same name are one node.",
        "Voltages, currents, powers and the values of films are at DC.",
    ]
    room = (BORDER + 2, BORDER + 1, width - BORDER - _TITLE_WIDTH - 2, BORDER + TITLE_HEIGHT)
    facts = [
        [("sheet", f"{number} of {count}"), ("revision", design.revision or "none")],
        [("substrate", str(design.substrate))],
    ]
    items = [
        *page.items,
        *title_block.column(title_block.notes(notes, room[2] - room[0]), room),
        *title_block.title_block(paper, _TITLE_WIDTH, f"{design.name}: schematic", facts),
    ]
    return Page(paper, items)


def _stacked(blocks: Sequence[Sketch]) -> Sketch:
    whole, y = Sketch(), 0.0
    for block in blocks:
        left, bottom, _, top = block.bounds
        whole.add(block, -left, y - top)
        y -= top - bottom + _APART
    return whole


def _groups(product: Product) -> Iterator[tuple[str, list[Sketch]]]:
    """Each group's name, and its pieces, which a page break must not cut."""
    for plates in wired_together(product):
        graph = Graph(product, plates)
        ladders = Ladders(graph.symbols)
        rows = ladders.rows
        drafter = Drafter(_labels(rows, ladders), graph.volts)
        rows = [piece for row in rows for piece in _wrapped(row, drafter)]
        links = _links(*rows[:2]) if len(rows) == len(ladders.rows) > 1 else []
        drafter = replace(drafter, labels=_labels(rows, ladders, links))
        blocks = [_linked(drafter, rows[0], rows[1], links)] if links else []
        blocks += [drafter.row(row).sketch for row in rows[2 * len(blocks) :]]
        yield " and ".join(plates), blocks


def _labels(
    rows: Sequence[Ladder], ladders: Ladders, links: Sequence[Ladder] = ()
) -> dict[object, str]:
    places = [node for row in rows for node in row.places()]
    for link in links:
        places.remove(link.nodes[-1])
    return net_labels(places, ladders.named)


def _wrapped(row: Ladder, drafter: Drafter) -> Iterator[Ladder]:
    """The row in pieces of about the same width, each of which fits on a sheet."""
    reached = drafter.row(row).reached
    spare = 45.0  # for the names at its ends, and for a branch that reaches past them
    if (count := -(-reached[-1] // (_WIDEST - spare))) < 2 or len(row.symbols) < 4:
        yield row
        return
    at = max(n for n, x in enumerate(reached) if n < 3 or x < reached[-1] / count + spare / 3)
    first, rest = row.split(min(at, len(row.symbols) - 2))
    yield first
    yield from _wrapped(rest, drafter)


def _links(upper: Ladder, lower: Ladder) -> list[Ladder]:
    """What can be drawn straight down from one row to the next without a crossing. A link with no
    symbols is the wire to a node that both rows have."""
    found = [Ladder([node], []) for node in lower.nodes if node in upper.nodes and node != GROUND]
    for branch in (branch for each in upper.branches.values() for branch in each):
        if branch.nodes[-1] in lower.nodes and branch.nodes[-1] != GROUND:
            found.append(branch)
    links, reached = list[Ladder](), -1
    for link in sorted(found, key=lambda link: upper.nodes.index(link.nodes[0])):
        twice = any(node in upper.nodes and node in lower.nodes for node in link.nodes)
        if (place := lower.nodes.index(link.nodes[-1])) > reached and not (twice and link.symbols):
            links.append(link)
            reached = place
    return links


def _linked(drafter: Drafter, upper: Ladder, lower: Ladder, links: Sequence[Ladder]) -> Sketch:
    """Two rows, each stretched until the ends of every link lie over each other."""
    least, shift = dict.fromkeys(links, 0.0), 0.0
    for round_ in range(len(links) + 2):
        top = drafter.row(upper, Heading.UP, least)
        bottom = drafter.row(lower, Heading.DOWN, {k: x - shift for k, x in least.items()})
        if not round_:
            shift = max(top.links[links[0]][0] - bottom.links[links[0]][0], 0.0)
        least = {k: max(top.links[k][0], bottom.links[k][0] + shift) for k in links}
    drawn = {link: drafter.branch(link, Heading.DOWN, linked=True) for link in links}
    floors = [top.links[k][1] + end[1] - bottom.links[k][1] for k, (_, end) in drawn.items()]
    whole, y = top.sketch, min(*floors, top.sketch.bounds[1]) - bottom.sketch.bounds[3] - 2
    whole.add(bottom.sketch, shift, y)
    for link, (sketch, end) in drawn.items():
        x, start = top.links[link]
        whole.add(sketch, x, start)
        whole.wire((x, start + end[1]), (x, y + bottom.links[link][1]))
    return whole
