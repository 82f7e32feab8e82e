"""Housings around bare outlines with ports, so that no circuit has to be placed."""

from pathlib import Path
from types import SimpleNamespace

import artwork
from artwork.core.layout import Port
from artwork.core.pose import Heading
from artwork.export.cam import cam_dxf
from artwork.housing.sizing import house
from artwork.housing.warnings import housing_warnings
from tests.artwork.housing.machined import Machined


def plate(size, *ports, devices=(), pads=()):
    """Each port and device port is a point on an edge."""

    def port(at):
        edges = {
            Heading.LEFT: at[0] == 0,
            Heading.RIGHT: at[0] == size[0],
            Heading.DOWN: at[1] == 0,
        }
        facing = next((edge for edge, on_it in edges.items() if on_it), Heading.UP)
        return Port(at, 0.6, facing, "device" if at in devices else "connector")

    parts = [SimpleNamespace(dc_pad=pad) for pad in pads]
    return SimpleNamespace(size=size, ports=list(map(port, (*ports, *devices))), parts=parts)


def housed(plates, /, gigahertz=2, substrate="alumina-99.6", **keys):
    """The housing and its findings. The plates are named a, b, c and so on."""
    for name, each in zip("abcdefgh", plates, strict=False):
        each.name, each.circuit = name, SimpleNamespace(frequency=gigahertz * 1e9)
    design = {
        "frequency": f"{gigahertz} GHz",
        "substrate": {"preset": substrate},
        "plates": {each.name: {"chain": [{"part": "feed"}]} for each in plates},
        "housing": keys,
    }
    return house(artwork.load(design).housing, plates)


def warnings_of(housing):
    return " ".join(housing_warnings(housing, housing.spec.frequency, None))


def from_cam(piece):
    Path("piece.dxf").write_bytes(cam_dxf(piece))
    return Machined("piece.dxf")
