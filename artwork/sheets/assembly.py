"""The assembly sheets: one for the housing, and one for each other plate with parts to mount."""

from collections.abc import Iterator, Sequence

from artwork.core.strap import STRAP_FOOT, STRAP_LAP
from artwork.housing.body import Housing
from artwork.product import Product
from artwork.sheets import assembly_plan, title_block
from artwork.sheets.assembly_plan import Plan
from artwork.sheets.device_details import Detail, device_details
from artwork.sheets.page import Page
from artwork.sheets.parts_list import Entry, other_entries, plate_entries, ribbons
from artwork.sheets.title_block import BORDER, TITLE_HEIGHT, Line
from synth.launch import ON_LINE

_PAPER = (420.0, 297.0)  # A3
_PICTURE = (20.0, 128.0, 400.0, 281.0)
_LIST, _STEPS = (13.0, 12.0, 236.0, 122.0), (243.0, BORDER + TITLE_HEIGHT + 1, 408.0, 122.0)
_COLUMN_STARTS = (0, 0.1, 0.15, 0.28, 0.51, 0.79)
_DETAIL = (22.0, 22.0, 228.0, 275.0)
_PINS = (243.0, 130.0, 408.0, 282.0)
_REPORT_WIDTH = 300.0  # mm, of the picture in the report


def assembly_pages(product: Product) -> list[Page]:
    housing, pages = product.housing, []
    housed = housing.spec.plates if housing else ()
    if housing:
        drawings = [drawing for drawing in product.drawings if drawing.name in housed]
        entries = [entry for drawing in drawings for entry in plate_entries(product, drawing)]
        entries += other_entries(product)
        plan, steps = (
            assembly_plan.housing_plan(product, housing),
            list(_steps(product, housing, entries)),
        )
        pages.append(_page(product, "assembly", plan, entries, steps))
    for drawing in (drawing for drawing in product.drawings if drawing.name not in housed):
        if len(entries := list(plate_entries(product, drawing))) > 1:
            assembly_plan.add_plate(plan := Plan(), product, drawing)
            assembly_plan.add_jumpers(plan, product, {drawing.name: (0, 0)})
            steps = list(_plate_steps(entries))
            pages.append(_page(product, f"{drawing.name}, assembly", plan, entries, steps))
    return pages + [_detail_page(product, detail) for detail in device_details(product, _DETAIL)]


def housed_plan(product: Product, housing: Housing) -> Page:
    """The picture of the open housing for the report, with no parts list or title block."""
    plan = assembly_plan.housing_plan(product, housing)
    left, bottom, right, top = plan.bounds
    height = _REPORT_WIDTH * min((top - bottom) / (right - left), 0.7)
    return Page((_REPORT_WIDTH, height), list(plan.items((5, 5, _REPORT_WIDTH - 5, height - 5))))


def _page(
    product: Product, title: str, plan: Plan, entries: Sequence[Entry], steps: Sequence[str]
) -> Page:
    design = product.design
    titles = ("Designator", "Qty", "Part", "Value", "Package", "Where")
    rows = [Line(list(zip(titles, _COLUMN_STARTS, strict=True)), bold=True, ruled=True)]
    rows += [
        Line(list(zip(map(str, entry), _COLUMN_STARTS, strict=True)), ruled=True)
        for entry in entries
    ]
    order = [title_block.heading("Order of work"), *title_block.notes(steps, _STEPS[2] - _STEPS[0])]
    facts = [
        [("view", "from the top, open; not to scale"), ("revision", design.revision or "none")],
        [("substrate", str(design.substrate))],
        [("note", "Check connector and package sizes against the parts in hand.")],
    ]
    width = _PAPER[0] - BORDER - _STEPS[0] + 2
    items = [
        *plan.items(_PICTURE),
        *title_block.column(rows, _LIST),
        *title_block.column(order, _STEPS),
        *title_block.title_block(_PAPER, width, f"{design.name}: {title}", facts),
    ]
    return Page(_PAPER, items)


