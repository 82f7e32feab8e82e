"""Housings around bare outlines with ports, so that no circuit has to be placed."""

import random
from pathlib import Path
from types import SimpleNamespace

import shapely

import artwork
from artwork.core.port import Port
from artwork.core.pose import Heading
from artwork.core.process import Process
from artwork.core.strap import Strap
from artwork.export.cam import cam_dxf
from artwork.housing.sizing import house
from artwork.housing.warnings import housing_warnings
from tests.artwork.housing.machined import Machined

CONNECTORS = ["sma-2-hole-tab", "sma-4-hole-tab", "sma-2-hole", "sma-bead", "2.92mm-bead"]


def plate(size, *ports, devices=(), pads=(), straps=()):
    """Each port, device port and strap is a point on an edge."""

    def port(at):
        edges = {
            Heading.LEFT: at[0] == 0,
            Heading.RIGHT: at[0] == size[0],
            Heading.DOWN: at[1] == 0,
        }
        facing = next((edge for edge, on_it in edges.items() if on_it), Heading.UP)
        return Port(at, 0.6, facing, "device" if at in devices else "connector")

    def part(start, end, pad=None):
        box = shapely.LineString([start, end]).buffer(0.3, cap_style="flat").bounds
        kind = SimpleNamespace(branch=bool(pad))
        return SimpleNamespace(supply_pad=pad, boxes=[box], centre_line=[start, end], part=kind)

    ends, middle = (*ports, *devices), (size[0] / 2, size[1] / 2)
    parts = [part(end, middle) for end in ends] + [part(pad, middle, pad) for pad in pads]
    straps = [Strap(at, 1.0, port(at).facing) for at in straps]
    circuit = SimpleNamespace(
        active=False, extra=(), keep_outs=(), process=Process(0.4, 0.4, 0.6, 0.6)
    )
    return SimpleNamespace(
        size=size,
        ports=list(map(port, ends)),
        parts=parts,
        circuit=circuit,
        straps=straps,
        devices=(),
    )


def housed(plates, /, gigahertz=2, substrate="alumina-99.6", **keys):
    """The housing and its findings. The plates are named a, b, c and so on."""
    for name, each in zip("abcdefgh", plates, strict=False):
        each.name = name
    design = {
        "frequency": f"{gigahertz} GHz",
        "substrate": {"preset": substrate},
        "plates": {each.name: {"chain": [{"part": "feed"}]} for each in plates},
        "housing": keys,
    }
    return house(artwork.load(design).housing, plates)


def warnings_of(housing):
    return " ".join(housing_warnings(housing, None))


def from_cam(piece):
    Path("piece.dxf").write_bytes(cam_dxf(piece))
    return Machined("piece.dxf")


def random_housing(seed):
    dice = random.Random(seed)

    def along(side):
        return round(dice.choice([side / 2, dice.uniform(2.3, side - 2.3)]), 2)

    plates, count = [], dice.choice([1, 1, 2, 3])
    transistors = [False, *(dice.random() < 0.6 for _ in range(count - 1)), False]
    for index in range(count):
        length, width = (round(dice.uniform(7, dice.choice([20, 50])), 1) for _ in "xy")
        ends = [(0, along(width)), (length, along(width))]
        devices = [at for at, on in zip(ends, transistors[index:], strict=False) if on]
        ports = [at for at in ends if at not in devices]
        ports += [(along(length), y) for y in (0, width) if dice.random() < 0.2]
        pads = [(length / 2, 0.8 * width)] * (dice.random() < 0.3)
        straps = [(length * share, 0) for share in (0.4, 0.7)] * (seed % 4 == 3)
        plates.append(plate((length, width), *ports, devices=devices, pads=pads, straps=straps))
    box = dice.random() < 0.8
    return housed(
        plates,
        gigahertz=round(2 ** dice.uniform(0, 4.2), 1),
        substrate=dice.choice(["alumina-99.6", "alumina-99.6", "fused-silica", "duroid-5880"]),
        style="box" if box else "carrier",
        compartment=box and dice.random() < 0.25,
        threads=dice.choice(["metric", "metric", "inch"]),
        attach=dice.choice(["auto", "auto", "auto", "kovar"]),
        connector=dice.choice(CONNECTORS),
        connectors={"J2": dice.choice(CONNECTORS)},
    )
