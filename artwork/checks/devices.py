"""Checking that each device gets the common lead that was asked for."""

from collections.abc import Iterator

from artwork.checks.finding import Finding, Inspection
from synth.units import rounded

_ALLOWED = 0.06  # of the inductance; the rest of a tenth is left for the model's own error


def common_leads(seen: Inspection) -> Iterator[Finding]:
    for placed in (placed for placed in seen.layout.parts if placed.cell.devices):
        from artwork.parts.packaged.body import DeviceBody

        body = placed.part.body
        if not (isinstance(body, DeviceBody) and (asked := body.asked_inductance)):
            continue
        drawn = body.common_lead_inductance(body.home, placed.site.to_edge)
        if abs(drawn / asked - 1) <= _ALLOWED:
            continue
        remedy = f'Give common_lead_inductance = "{rounded(drawn, "H")}"'
        if body.common_lead_length != body.with_inductance(asked, body.home).common_lead_length:
            remedy += ", or remove common_lead_length."
        elif placed.cell.grounds:
            remedy += ', or use process.ground = "via".'
        elif drawn < asked:
            remedy += ", which is the most that a strip can give here."
        else:
            remedy += ", which is the least that can be made, or use a thinner substrate."
        problem = (
            f"its common lead is drawn with {rounded(drawn, 'H')}, and {rounded(asked, 'H')} "
            "was asked for."
        )
        at = placed.on_plate.devices[0].common_feet[0].at
        yield seen.finding("common-lead", at, problem, remedy)


CHECKS = (common_leads,)
