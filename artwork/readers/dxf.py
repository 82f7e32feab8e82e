"""Reading a DXF drawing: its unit, its model space or a chosen block, and the blocks within."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from artwork.readers import dxf_document, dxf_entities
from artwork.readers.areas import as_array, repaired
from artwork.readers.contents import (
    Choices,
    Contents,
    counted,
    find_cell,
    layer_name,
    listed,
    require_few,
    size_words,
    unit_length,
)
from synth.constants import Floats
from synth.errors import InputError

_MOST_SHAPES = 100_000
_DEEPEST_BLOCK = 32
_UNITS = {  # by the value of $INSUNITS
    1: ("inches", 25.4),
    2: ("feet", 304.8),
    4: ("millimetres", 1.0),
    5: ("centimetres", 10.0),
    6: ("metres", 1e3),
    8: ("microinches", 25.4e-6),
    9: ("mils", 0.0254),
    10: ("yards", 914.4),
    11: ("ångströms", 1e-7),
    12: ("nanometres", 1e-6),
    13: ("micrometres", 1e-3),
    14: ("decimetres", 100.0),
}
_LIKELY_SIZES = (0.1, 300.0)  # mm
_SMALLEST_WITHOUT_UNIT = 2.5  # mm; a smaller drawing is probably in inches
_INCH_REACH = 0.005  # mm by which ends can miss when inches are written to four decimals
_ANNOTATION = {"TEXT", "MTEXT", "ATTDEF", "ATTRIB", "DIMENSION", "ARC_DIMENSION", "TOLERANCE"}
_ANNOTATION |= {"LEADER", "MULTILEADER", "MLEADER", "ACAD_TABLE", "POINT", "RAY", "XLINE"}
_ANNOTATION |= {"LARGE_RADIAL_DIMENSION", "VIEWPORT", "IMAGE", "OLE2FRAME", "PDFUNDERLAY"}
_ESCAPE = re.compile(r"\\U\+([0-9A-F]{4})", re.IGNORECASE)  # a letter outside the code page
_INHERITED = "0"  # what a block holds on this layer takes the layer of its INSERT


@dataclass
class _Block:
    """The flat content of a block, in its own coordinates. Each entry starts with its layer."""

    shapes: list[tuple[str, BaseGeometry]] = field(default_factory=list)
    passed_over: Counter[tuple[str, str]] = field(default_factory=Counter)
    unreadable: list[tuple[str, str]] = field(default_factory=list)


def read(data: bytes, choices: Choices) -> Contents:
    try:
        return _contents(*dxf_document.load(data), choices)
    except InputError:
        raise
    except Exception as error:  # ezdxf meets a damaged file with errors of many kinds
        raise InputError(f"is damaged, or is not DXF ({error}). Export it again.") from None


def _contents(document: Any, header: dict[str, str], choices: Choices) -> Contents:
    scale, unit = _unit(header, choices)
    spaces = {block.name: block for block in document.blocks if not block.is_any_layout}
    spaces |= {layout.name: layout for layout in document.layouts}
    contents = Contents(cell=find_cell(choices.cell, spaces), cells=list(spaces), unit=unit)
    if scale == 25.4:
        contents.reach = _INCH_REACH
    space = spaces[contents.cell] if contents.cell else document.modelspace()
    block = _Flattener(document).block(space, scale)

    def layer(name: str) -> Any:
        return contents.layers[layer_name(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), name))]

    shapes = _moved([shape for _, shape in block.shapes], scale * np.eye(2), np.zeros(2), 9)
    for (name, _), shape in zip(block.shapes, shapes, strict=True):
        if isinstance(shape, LineString):
            layer(name).curves.append(shape)
        else:
            layer(name).fills += list(repaired([shape]))
    for (name, kind), count in block.passed_over.items():
        layer(name).passed_over[kind] += count
    for name, cause in dict.fromkeys(block.unreadable):
        layer(name).unreadable.append(cause)

    if not contents.cell:
        contents.warnings += _paper_space(document, bool(block.shapes), choices)
    hidden = {e.dxf.name.upper() for e in document.layers if e.is_off() or e.is_frozen()}
    if hidden := hidden & {name.upper() for name, _ in block.shapes}:
        contents.warnings.append(
            f"layers that are off or frozen in the drawing are read all the same: {listed(hidden)}."
        )
    if len(shapes) and not choices.unit:
        contents.warnings += _doubt_of_unit(shapely.total_bounds(shapes), header, unit, choices)
    return contents


def _unit(header: dict[str, str], choices: Choices) -> tuple[float, str]:
    """The millimetres in one unit of the drawing, and words for that unit and its source."""
    if choices.unit:
        return unit_length(choices.unit), f"as {choices.key('unit', choices.unit)} asks"
    if not (code := int(float(header.get("$INSUNITS", 0)))):
        return 1.0, "in millimetres, as it states no unit"
    if code not in _UNITS:
        raise InputError(
            f"its unit ($INSUNITS = {code}) is not one for plates. "
            f"Give the right one, like {choices.key('unit', 'mm')}."
        )
    return _UNITS[code][1], f"in {_UNITS[code][0]}, as it states"


def _doubt_of_unit(
    bounds: Floats, header: dict[str, str], unit: str, choices: Choices
) -> list[str]:
    width, height = bounds[2:] - bounds[:2]
    size, stated = max(width, height), float(header.get("$INSUNITS", 0))
    imperial = header.get("$MEASUREMENT") == "0"
    if _LIKELY_SIZES[0] <= size <= _LIKELY_SIZES[1] and (
        stated or (size >= _SMALLEST_WITHOUT_UNIT and not imperial)
    ):
        return []
    return [size_words((width, height), unit, choices)]


def _paper_space(document: Any, has_model: bool, choices: Choices) -> list[str]:
    """A warning of shapes on the drawing's sheets. If there are no others, it is an error."""
    kinds = {*dxf_entities.KINDS, "INSERT"}
    sheets = {
        layout.name: Counter(e.dxftype() for e in layout if e.dxftype() in kinds)
        for layout in document.layouts
        if not layout.is_modelspace
    }
    if not (sheets := {name: found for name, found in sheets.items() if found}):
        return []
    where = "; ".join(f"{counted(found)} on {name}" for name, found in sheets.items())
    if has_model:
        return [f"passed over its paper space: {where}."]
    raise InputError(
        f"has no shapes in model space. They are in paper space: {where}. Move them to model "
        f"space, or read that sheet with {choices.key('cell', next(iter(sheets)))}."
    )


