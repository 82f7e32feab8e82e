"""What tuning found, kept as text beside the design so that builds need no solver."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
import tomli

from artwork.core.circuit import Circuit
from artwork.core.layout import Layout
from artwork.core.table import Table, validate
from artwork.design.model import Design
from artwork.design.plate import Matrix
from artwork.export.folder import write_new, writing
from artwork.mask.metal import draw
from artwork.optimise.arrange import arrange
from synth.errors import InputError
from synth.substrate import Format1Substrate
from synth.text import read_text

_HEADER = """\
# Written by `stripmask verify --tune`. Keep it with the design: every build applies it.
# A matrix is what the field solver found beyond the prediction, as rows of [real, imaginary].
format = 1
"""
_SAME_OUTLINE = 0.005  # mm; another machine may round a length the other way

_Rows = tuple[tuple[complex, ...], ...]
_Loss = Literal["hammerstad", "wheeler"]
_Plate = tuple[Circuit, Layout]


class Correction(Table):
    design: str  # a hash of all that decides the plate's metal
    applied: Matrix  # the plate is drawn with this
    found: Matrix  # on the plate so drawn
    outlines_mm: tuple[float, ...]  # of its parts; empty until it has been solved
    # The model that the design was sized with. The first release had one, and wrote no such key.
    conductor_loss: _Loss = "hammerstad"

    @staticmethod
    def trial(design: Design, plate: str, rows: _Rows, others: "Corrections") -> "Correction":
        """A correction that is yet to be solved, to be applied beside `others`."""
        pairs, key, loss = _pairs(rows), _fingerprint(design, plate), _loss(others)
        return Correction(
            design=key, applied=pairs, found=pairs, outlines_mm=(), conductor_loss=loss
        )

    def solved(self, layout: Layout, rows: _Rows) -> "Correction":
        return self.model_copy(update={"found": _pairs(rows), "outlines_mm": _outlines(layout)})


Corrections = Mapping[str, Correction]  # by plate


class _File(Table):
    format: Literal[1]
    plates: dict[str, Correction]


def path_of(design: Design) -> Path | None:
    """A template has no file of the user's for them to lie beside."""
    file = design.folder / Path(design.source).name
    return file.with_name(f"{file.stem}.tuning.toml") if file.is_file() else None


def saved(design: Design) -> Corrections:
    if (path := path_of(design)) is None or not path.exists():
        return {}
    try:
        return validate(_File, tomli.loads(read_text(path))).plates
    except (ValueError, RecursionError) as error:
        problem = str(error).splitlines()[0].split(". ")[0]
        raise _refusal(design, f"cannot be used ({problem})") from None


def save(path: Path, corrections: Corrections) -> None:
    if not corrections:
        with writing(path):
            path.unlink(missing_ok=True)
        return
    lines = [_HEADER]
    for name, correction in corrections.items():
        lines.append(f"[plates.{json.dumps(name, ensure_ascii=False)}]")
        lines += [*(f"{key} = {json.dumps(value)}" for key, value in correction), ""]
    write_new(path, "\n".join(lines).encode(), overwrite=True)


def as_tuned(design: Design, corrections: Corrections) -> Design:
    """The design with the conductor loss that it was sized with when these corrections were found.
    Any other loss would give slightly other metal than was solved."""
    if _loss(corrections) == "wheeler":
        return design
    return replace(design, substrate=Format1Substrate.of(design.substrate))


def _loss(corrections: Corrections) -> _Loss:
    """One model holds for a whole design, since an amplifier's plates depend on each other."""
    return next((each.conductor_loss for each in corrections.values()), "wheeler")


def applied(design: Design, corrections: Corrections, plates: list[_Plate]) -> list[_Plate]:
    """Draws the tuned plates again. `design` holds an amplifier's plates as ordinary ones."""
    for name, correction in corrections.items():
        if name not in design.plates or _fingerprint(design, name) not in (correction.design, ""):
            raise _refusal(design, f'is for plate "{name}" as it was before the design changed')
    return [
        _tuned(design, circuit, corrections[circuit.name])
        if circuit.name in corrections
        else (circuit, layout)
        for circuit, layout in plates
    ]


def _tuned(design: Design, nominal: Circuit, correction: Correction) -> _Plate:
    """The plate as it was tuned, and a circuit whose deviation is the one that was solved."""
    ports = len(nominal.ports)
    for matrix in (correction.applied, correction.found):
        if [len(row) for row in matrix] != [ports] * ports:
            raise _refusal(design, f"needs {ports} × {ports} matrices for {nominal.name}")
    layout = arrange(replace(nominal, correction=_rows(correction.applied)))
    then, now = correction.outlines_mm, _outlines(layout)
    if then and not (len(then) == len(now) and np.allclose(then, now, 0, _SAME_OUTLINE)):
        raise _refusal(design, f'was solved for other metal than plate "{nominal.name}" now has')
    return replace(nominal, correction=_rows(correction.found)), layout


def tuning_warning(plate: str, found: _Rows) -> str:
    return (
        f"plates.{plate}: it is tuned, and its |ΔS| is the one that was solved. Its Touchstone "
        f"file and charts are the prediction's, {np.abs(found).max():.3f} from "
        "that; stripmask verify writes the solver's."
    )


def _refusal(design: Design, problem: str) -> InputError:
    path = path_of(design)
    return InputError(
        f"{path and path.name} {problem}. Tune again with stripmask verify --tune, "
        "or remove that file to build without tuning."
    )


def _fingerprint(design: Design, plate: str) -> str:
    """A hash of all that decides a plate's metal. An amplifier's is known by its outlines alone."""
    if (given := design.document.get("plates", {}).get(plate)) is None:
        return ""
    table: dict[str, Any] = {**given, "lettering": None}
    shared = [design.document.get(key) for key in ("substrate", "process")]
    shared += [design.document["blocks"]] if "blocks" in design.document else []
    text = json.dumps([design.frequency, shared, table], sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _outlines(layout: Layout) -> tuple[float, ...]:
    return tuple(round(sum(shape.length for shape in part), 4) for part in draw(layout).by_part)


def _pairs(rows: _Rows) -> Matrix:
    return tuple(tuple((x.real, x.imag) for x in row) for row in rows)


def _rows(pairs: Matrix) -> _Rows:
    return tuple(tuple(complex(*pair) for pair in row) for row in pairs)
