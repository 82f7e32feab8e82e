"""Design rules and connectivity, on the polygons that are written; and geometry comparison."""

from artwork.checks import connectivity, devices, imported, rules
from artwork.checks.finding import Finding, Inspection
from artwork.mask.metal import Drawing


def findings(drawing: Drawing) -> list[Finding]:
    """Run every check on a plate, and return the worst breach of each rule at each part."""
    inspection = Inspection(drawing)
    if drawing.layout.circuit.imported:
        return imported.findings(inspection)
    worst: dict[str, Finding] = {}
    for check in (*rules.CHECKS, *connectivity.CHECKS, *devices.CHECKS):
        for finding in sorted(check(inspection), key=lambda f: (f.measured or 0, f.at)):
            worst.setdefault(finding.name, finding)
    return list(worst.values())
