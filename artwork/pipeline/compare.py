"""Laying measurements over a design's prediction, and writing what that shows."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from artwork.design.model import Design
from artwork.export import touchstone
from artwork.export.folder import publish
from artwork.measured import results
from artwork.measured.bench import Sample, fitted, less_launches
from artwork.measured.measurement import Measurement, read_measurement
from artwork.pipeline.make import make
from artwork.pipeline.solving import field_sweep
from artwork.product import Product
from artwork.simulate.offset import Offset
from artwork.simulate.prediction import sweep, usual_frequencies
from synth.constants import Complexes, Floats
from synth.errors import InputError, located, suggestion
from synth.network.response import Response
from synth.records import record

AMPLIFIER = "amplifier"


@record
class MeasuredFile:
    plate: str
    file: Path
    ports: tuple[int, ...] = ()  # of the plate, from 1, if the file has only some


@record
class Options:
    band: tuple[float, float] | None = None  # by default, up to the end of the plates' predictions
    thru: Path | None = None
    keep_launches: bool = False
    fit: tuple[str, ...] = ()
    magnitudes: bool = False


def compare(
    design: Design, files: Sequence[MeasuredFile], options: Options, output: Path
) -> dict[str, Any]:
    """Writes to a folder of its own, which a build into `output` leaves alone, and returns the
    content of compare.json. A plate that fails its checks is compared too, since it exists."""
    from artwork.measured.page import page

    product = make(design)
    ends = [plate.frequencies[-1] for plate in product.plates if plate.predicted]
    usual = usual_frequencies(design.frequency)[-1] if design.frequency else 1e12
    band = options.band or (0.0, float(max([usual, *ends])))
    samples = [_sample(product, each, band) for each in files]
    thru = read_measurement(options.thru, 2, (), band) if options.thru else None
    bench = less_launches(product.design, samples, thru, options.keep_launches)
    if options.fit:
        bench = fitted(bench, options.fit, options.magnitudes)
    curves = [results.Curves.of(bench, sample) for sample in bench.samples]
    data, folder = results.summary(bench, curves), output / "compare"
    written = {"compare.html": page(bench, curves, data), **dict(_touchstone_files(curves))}
    written["compare.json"] = json.dumps(data, indent=1).encode()
    if text := results.fitted_file(bench):
        written[results.FITTED_FILE] = text.encode()
    for name in publish(folder, written):
        data["warnings"].append(f"a file was edited since it was written. It is kept as {name}.")
    return data | {"files": [str(folder / name) for name in sorted(written)]}


def _sample(product: Product, given: MeasuredFile, band: tuple[float, float]) -> Sample:
    plates = {plate.drawing.name: plate for plate in product.plates}
    if given.plate == AMPLIFIER and product.amplifier and AMPLIFIER not in plates:
        return _amplifier(product, given, band)
    if given.plate not in plates:
        hint = suggestion(given.plate, [*plates, *[AMPLIFIER] * bool(product.amplifier)])
        raise InputError(f'{product.design.source}: there is no plate "{given.plate}". {hint}')
    plate = plates[given.plate]
    layout = plate.drawing.layout
    with located(given.plate):
        measured = read_measurement(given.file, len(layout.ports), given.ports, band)
    predict, offset = partial(sweep, layout), None
    if plate.solver == "field":
        solved = Response(measured.frequency, field_sweep(plate.drawing, measured.frequency))
        predict = partial(_rows_of, solved)
        offset = None if layout.circuit.imported else Offset.between(layout, solved)
    return Sample(
        given.plate,
        measured,
        predict,
        tuple(layout.ports[port].width for port in measured.ports),
        None if layout.circuit.imported else layout,
        tuple(outcome for outcome in plate.outcomes if not outcome.block),
        offset=offset,
    )


def _rows_of(solved: Response, frequencies: Floats) -> Complexes:
    return solved.at(frequencies).s


def _amplifier(product: Product, given: MeasuredFile, band: tuple[float, float]) -> Sample:
    """Both plates with the transistor, which is known only over the band of its data."""
    assert product.amplifier
    known = product.amplifier.spec.frequencies
    with located(given.plate):
        measured = read_measurement(given.file, 2, given.ports, band)
        rows = known[(known >= measured.frequency[0]) & (known <= measured.frequency[-1])]
        if not len(rows):
            raise InputError(f"{given.file} lies outside the band of the transistor's data.")
    predicted = Measurement(given.file, (0, 1), known, product.amplifier.response.s)
    layouts = {drawing.name: drawing.layout for drawing in product.drawings}
    ends = (layouts["input"].ports[0], layouts["output"].ports[-1])
    measured = replace(measured, frequency=rows, s=measured.at(rows))
    return Sample(AMPLIFIER, measured, predicted.at, tuple(port.width for port in ends))


def _touchstone_files(curves: list[results.Curves]) -> Iterator[tuple[str, bytes]]:
    """Each measurement that lost its launches. What was not measured is written as zero."""
    taken = set[str]()
    for number, each in enumerate(curves, 1):
        if each.sample.launches in ("thru", "lines"):
            name, data = each.sample.name, each.sample.measured
            stem = f"{name}-{number}" if name in taken else name
            taken.add(name)
            rows = touchstone.rows(data.frequency, np.nan_to_num(each.measured))
            yield f"{stem}-measured.s2p", touchstone.file([f"{name}, less its launches."], rows)
