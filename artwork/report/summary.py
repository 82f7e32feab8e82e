"""The contents of design.json: a built design as plain data. Each key ends in its unit."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from artwork.checks.finding import Finding
from artwork.core.cell import Mounted
from artwork.core.device import MountedDevice
from artwork.core.geometry import polygons
from artwork.core.goals import UNIT_SUFFIXES, Outcome
from artwork.core.layout import Placed
from artwork.core.pose import Heading
from artwork.design.model import FORMAT
from artwork.product import Plate, Product, geometry_hash
from artwork.report.direct_current import dc_summary
from synth import microstrip
from synth.lines.dc import ohms_per_square
from synth.substrate import Substrate
from synth.units import engineering, polar

if TYPE_CHECKING:
    from artwork.amplifier.on_plate import PlateAmplifier
    from artwork.amplifier.response import Performance
    from artwork.amplifier.supply import Supply
    from artwork.amplifier.synthesis import Amplifier
    from artwork.housing.body import Housing

_FACING = {Heading.LEFT: "-x", Heading.RIGHT: "+x", Heading.DOWN: "-y", Heading.UP: "+y"}
_VALUE_KEYS = {"capacitor": "value_f", "inductor": "value_h", "resistor": "value_ohm"}


def summary(product: Product) -> dict[str, Any]:
    """Everything that a build resolved and predicted, as data that JSON can hold."""
    design = product.design
    data = {
        "format": FORMAT,
        "name": design.name,
        "revision": design.revision,
        "verdict": product.verdict.value,
        "goals": list(map(_goal, product.outcomes)),
        "frequency_hz": design.frequency or None,
        "substrate": substrate_summary(design.substrate),
        "process": design.process.summary(),
        "plates": {plate.drawing.name: _plate(plate, product) for plate in product.plates},
        "waived": [finding_summary(found) | {"reason": why} for found, why in product.waived],
        "warnings": list(product.warnings),
    }
    if product.amplifier:
        data["amplifier"] = _amplifier(product.amplifier.response) | _on_ridge(product.amplifier)
    elif whole := product.plate_amplifier:
        data["amplifier"] = _amplifier(whole.response) | _on_plate(whole)
    if dc := dc_summary(product.dc):
        data["dc"] = dc
    if product.housing:
        data["housing"] = _housing(product.housing)
    if panel := product.panel:
        copies = [
            {"plate": array.cell.name, "at_mm": _mm(at)}
            for array in panel.arrays
            for at in array.origins
            if any(array.cell.size)
        ]
        data["panel"] = {"size_mm": panel.size, "geometry": geometry_hash(panel), "copies": copies}
    return data


def _goal(outcome: Outcome) -> dict[str, Any]:
    goal = outcome.goal
    unit = UNIT_SUFFIXES[goal.unit]
    limits = {f"min{unit}": goal.low, f"max{unit}": goal.high}
    return {
        "figure": outcome.figure,
        "meaning": goal.meaning,
        "band_hz": [float(outcome.frequencies[0]), float(outcome.frequencies[-1])],
        **{key: finite(limit) for key, limit in limits.items() if limit is not None},
        f"worst{unit}": finite(outcome.worst),
        "met": outcome.met,
    } | ({} if outcome.met or not goal.bode_fano else {"bode_fano_db": finite(goal.bode_fano)})


def substrate_summary(substrate: Substrate) -> dict[str, Any]:
    units = {"er": "", "loss_tangent": "", "resistivity": "_ohm_m"}
    return {key + units.get(key, "_mm"): value for key, value in asdict(substrate).items()}


def finding_summary(finding: Finding) -> dict[str, Any]:
    units = dict.fromkeys(("at", "measured", "limit"), "_mm")
    facts = {key + units.get(key, ""): value for key, value in asdict(finding).items()}
    del facts["advisory"], facts["elsewhere"]
    return {"name": finding.name} | facts


def finite(value: Any, digits: int = 4) -> float | None:
    """A number rounded to `digits` decimals, or None for NaN and infinity, which JSON cannot
    hold."""
    return round(float(value), digits) if math.isfinite(value) else None


def _amplifier(response: "Performance") -> dict[str, Any]:
    spec = response.spec
    row, table = spec.design_row, spec.table
    source, load = (polar(each[row]) for each in response.terminations)
    unmeasured = list(dict.fromkeys(name for each in spec.devices for name in each.unmeasured))
    sizes = ("body", "lead_width", "common_lead_width")
    package = {"name": table.package.name, "turned": table.package.turned}
    package |= {f"{key}_mm": getattr(table.package, key) for key in sizes}
    known = not unmeasured
    return {
        "device": spec.device_name,
        "unmeasured": unmeasured,
        "mount": "plate" if table.on_plate else "ridge",
        "goal": table.goal,
        "stability": table.stability,
        "gamma_source": source,
        "gamma_load": load,
        "drawn_gamma_source": source,
        "drawn_gamma_load": load,
        "gain_db": finite(response.gain[row]),
        "noise_figure_db": finite(response.noise_figure[row]),
        "nf_min_db": spec.noise and finite(spec.noise.nf_min),
        "input_return_loss_db": finite(response.return_loss(0)[row], 1),
        "output_return_loss_db": finite(response.return_loss(1)[row], 1) if known else None,
        "least_mu": finite(response.stability.mu.min(), 6) if known else None,
        "checked_band_hz": spec.frequencies[[0, -1]].tolist(),
        "unsafe_bands_hz": [list(band) for band in response.unsafe_bands] if known else None,
        "package": package,
    }


def _on_plate(amplifier: "PlateAmplifier") -> dict[str, Any]:
    from artwork.amplifier.warnings import plate_assumptions

    leads = [round(henries, 13) for henries in amplifier.common_leads]
    return {
        "networks": dict.fromkeys(("input", "output"), "search"),
        "common_lead_inductance_h": leads[0],
        "stages": [
            {"device": stage.device_name, "common_lead_inductance_h": henries}
            for stage, henries in zip(amplifier.spec.stages, leads, strict=True)
        ],
        "bias": _bias(amplifier.supply),
        "assumptions": list(plate_assumptions(amplifier)),
    }


def _on_ridge(amplifier: "Amplifier") -> dict[str, Any]:
    from artwork.amplifier.ridge import arch_of
    from artwork.amplifier.warnings import assumptions

    arch = arch_of(amplifier.spec.table)
    return {
        "gamma_source": polar(amplifier.targets[0]),
        "gamma_load": polar(amplifier.targets[1]),
        "networks": {side.layout.name: side.network for side in amplifier.sides},
        "common_lead_inductance_h": amplifier.spec.table.common_lead_inductance or 0.0,
        "common_lead": arch
        and {"span_mm": arch.span, "height_mm": arch.height, "length_mm": _mm(arch.lead_length)},
        "bias": _bias(amplifier.supply),
        "assumptions": list(assumptions(amplifier)),
    }


def _bias(supply: "Supply | None") -> dict[str, Any] | None:
    if supply is None:
        return None
    point = {key: round(value, 7) for key, value in supply.operating_point.items()}
    return {"resistors_ohm": supply.resistors, "wiring": supply.wiring} | point


def _housing(housing: "Housing") -> dict[str, Any]:
    """The housing's entry. Positions are from the body's lower left corner as seen from the top,
    and heights are from its underside."""
    from artwork.housing.launches import reflection

    spec, table = housing.spec, housing.spec.table
    plate_level = housing.floor_level + table.plating + table.bond
    return {
        "style": table.style,
        "material": table.material,
        "size_mm": _mm(housing.body.size),
        "walls_mm": {face.word: _mm(wall) for face, wall in housing.walls.items()},
        "pocket_depth_mm": spec.pocket_depth,
        "bond_mm": table.bond,
        "cutter_mm": _mm(housing.cutter),
        "cavity_mm": _mm(housing.cavity) if spec.is_box else None,
        "lid_height_mm": spec.substrate.lid_height if spec.is_box else None,
        "cavity_resonance_hz": housing.resonance and round(housing.resonance, -3),
        "partition": housing.partitioned or any(boss.across for boss in housing.bosses),
        "bosses_mm": [_mm(boss.bounds) for boss in housing.bosses],
        "absorbers_mm": [_mm(sheet.bounds) for sheet in housing.absorbers],
        "seal": housing.seal and housing.seal.kind,
        "screw_spacing_mm": housing.seal and _mm(housing.seal.widest_spacing),
        "attach": housing.attachment.joint,
        "plates": {seat.name: {"at_mm": _mm((*seat.at, plate_level))} for seat in housing.seats},
        "transistors_mm": _mm([seat.transistor for seat in housing.seats if seat.transistor]),
        "connectors": [
            {
                "name": jack.name,
                "type": jack.connector.preset,
                "plate": jack.seat.name,
                "port": jack.number,
                "face": jack.face.name,
                "pin_mm": _mm((*jack.seat.point(jack.port.at), jack.bore.at[1])),
                "dielectric_length_mm": None if jack.connector.bead else _mm(jack.wall),
                "reflection": round(reflection(housing, jack), 4),
                "neck_mm": (neck := housing.necks.get(jack.name)) and [neck.width, neck.length],
            }
            for jack in housing.jacks
        ],
        "feedthroughs": [
            {"name": each.name, "plate": each.plate, "face": each.hole.face.name}
            for each in housing.feedthroughs
        ],
        "pieces": {
            piece.name: {"size_mm": _mm(piece.size)}
            for piece in (*housing.pieces, *housing.subcarriers)
        },
    }


def _plate(plate: Plate, product: Product) -> dict[str, Any]:
    layout = plate.drawing.layout
    return {
        "size_mm": _mm(layout.size),
        "geometry": geometry_hash(plate.drawing),
        "delta_s": None if plate.deviation is None else round(plate.deviation, 5),
        "tuned": plate.tuned,
        "solver": plate.solver,
        "radiated_share": plate.field and round(plate.field.radiated, 4),
        "ports": [
            {"at_mm": _mm(p.at), "width_mm": p.width, "facing": _FACING[p.facing], "kind": p.kind}
            for p in layout.ports
        ],
        "parts": [_part(placed, product) for placed in layout.parts],
        "mounted": [
            *(_chip(chip) for placed in layout.parts for chip in placed.mounted),
            *(
                {"name": name, "part": "capacitor", _VALUE_KEYS["capacitor"]: wire.capacitance}
                | {"package": "single-layer", "pads_mm": _mm(wire.ends)}
                for name, wire in layout.single_layers
            ),
            *map(_device, layout.devices),
        ],
        "film_resistors": [
            {"name": film.name, "dc_ohm": finite(film.ohms, 3), "lands_mm": _mm(film.ends)}
            for film in layout.films
        ],
        "straps": [
            {"at_mm": _mm(s.at), "width_mm": s.width, "facing": _FACING[s.facing]}
            for s in layout.straps
        ],
        "crossovers": [
            {"kind": span.kind, "part": placed.part.name, "ends_mm": _mm(span.ends)}
            | {"width_mm": _mm(span.width), "height_mm": _mm(span.height)}
            for placed in layout.parts
            for span in placed.crossovers
            if span.kind != "overlay"
        ],
    } | _imported(plate)


def _imported(plate: Plate) -> dict[str, Any]:
    circuit = plate.drawing.layout.circuit
    if (read := circuit.imported) is None:
        return {}
    artwork = {
        "file": read.file,
        "layer": read.layer,
        "layers": list(read.layers),
        "unit": read.unit,
        "origin_mm": _mm(read.origin),
        "pieces": len(polygons(circuit.extra[0].shape)),
        "vias": [{"at_mm": _mm(via.at), "diameter_mm": via.diameter} for via in read.vias],
    }
    return {"solver": "field" if plate.predicted else None, "artwork": artwork}


def _part(placed: Placed, product: Product) -> dict[str, Any]:
    design, strip = product.design, placed.part.strip
    width = strip.width if strip else placed.cell.pins[0].width
    data: dict[str, Any] = {
        "name": placed.part.name,
        "part": placed.part.kind,
        "width_mm": width,
        "length_mm": _mm(placed.path.length),
        "centre_line_mm": _mm(placed.centre_line),
    }
    if strip:
        line = microstrip.line(width, design.substrate, design.frequency)
        data |= {
            "z0_ohm": round(float(line.z0), 3),
            "eps_eff": round(float(line.eps_eff), 4),
            "drawn_length_deg": round(math.degrees(line.phase_constant * placed.path.length), 3),
            "asked_z0_ohm": (strip.asked or strip).z0,
            "asked_length_deg": (strip.asked or strip).degrees,
            "bends": placed.path.bends,
            "dc_ohm": finite(ohms_per_square(design.substrate) * placed.path.length / width, 6),
        }
    elif not placed.part.branch:
        data["end_width_mm"] = placed.cell.pins[-1].width
    if placed.vias:
        data["vias_mm"] = _mm(placed.vias)
    if placed.dc_pad:
        data["dc_pad_mm"] = _mm(placed.dc_pad)
    if placed.part.body:
        facts = placed.part.body.facts(placed.site, placed.pose)
        data |= {key: _mm(value) if key.endswith("_mm") else value for key, value in facts.items()}
    data.setdefault("mask_width_mm", _mm(data["width_mm"] + design.process.etch_compensation))
    return data


def chip_value(chip: Mapping[str, Any]) -> str:
    """The value of an entry in a plate's "mounted" list, as text like "22 pF" or "BFP640"."""
    if "device" in chip:
        return str(chip["device"])
    units = zip(_VALUE_KEYS.values(), ("F", "H", "Ω"), strict=True)
    return next(engineering(chip[key], unit) for key, unit in units if key in chip)


def _chip(chip: Mounted) -> dict[str, Any]:
    return {
        "name": chip.name,
        "part": chip.part,
        _VALUE_KEYS[chip.part]: chip.value,
        "package": chip.package,
        "pads_mm": _mm(chip.pads),
    }


def _device(device: MountedDevice) -> dict[str, Any]:
    return {
        "name": device.name,
        "part": device.part,
        "device": device.model,
        "package": device.package,
        "touchstone": device.data.file,
        "pins": [
            {"number": foot.number, "label": foot.label, "role": foot.role, "at_mm": _mm(foot.at)}
            | ({} if foot.port is None else {"port": foot.port + 1})
            | ({"wire_inductance_h": float(f"{foot.inductance:.4g}")} if foot.inductance else {})
            for foot in device.feet
        ],
    }


def _mm(value: Any) -> Any:
    """A length, or nested lists of them, rounded to remove floating-point noise."""
    if isinstance(value, list | tuple):
        return [_mm(entry) for entry in value]
    return round(float(value), 9) + 0.0
