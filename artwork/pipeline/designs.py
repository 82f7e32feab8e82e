"""Designs for a program to work with: read from a file, or put together from typed parts."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, replace
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from artwork.core.component import Component, Composite
from artwork.core.fields import with_unit
from artwork.core.netlist import Netlist
from artwork.core.table import numbers_allowed, validate, written_keys
from artwork.design import model, reader
from artwork.export.folder import write_new
from artwork.pipeline import jobs
from artwork.pipeline.make import make
from artwork.pipeline.solving import field_sweep, with_field_solutions
from artwork.product import Product
from artwork.simulate.prediction import sweep
from synth.constants import REFERENCE_IMPEDANCE, Complexes, Floats
from synth.errors import InputError, StripmaskError, suggestion
from synth.records import public_record
from synth.substrate import Substrate

if TYPE_CHECKING:
    import skrf


@public_record
class SParameters:
    """A plate's predicted response at 50 Ω, with losses."""

    name: str
    frequency: Floats  # Hz
    s: Complexes  # [frequency, port, port]

    @property
    def db(self) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(20 * np.log10(np.abs(self.s)))

    def network(self) -> "skrf.Network":
        """The same as a scikit-rf Network. It needs that package, which is the extra "measure"."""
        import skrf

        frequency = skrf.Frequency.from_f(self.frequency, unit="Hz")
        return skrf.Network(frequency=frequency, s=self.s, z0=REFERENCE_IMPEDANCE, name=self.name)


class Design(model.Design):
    """A design with its presets filled in. Get one from `load` or `plate`."""

    def simulate(
        self, frequencies: ArrayLike | None = None, plate: str | None = None
    ) -> SParameters:
        """Lay a plate out and predict it, by default at the frequencies of its Touchstone file."""
        plates = {each.drawing.name: each for each in jobs.with_warnings(self._product).plates}
        if (
            name := next(iter(plates)) if plate is None and len(plates) == 1 else plate
        ) not in plates:
            raise InputError(f'name one of its plates as "plate". {suggestion(name or "", plates)}')
        drawing = plates[name].drawing
        if frequencies is None and drawing.layout.circuit.imported:
            if not self.frequency:
                raise InputError("give the frequencies, or give the design a frequency.")
            frequencies = plates[name].frequencies
        if frequencies is None:
            [whole] = with_field_solutions(replace(self._product, plates=(plates[name],))).plates
            return SParameters(name, whole.frequencies, whole.s)
        hertz = np.ravel(np.asarray(frequencies))
        if not (
            hertz.dtype.kind in "iuf" and hertz.size and 1e3 <= hertz.min() <= hertz.max() <= 1e12
        ):
            raise InputError("give the frequencies as numbers in hertz, from 1e3 to 1e12.")
        hertz = hertz.astype(float)
        solved = plates[name].solver == "field"
        return SParameters(
            name, hertz, field_sweep(drawing, hertz) if solved else sweep(drawing.layout, hertz)
        )

    def build(
        self, output: jobs.Location | None = None, only: Collection[str] | None = None
    ) -> jobs.Build:
        """Check the design and write its files, as `artwork.build` does."""
        return jobs.build(self, output, only)

    def save(self, file: jobs.Location) -> Path:
        """Write a design file that asks for the same. `artwork.freeze` fixes its metal instead."""
        from artwork.design.writer import toml_text

        document = {"format": model.FORMAT, "name": self.name, **self.document}
        write_new(Path(file), toml_text(document).encode())
        return Path(file)

    @cached_property
    def _product(self) -> Product:
        return make(self)

    def _repr_html_(self) -> str:
        try:
            return jobs.shown(self._product)
        except StripmaskError as error:
            return f"<pre>{escape(str(error))}</pre>"


def load(
    source: str | os.PathLike[str] | Mapping[str, Any], overrides: Mapping[str, Any] | None = None
) -> Design:
    """Read a design file, a template by its name, or a dict with a file's content.

    `overrides` is like {"substrate.er": 9.8}.
    """
    found = source if isinstance(source, Mapping) else os.fspath(source)
    return Design(**vars(reader.load(found, overrides)))


def plate(
    circuit: Netlist | Composite | Sequence[Component | Netlist],
    frequency: float | str,
    *,
    name: str = "plate",
    substrate: Substrate | str | None = None,
    process: Mapping[str, Any] | str | None = None,
    **keys: Any,
) -> Design:
    """A design of one plate, from a netlist, a whole circuit, or a list of parts in a chain.

    `substrate` and `process` may name a preset. `keys` are those of a plate in a design file, such
    as `size` and `bend_radius`. Numbers are in millimetres and SI.
    """
    from artwork.design.writer import TableWriter

    if isinstance(substrate, Substrate):
        shared: dict[str, Any] = {"substrate": asdict(substrate)}
    else:
        shared = {"substrate": {"preset": substrate}} if substrate else {}
    if process:
        shared["process"] = {"preset": process} if isinstance(process, str) else dict(process)
    content = {"name": name, "frequency": frequency, **shared}
    with numbers_allowed():
        table = validate(model.DesignTable, content | {"plates": {name: _listed(circuit) | keys}})
    writer = TableWriter()
    document: dict[str, Any] = {"name": name, "frequency": with_unit(table.frequency or 0, "Hz")}
    document |= {key: written_keys(getattr(table, key)) for key in shared}
    document |= {"plates": {name: writer.table(table.plates[name])}}
    document |= {"blocks": writer.blocks} if writer.blocks else {}
    return Design(**vars(reader.resolve(table, document, Path(name), name)))


def _listed(circuit: Netlist | Composite | Sequence[Component | Netlist]) -> dict[str, Any]:
    if isinstance(circuit, Composite):
        if given := circuit.model_fields_set & Composite.model_fields.keys():
            raise InputError(f'"{min(given)}" belongs to a circuit in a Netlist. Add it to one.')
        return {"spec": circuit}
    if isinstance(circuit, list | tuple):
        circuit = Netlist.chain(*circuit)
    if not isinstance(circuit, Netlist):
        raise InputError(
            "a plate takes a Netlist, a circuit such as Wilkinson(), or a list of parts such as "
            "[Feed(), Line(z0=70, length=5), Feed()]."
        )
    if circuit.in_sequence:
        return {"chain": [each.component for each in circuit.instances]}
    return {"circuit": list(circuit.instances)}
