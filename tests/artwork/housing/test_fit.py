"""The housing's DXF, read back by ezdxf: the plates seat, the pins land, no hole breaks through."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

import artwork
from artwork.export.cam import cam_dxf
from tests.artwork.housing.machined import THREADS, Machined
from tests.artwork.housing.plates import housed, plate
from tests.support import BLOCK, FEED, part

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

FACES = {"-x": "LEFT", "+x": "RIGHT", "-y": "FRONT", "+y": "BACK"}
PLATING, BOND = 0.005, 0.05
TWO_HOLES, FOUR_HOLES = (
    [(-6.11, 0), (6.11, 0)],
    [(u, v) for u in (-4.32, 4.32) for v in (-4.32, 4.32)],
)


def pair(first, second, heights, housing="", substrate="alumina-99.6", biased=False):
    """Two plates around a transistor."""
    lines = [f'frequency = "8 GHz"\n[substrate]\npreset = "{substrate}"\n[housing]\n{housing}']
    stub = part("stub", width="0.3 mm", length="2 mm", end="bypass")
    for name, size, y, way in zip("ab", (first, second), heights, (1, -1), strict=True):
        ports = [f'{{ kind = "{kind}", y = "{y} mm" }}' for kind in ("connector", "device")[::way]]
        chain = [FEED, BLOCK, FEED, stub, FEED][::way] if biased else [FEED]
        lines.append(f"[plates.{name}]\nsize = {json.dumps([f'{side} mm' for side in size])}")
        lines.append(f"ports = [{', '.join(ports)}]\nchain = [{', '.join(chain)}]")
    Path("pair.toml").write_text("\n".join(lines), "utf-8")
    return "pair.toml"


def machined(path):
    """The body, and design.json. The drawing is not needed."""
    built = artwork.build(path, "out", ["json"])
    for piece in built._product.housing.pieces:
        Path(f"{piece.name}.dxf").write_bytes(cam_dxf(piece))
    return Machined("body.dxf"), built.summary


def dc_pads(data):
    return [
        np.add(data["housing"]["plates"][name]["at_mm"][:2], entry["dc_pad_mm"])
        for name, each in data["plates"].items()
        for entry in each["parts"]
        if "dc_pad_mm" in entry
    ]


def assert_sound(body):
    for cut in body.cuts:
        assert cut.shape.is_valid
        if cut.thread:
            assert cut.diameter == pytest.approx(THREADS[cut.thread][1])
        if cut.thread and cut.thread not in ("M3", "4-40", "0.250-36"):  # these are not blind
            assert cut.depth >= 1.5 * THREADS[cut.thread][0]
            assert body.is_metal(body.around(cut, 0.75, 2.2), but=cut).all()


def assert_jack(body, face, point, line_top, pin, screws):
    bores = [cut for cut in body.find(face, "DRILL") if cut.diameter == pytest.approx(4.1)]
    across = int(face in ("LEFT", "RIGHT"))
    bore = min(bores, key=lambda cut: abs(body.centre(cut)[across] - point[across]))
    axis = body.centre(bore)
    assert axis[across] == pytest.approx(point[across], abs=1e-3)
    assert -1e-3 <= axis[2] - pin / 2 - line_top <= 0.012
    assert not body.is_metal(np.linspace(axis, [*point, axis[2]], 400)).any()
    for offset in screws:
        wanted = shapely.Point(np.add(bore.shape.centroid.coords[0], offset))
        assert min(cut.shape.centroid.distance(wanted) for cut in body.find(face, "TAP")) < 1e-3


def assert_fits(body, data, pin=0.15, screws=TWO_HOLES, lead_height=0.0):
    substrate, devices = data["substrate"], []
    thickness = BOND + substrate["height_mm"] + substrate["metal_thickness_mm"]
    for name, each in data["plates"].items():
        corner, size = np.array(data["housing"]["plates"][name]["at_mm"][:2]), each["size_mm"]
        outline = shapely.box(*corner, *(corner + size))
        largest = outline.buffer(0.025 + PLATING + 0.02, join_style="mitre")
        [pocket] = (
            cut
            for cut in body.find("TOP", "POCKET")
            if cut.shape.contains(largest) and cut.depth == data["housing"]["pocket_depth_mm"]
        )
        radius = data["housing"]["cutter_mm"] / 2
        assert pocket.shape.buffer(-radius, 64).buffer(radius, 64).contains(largest)
        for way in ((0.1, 0), (-0.1, 0), (0, 0.1), (0, -0.1)):
            assert not pocket.shape.contains(shapely.affinity.translate(outline, *way))
        floor = body.level(*outline.centroid.coords[0])
        grid = np.mgrid[0:1:40j, 0:1:40j].reshape(2, -1).T * size + corner
        assert body.is_metal(np.c_[grid, np.full(len(grid), floor - 0.01)]).mean() > 0.999
        if data["housing"]["style"] == "box":
            lid = body.size[2] - floor - BOND - substrate["height_mm"]
            assert substrate["lid_height_mm"] == pytest.approx(lid, abs=0.006)
        for port in each["ports"]:
            point = corner + port["at_mm"]
            if port["kind"] == "device":
                devices.append(point)
            else:
                assert_jack(
                    body, FACES[port["facing"]], point, floor + PLATING + thickness, pin, screws
                )
    if devices:
        assert devices[0][1] == pytest.approx(devices[1][1])
        x, y = np.mean(devices, axis=0)
        assert body.level(x, y) + lead_height == pytest.approx(floor + thickness, abs=0.011)
        beside = (devices[1][0] - devices[0][0]) / 2 + 0.3
        for side in (-beside, beside):
            assert body.level(x, y + side) == pytest.approx(floor + thickness, abs=0.006)
    assert_sound(body)


@pytest.mark.parametrize("template", ["wefax", "lna-1ghz"])
def test_the_templates(template, built):
    body, data = Machined(built(template).folder / "housing.dxf"), built(template).summary
    assert_fits(body, data)
    first, second = (data["housing"]["plates"][name]["at_mm"][0] for name in ("input", "output"))
    assert 2.54 <= second - first - 25.4 < 2.7  # a 100-mil package between the plates
    pieces = {path.name for path in built(template).folder.glob("housing-[lc]*")}
    if template == "wefax":
        assert "brass" in data["housing"]["material"]
        assert pieces == {"housing-lid.dxf", "housing-cover.dxf"}
    else:
        assert not pieces
        assert body.level(body.size[0] / 3, 0.5) < body.size[2] - 3  # it is open at the front


@pytest.mark.parametrize("style", ["box", "carrier"])
@pytest.mark.parametrize(
    ("first", "second", "heights", "substrate", "keys", "expected"),
    [
        ((25.4, 25.4), (25.4, 25.4), (12.7, 12.7), "alumina-99.6", "", {}),
        ((6, 5), (8.33, 4), (2.5, 2), "fused-silica", 'threads = "inch"', {}),
        ((50.8, 12.7), (12.7, 40), (2.5, 31), "ro4003c", 'connector = "sma-2-hole"', {"pin": 1.27}),
        (
            (30, 20),
            (18, 26),
            (17, 4),
            "duroid-5880",
            'connector = { preset = "sma-4-hole", screw = "M2.5" }',
            {"pin": 1.27, "screws": FOUR_HOLES},
        ),
        (
            (120, 80),
            (15, 15),
            (40, 7),
            "alumina-96",
            'lead_height = "0.56 mm"\nconnector = { pin = "0.5 mm", upright = true }',
            {"pin": 0.5, "screws": [(0, -6.11), (0, 6.11)], "lead_height": 0.56},
        ),
    ],
    ids=["inch plates", "tiny", "offset", "four holes", "large"],
)
def test_pairs_of_plates(style, first, second, heights, substrate, keys, expected):
    path = pair(first, second, heights, f'style = "{style}"\n{keys}', substrate)
    assert_fits(*machined(path), **expected)


@pytest.mark.parametrize("keys", ["", 'connector = "sma-4-hole-tab"\nthreads = "inch"'])
def test_a_compartment_is_reached_only_by_its_feedthroughs(keys):
    body, data = machined(
        pair((14, 16), (22, 19), (8, 9), f"compartment = true\n{keys}", biased=True)
    )
    assert_fits(body, data, screws=FOUR_HOLES if keys else TWO_HOLES)
    [room] = body.find("BOTTOM", "POCKET")
    large = [cut for cut in body.cuts if cut.thread in ("M3", "4-40")]
    pads = dc_pads(data)
    risers = [cut for cut in large if cut.face == "BOTTOM"]
    assert len(risers) == len(pads) == len(large) - 1
    for cut, pad in zip(risers, pads, strict=True):
        x, y, _ = body.centre(cut)
        assert np.hypot(*(pad - (x, y))) < 13
        assert room.shape.contains(cut.shape.buffer(1.3))
        assert not body.is_metal(np.linspace((x, y, 0), (x, y, body.size[2]), 300)).any()
    supply = body.centre(large[-1])
    assert not body.is_metal(np.linspace(supply, (supply[0], body.size[1] / 2, supply[2]))).any()

    for name, face in (("lid", "TOP"), ("cover", "BOTTOM")):
        piece = Machined(f"{name}.dxf")
        assert piece.size[:2] == pytest.approx(body.size[:2])
        needed = [cut for cut in body.find(face, "TAP") if cut not in large]
        # Mounting holes pass through every piece, and the dowels' holes through the lid.
        needed += [cut for cut in body.find("TOP", "DRILL") if face == "TOP" or cut.diameter > 3]
        wanted = sorted(tuple(body.centre(cut)[:2].round(3)) for cut in needed)
        assert (
            sorted(tuple(piece.centre(c)[:2].round(3)) for c in piece.find(face, "DRILL")) == wanted
        )


def test_dc_enters_a_plain_box_through_its_walls():
    body, data = machined(pair((14, 16), (22, 19), (8, 9), biased=True))
    assert_fits(body, data)
    holes = [cut for cut in body.cuts if cut.thread == "M3"]
    for cut, pad in zip(holes, dc_pads(data), strict=True):
        x, y, z = body.centre(cut)
        assert abs(x - pad[0]) < 4
        assert z > body.level(*pad) + 0.7 + 2
        assert not body.is_metal(np.linspace((x, y, z), (x, pad[1], z), 300)).any()


def with_ports(ports, **keys):
    return housed([plate((40, 30), *ports)], **keys)


@pytest.mark.parametrize("style", ["box", "carrier"])
def test_ports_on_every_edge_and_two_on_one(style):
    ports = [(0, 5), (0, 24), (40, 9), (11, 30), (33, 0)]
    housing, findings = with_ports(ports, style=style)
    assert not findings
    Path("body.dxf").write_bytes(cam_dxf(housing.body))
    body, corner = Machined("body.dxf"), np.array(housing.seats[0].at)
    line_top = body.level(*(corner + 15)) + PLATING + BOND + 0.64
    for at, face in zip(ports, ("LEFT", "LEFT", "RIGHT", "BACK", "FRONT"), strict=True):
        assert_jack(body, face, corner + at, line_top, 0.15, TWO_HOLES)
    assert_sound(body)


def test_flanges_that_collide_are_found_and_the_remedy_works():
    ports = [(0, 10), (0, 21)]
    [collision] = (f for f in with_ports(ports)[1] if f.rule == "collision")
    assert "11.00 mm apart, and need 15.9 mm" in collision.problem
    assert "upright = true" in collision.remedy
    assert not with_ports(ports, connector={"upright": True})[1]


def test_the_metal_between_crossing_holes():
    housing, _ = with_ports([(0, 15)])
    bore = replace(housing.jacks[0].bore, at=(10, 5), diameter=4, depth=20)
    lid_screw = next(hole for hole in housing.body.holes if hole.name == "lid screw")
    beside = replace(lid_screw, at=(8, 14.5), thread=None, diameter=2, depth=9, through=True)
    assert housing.body.between(bore, beside) == pytest.approx(1.5, abs=0.01)
    # Its end is 4 above the axis and its edge 3 beside it: 5 from the axis.
    above = replace(beside, at=(8, 14), depth=housing.body.size[2] - 9)
    assert housing.body.between(above, bore) == pytest.approx(3, abs=0.01)
