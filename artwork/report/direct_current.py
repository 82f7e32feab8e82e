"""The DC solution in design.json, and in words."""

from collections.abc import Mapping
from typing import Any

from artwork.simulate.dc.circuit import Element
from artwork.simulate.dc.operating_point import OperatingPoint
from synth.units import rounded


def dc_summary(point: OperatingPoint) -> dict[str, Any] | None:
    """None if no current flows and no voltage is given."""
    if len(point.potentials) < 2:
        return None
    elements = point.circuit.elements
    return {
        "transistors": [
            {"name": each.name} | _rounded(point.figures(each))
            for each in point.circuit.transistors
        ],
        "feeds": [
            {"plate": flow.pad.owner.plate, "part": flow.pad.owner.name}
            | _rounded({"pad_v": point.volts(flow.pad.node)})
            | _rounded({"current_a": flow.amperes, "drop_v": flow.drop})
            for flow in point.flows()
        ],
        "lines": [
            _element(point, each) | _rounded({"current_density_a_mm2": point.density(each)})
            for each in elements
            if each.section and point.amperes(each)
        ],
        "resistors": [
            _element(point, each) | _rounded({"rating_w": each.rating})
            for each in elements
            if each.kind == "resistor" and point.amperes(each)
        ],
    }


def _element(point: OperatingPoint, element: Element) -> dict[str, Any]:
    amperes = point.amperes(element)
    return {"plate": element.owner and element.owner.plate, "name": element.name} | _rounded(
        {
            "resistance_ohm": element.ohms,
            "current_a": amperes,
            "drop_v": amperes * (element.ohms or 0),
            "power_w": point.watts(element),
        }
    )


def _rounded(figures: Mapping[str, float | None]) -> dict[str, float | None]:
    return {key: x and float(f"{x:.5g}") for key, x in figures.items()}


def dc_rows(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Each transistor's bias, each feed's drop and each resistor's power, as a label and a text."""
    if (dc := summary.get("dc")) is None:
        return []
    rows = []
    for each in dc["transistors"]:
        figures = (
            (key[:-2].upper(), key[-1].upper(), x) for key, x in each.items() if key != "name"
        )
        if text := ", ".join(f"{name} {rounded(x, unit)}" for name, unit, x in figures):
            rows.append((each["name"], text))
    for feed in dc["feeds"]:
        text = f"{rounded(feed['current_a'], 'A')}; its metal drops {rounded(feed['drop_v'], 'V')}"
        rows.append((f"{feed['plate']}, {feed['part']}", text))
    for each in dc["resistors"]:
        units = (("resistance_ohm", "Ω"), ("current_a", "A"), ("power_w", "W"))
        rows.append((each["name"], ", ".join(rounded(each[key], unit) for key, unit in units)))
    return rows