def _moved(shapes: list[BaseGeometry], matrix: Floats, offset: Floats, decimals: int = 15) -> Any:
    return shapely.transform(as_array(shapes), lambda xy: (xy @ matrix + offset).round(decimals))


class _Flattener:
    """Replaces each INSERT by its block. A block is worked out once for each scale."""

    def __init__(self, document: Any) -> None:
        self._document = document
        self._known: dict[tuple[str, float], _Block] = {}
        self._frozen = {layer.dxf.name.upper() for layer in document.layers if layer.is_frozen()}

    def block(self, entities: Any, size: float, depth: int = 0) -> _Block:
        """`size` is the length, on the plate and in millimetres, of one unit of the block."""
        if depth > _DEEPEST_BLOCK:
            raise InputError("its blocks contain themselves. Mend the hierarchy.")
        block = _Block()
        for entity in entities:
            kind, layer = entity.dxftype(), _layer_of(entity)
            if entity.dxf.is_supported("invisible") and entity.dxf.invisible:
                block.passed_over[layer, f"invisible {kind}"] += 1
            elif kind in _ANNOTATION:
                block.passed_over[layer, kind] += 1
            elif cause := self._why_unreadable(entity):
                block.unreadable.append((layer, cause))
            elif kind == "INSERT":
                self._insert(block, entity, size, depth)
            elif (shape := dxf_entities.geometry(entity, size)).is_empty:
                block.passed_over[layer, f"{kind} of no size"] += 1
            else:
                block.shapes.append((layer, shape))
            require_few(len(block.shapes), most=_MOST_SHAPES)
        return block

    def _why_unreadable(self, entity: Any) -> str | None:
        from ezdxf.xclip import XClip

        kind = entity.dxftype()
        if kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh):
            kind = "POLYLINE mesh"
        if kind not in {*dxf_entities.KINDS, "INSERT"}:
            return f"holds a {kind}, which cannot be read as an area. Explode it to lines."
        x, y, z = entity.dxf.get("extrusion", (0, 0, 1))
        if kind not in ("LINE", "SPLINE") and np.hypot(x, y) > 1e-6 * abs(z):
            return f"holds a {kind} that is tilted out of the XY plane. Flatten the drawing."
        if kind != "INSERT":
            return None
        name = entity.dxf.name
        if (definition := self._document.blocks.get(name)) is None:
            return f"uses a block {name} that it does not hold. Export it whole."
        if definition.block.is_xref or definition.block.is_xref_overlay:
            return (
                f"has an external reference (XREF) to {definition.block.dxf.xref_path or name}, "
                "whose shapes are not in this file. Bind it, or detach it, and export it again."
            )
        if (clip := XClip(entity)).has_clipping_path and clip.is_clipping_enabled:
            return f"shows a clipped part of the block {name}. Explode it, and trim its lines."
        return None

    def _insert(self, block: _Block, insert: Any, size: float, depth: int) -> None:
        dxf, own = insert.dxf, _layer_of(insert)
        key = dxf.name.upper(), size * (max(abs(dxf.xscale), abs(dxf.yscale)) or 1)
        if key not in self._known:
            self._known[key] = self.block(self._document.blocks[dxf.name], key[1], depth + 1)
        inner, copies = self._known[key], max(insert.mcount, 1)

        def outer(layer: str) -> str:
            return own if layer == _INHERITED else layer

        for (layer, kind), count in inner.passed_over.items():
            block.passed_over[outer(layer), kind] += count * copies
        block.passed_over += Counter({(own, "ATTRIB"): len(insert.attribs)})
        block.unreadable += [(outer(layer), cause) for layer, cause in set(inner.unreadable)]
        shown = inner.shapes
        if own.upper() in self._frozen:  # which hides the whole block, whatever its layers
            shown = [(layer, shape) for layer, shape in shown if outer(layer) == own]
            for layer in (layer for layer, _ in inner.shapes if outer(layer) != own):
                block.passed_over[layer, f"shape of a block on the frozen layer {own}"] += copies
        if not shown:
            return
        layers, shapes = [outer(layer) for layer, _ in shown], [shape for _, shape in shown]
        points = int(shapely.get_num_coordinates(as_array(shapes)).sum())
        require_few(len(block.shapes) + copies * len(shapes), copies * points, _MOST_SHAPES)
        for copy in insert.multi_insert() if copies > 1 else [insert]:
            matrix = np.array(list(copy.matrix44().rows()))
            block.shapes += zip(layers, _moved(shapes, matrix[:2, :2], matrix[3, :2]), strict=True)


def _layer_of(entity: Any) -> str:
    """ezdxf keeps an entity that it does not know as bare tags."""
    dxf = entity.dxf
    if not dxf.is_supported("layer") and hasattr(entity, "graphic_properties"):
        return str(entity.graphic_properties().get("layer", _INHERITED))
    return str(dxf.get("layer", _INHERITED)) or _INHERITED