def _detail_page(product: Product, detail: Detail) -> Page:
    design, starts = product.design, (0, 0.24, 0.42, 0.64, 0.82)
    rows = [
        Line(list(zip(row, starts, strict=True)), bold=not number, ruled=True)
        for number, row in enumerate(detail.table)
    ]
    rows += [Line(), title_block.heading("Order of work")]
    rows += title_block.notes(detail.steps, _PINS[2] - _PINS[0])
    facts = [
        [("scale", f"{detail.scale}:1, sizes in mm"), ("revision", design.revision or "none")],
        [("note", "Check package sizes against the part in hand.")],
    ]
    width, title = _PAPER[0] - BORDER - _STEPS[0] + 2, f"{design.name}: mounting {detail.name}"
    block = title_block.title_block(_PAPER, width, title, facts)
    return Page(_PAPER, [*detail.items, *title_block.column(rows, _PINS), *block])


def _plate_steps(entries: Sequence[Entry]) -> Iterator[str]:
    """The order of work on the plates, for the parts that they have."""
    parts = {entry.part for entry in entries if entry.where.startswith("on ")}
    if "film resistor" in parts:
        yield "Before any part is mounted, check each film resistor against its value at DC."
    if "ground strap" in parts:
        yield (
            f"Solder each ground strap {STRAP_LAP:g} mm onto its land. Fold it down the plate's "
            f"edge with no slack, and solder {STRAP_FOOT:g} mm of it to the floor."
        )
    if parts & {"transistor", "device"}:
        yield "Mount each transistor or device as its own enlarged page shows."
    if any(entry.package.startswith("single-layer") for entry in entries):
        yield "Fix each single-layer capacitor to its land with conductive epoxy, and bond its top."
    if any(entry.package.endswith(" chip") for entry in entries):
        yield "Solder the chips."
    if "bond wire" in parts:
        yield "Bond the wires."
    if "insulated wire" in parts:
        yield "Solder each insulated wire between its two pads, well above the lines."


def _steps(product: Product, housing: Housing, entries: Sequence[Entry]) -> Iterator[str]:
    """The order of work for assembling the housing, a step at a time."""
    table, names = housing.spec.table, [seat.name for seat in housing.seats]
    beads = [jack.name for jack in housing.jacks if jack.connector.bead]
    flanges = [jack.name for jack in housing.jacks if not jack.connector.bead]
    if beads:
        yield f"Solder the glass beads of {', '.join(beads)} into their seats."
    plates = f"{', '.join(names)}{', from left to right,' * (len(names) > 1)}"
    under = " to the subcarriers" * bool(housing.subcarriers)
    yield f"Fix {plates}{under} with {table.bond:g} mm of {housing.attachment.material} all over."
    if housing.subcarriers:
        yield (
            "Screw the subcarriers down from below. Under each port, bridge the gap between "
            "subcarrier and wall with conductive epoxy."
        )
    yield from _plate_steps(entries)
    if any(seat.transistor for seat in housing.seats):
        arched = product.amplifier and product.amplifier.spec.table.common_lead_inductance
        where = "as its own enlarged page shows" if arched else "close to its body"
        yield (
            "Seat each transistor with its input lead to the left. Solder its common leads to the "
            f"ridge {where}, then its signal leads to the lines."
        )
    if any(ribbons(housing)):
        yield "Join the lines across each ridge with a flat ribbon, clear of the ridge."
    if flanges:
        yield (
            f"Cut the dielectrics of {', '.join(flanges)} to the listed lengths. Screw on each "
            f"flange, then solder its pin or tab to the line, trimmed to lie {ON_LINE:g} mm on it."
        )
    if beads:
        yield (
            f"Solder each bead's pin to its line, trimmed to lie {ON_LINE:g} mm on it. "
            "Then screw in the spark-plug jacks."
        )
    if housing.bias_board:
        yield "Mount the bias parts on their board, and glue it to the compartment's ceiling."
    if housing.feedthroughs:
        below = ", those in bays from below," * table.compartment
        yield f"Screw in the feedthroughs{below} and wire the DC pads to them."
    if (amplifier := product.any_amplifier) and amplifier.supply:
        yield amplifier.supply.wiring
    if housing.seal:
        lining = "Glue the absorber to the lid, where its drawing shows. " * bool(housing.absorbers)
        lining += "Glue an elastomer strip under each boss. " * bool(housing.elastomers)
        gasket = "Lay the gasket on the body. " * (housing.seal.kind == "gasket")
        pieces = " and the ".join(piece.name for piece in housing.pieces[1:])
        solder = " After testing, solder the lid's seam." * (housing.seal.kind == "solder")
        yield f"{lining}{gasket}Screw on the {pieces}.{solder}"
