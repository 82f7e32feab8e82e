"""From a Design to checked artwork, in memory."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from operator import attrgetter

from artwork import checks
from artwork.checks.direct_current import dc_findings
from artwork.design.circuits import circuits
from artwork.design.model import Design
from artwork.design.reader import load
from artwork.design.slips import likely_slips
from artwork.mask.extra import with_fixed_metal
from artwork.mask.lettering import with_lettering
from artwork.mask.metal import Artwork, draw
from artwork.optimise.arrange import arrange
from artwork.pipeline import corrections, remedies
from artwork.pipeline.plates import finished, goal_findings
from artwork.product import Plate, Product
from artwork.sheets.scripts import unprintable_texts
from artwork.simulate.dc.circuit import DcCircuit
from artwork.simulate.dc.operating_point import operating_point
from artwork.simulate.dc.plates import dc_circuit
from artwork.simulate.prediction import usual_frequencies
from synth.errors import InputError, StripmaskError, UnmakeableError, located, suggestion
from synth.sweeps import merged
from synth.threads import one_blas_thread
from synth.units import engineering

_SHARED_BY_A_BLANK = (
    "substrate.er",
    "substrate.height",
    "substrate.metal_thickness",
    "process.etch_compensation",
    "process.via_diameter",
)


@one_blas_thread()
def make(design: Design, tuning: corrections.Corrections | None = None) -> Product:
    """`tuning` stands in for the corrections that are saved beside the design."""
    with located(design.source), _slips_in_errors(design):
        product = _advised(design, corrections.saved(design) if tuning is None else tuning)
        if design.panel and not product.failed:
            with located("panel"):
                product = _with_panel(product)
        return product


@contextmanager
def _slips_in_errors(design: Design) -> Iterator[None]:
    """A slip of unit is often the real cause of a design that cannot be made."""
    try:
        yield
    except StripmaskError as error:
        slips = likely_slips(design.document, design.frequency)
        error.args = ("\n  ".join([str(error), *slips]),)
        raise


def _advised(design: Design, tuning: corrections.Corrections) -> Product:
    return remedies.advised(
        design, partial(_plates, design, tuning), partial(_plates, tuning={}, draft=True)
    )


def _plates(design: Design, tuning: corrections.Corrections, draft: bool = False) -> Product:
    """A `draft` keeps to the fast models."""
    substrate, design = design.substrate, corrections.as_tuned(design, tuning)
    # Every plate is sized before any is placed, so that a wrong key is reported first.
    sized = [with_fixed_metal(design, circuit) for circuit in circuits(design)]
    own, frequencies, placed = None, usual_frequencies(design.frequency), []
    warnings = [*likely_slips(design.document, design.frequency), *unprintable_texts(design)]
    if design.amplifier:
        from artwork.pipeline.amplifiers import designed

        # Saved corrections hold only for the metal that the fast models drew.
        own = designed(design, draft or not tuning.keys().isdisjoint(design.amplifier.plates))
        design, placed = own.design, list(own.placed)
        frequencies = merged(frequencies, own.spec.frequencies)
    done = {circuit.name for circuit, _ in placed}
    placed += [(circuit, arrange(circuit)) for circuit in sized if circuit.name not in done]
    # Whatever loss the plates were sized with, they are predicted with the true one.
    placed = [
        (replace(circuit, substrate=substrate), layout.on(substrate))
        for circuit, layout in corrections.applied(design, tuning, placed)
    ]
    design = replace(design, substrate=substrate)
    if draft:
        placed = [(replace(circuit, solver="fast"), layout) for circuit, layout in placed]
    made = [finished(design, *each, frequencies) for each in placed]
    plates = tuple(own.fully_solved(plate) if own else plate for plate, _ in made)
    plates += tuple(_imported(design, name) for name, t in design.plates.items() if t.artwork)
    box = None
    if design.housing:  # it may add metal, so the plates are judged after it
        from artwork.pipeline.housed import housed

        asked = {circuit.name: circuit for circuit, _ in placed}
        plates = (box := housed(design, plates, asked, own.ridge if own else None)).plates
    housing = box.housing if box else None
    warnings += [warning for plate in plates for warning in remedies.misses(design, plate)]
    judged = own.judged(plates, substrate) if own else None
    amplifier = judged.on_ridge if judged else None
    warnings += judged.warnings if judged else ()
    found = [finding for plate in plates for finding in checks.findings(plate.drawing)]
    found += box.findings if box else ()
    found += judged.findings if judged else ()
    if amplifier:
        from artwork.amplifier.ridge import ridge_findings

        found += ridge_findings(amplifier, design.frozen or bool(tuning))
    for (nominal, _), plate in zip(placed, plates, strict=False):
        whole = judged and judged.on_plate and nominal.name == "amplifier"
        found += () if whole else goal_findings(nominal, plate)
    supply = judged.supply if judged else None
    wired = supply.circuit if supply else DcCircuit()
    others = [plate.drawing.layout for plate in plates if plate.drawing.name not in wired.plates]
    found += dc_findings(dc := operating_point(wired + dc_circuit(others)), design.process)
    findings = [finding for finding in found if not finding.advisory]
    reasons = {waiver.finding: waiver.reason for waiver in design.waivers}
    idle = [name for name in reasons if name not in {finding.name for finding in findings}]
    warnings += [warning for _, said in made for warning in said]
    read = [extra for plate in plates[len(made) :] for extra in plate.drawing.layout.circuit.extra]
    warnings += [f"{extra.key}: {warning}" for extra in read for warning in extra.warnings]
    warnings += box.warnings if box else ()
    if housing and not (design.frequency or housing.spec.table.top_frequency):
        assumed = engineering(housing.spec.frequency, "Hz")
        warnings.append(f"housing: it is designed for {assumed}. Give housing.top_frequency.")
    warnings += [corrections.tuning_warning(p.drawing.name, p.solved) for p in plates if p.solved]
    warnings += [f"{f.key}: {f.problem} {f.remedy}" for f in found if f.advisory]
    warnings += [f'waive: nothing is found by the name "{name}". Remove it.' for name in idle]
    return Product(
        design,
        plates,
        amplifier,
        housing,
        panel=None,
        failed=tuple(finding for finding in findings if finding.name not in reasons),
        waived=tuple((f, reasons[f.name]) for f in findings if f.name in reasons),
        warnings=tuple(warnings),
        dc=dc,
        advisories=tuple(finding for finding in found if finding.advisory),
        plate_amplifier=judged.on_plate if judged else None,
    )


def _imported(design: Design, name: str) -> Plate:
    from artwork.mask.imported import imported_layout

    layout = with_lettering(imported_layout(design, name), design.plates[name].lettering, False)
    # The field solver's mesh suits the highest frequency, so these stop at twice the design's.
    frequencies = usual_frequencies(design.frequency)
    return Plate(draw(layout), None, frequencies[frequencies <= 2 * design.frequency], None)


def _with_panel(product: Product) -> Product:
    from artwork.design.panel import PanelEntry
    from artwork.mask.panel import step_and_repeat

    design, table = product.design, product.design.panel
    assert table
    products: dict[str | None, Product] = {None: product}
    entries: list[tuple[Artwork, int | None]] = []
    for entry in table.plates or [PanelEntry(plate=name) for name in design.plates]:
        if entry.design not in products:
            products[entry.design] = _guest(design, str(entry.design))
        drawings = {drawing.name: drawing for drawing in products[entry.design].drawings}
        if entry.plate not in drawings:
            hint = suggestion(entry.plate, drawings)
            raise InputError(f'there is no plate "{entry.plate}". {hint}')
        entries.append((drawings[entry.plate], entry.count))
    guests = [other for name, other in products.items() if name]
    waived = [
        (replace(finding, plate=f"{guest.design.name}/{finding.plate}"), reason)
        for guest in guests
        for finding, reason in guest.waived
    ]
    warnings = [f"{guest.design.source}: {text}" for guest in guests for text in guest.warnings]
    return replace(
        product,
        panel=step_and_repeat(table, entries, design.process),
        waived=(*product.waived, *waived),
        warnings=(*product.warnings, *warnings),
    )


def _guest(host: Design, source: str) -> Product:
    """Another design whose plates share the blank."""
    path = host.folder / source
    design = load(path if path.suffix else source)
    with located(source):
        for what in _SHARED_BY_A_BLANK:
            ours, theirs = map(attrgetter(what), (host, design))
            if ours != theirs:
                raise UnmakeableError(
                    f"its {what} is {theirs:g}, and this design's is {ours:g}. "
                    "One blank has one substrate and one process: make them agree."
                )
        guest = _advised(design, corrections.saved(design))
        waived = {waiver.finding for waiver in design.waivers}
        under_ours = (
            finding
            for drawing in guest.drawings
            for finding in checks.findings(drawing.made_by(host.process))
            if not finding.advisory and finding.name not in waived
        )
        if failed := guest.failed or tuple(under_ours):
            raise UnmakeableError("\n".join(map(str, failed)))
        return guest
