"""The files for a board house and for KiCad. benchmarks/kicad_rules.py tries KiCad itself."""

import json
import re

import gerbonara
import pytest
import shapely
from shapely.affinity import scale

from tests.support import FEED, assert_same_metal, build, part, shape

CHAIN = (FEED, part("stub", z0=50, length="3 mm", end="short"), FEED)
PLATE = 'size = ["12 mm", "14 mm"]'
ETCH = '[process]\netch_compensation = "0.05 mm"'


def test_the_job_file_lists_both_sides_and_the_stack():
    folder = build(*CHAIN, plate=PLATE, top=ETCH, only=["gbr"]).folder
    job = json.loads((folder / "p.gbrjob").read_text())
    listed = {entry["Path"]: entry["FileFunction"] for entry in job["FilesAttributes"]}
    assert set(listed) == {"p.gbr", "p-bottom.gbr", "p-outline.gbr", "p.drl"}
    for name, function in listed.items():
        assert f"TF.FileFunction,{function}" in (folder / name).read_text()
    assert listed["p-bottom.gbr"] == "Copper,L2,Bot"
    [plane] = gerbonara.GerberFile.open(folder / "p-bottom.gbr").objects
    assert_same_metal(shapely.Polygon(plane.outline), shapely.box(0, 0, 12, 14))
    assert job["GeneralSpecs"]["Size"] == {"X": 12, "Y": 14}
    assert "0.05 mm of etch compensation" in job["GeneralSpecs"]["Notes"]
    assert [layer["Thickness"] for layer in job["MaterialStackup"]] == [0.005, 0.635, 0.005]


@pytest.mark.parametrize("setback", [0, 0.1])
def test_a_footprint_has_the_finished_metal_with_pads_at_its_ports_and_vias(setback):
    top = f'{ETCH}\nsetback = "{setback} mm"'
    folder = build(*CHAIN, plate=PLATE, top=top, only=["kicad", "gds"]).folder
    text = (folder / "p.kicad_mod").read_text()
    metal = scale(shape(folder / "p.gds", "FINISHED"), 1, -1, origin=(0, 0))
    outlines = re.findall(r'\(fp_poly \(pts (.*)\) \(layer "F.Cu"\)', text)
    copper = [
        shapely.Polygon([map(float, xy) for xy in re.findall(r"\(xy (\S+) (\S+)\)", outline)])
        for outline in outlines
    ]
    assert_same_metal(shapely.union_all(copper), metal)

    pads = re.findall(r'\(pad "(\d)" (\w+) \w+ \(at (\S+) (\S+)\) \(size (\S+) (\S+)\)', text)
    assert [pad[:2] for pad in pads] == [("1", "smd"), ("2", "smd"), ("3", "thru_hole")]
    first, second, via = (
        shapely.box(x - w / 2, y - h / 2, x + w / 2, y + h / 2)
        for x, y, w, h in (map(float, pad[2:]) for pad in pads)
    )
    assert all(metal.buffer(1e-5).covers([first, second, via]))
    assert (first.bounds[0], second.bounds[2]) == pytest.approx((setback, 12 - setback), abs=1e-5)
    hole = shape(folder / "p.gds", "VIA").centroid
    assert (via.centroid.x, -via.centroid.y) == pytest.approx((hole.x, hole.y), abs=1e-5)
    assert "(drill 0.500000)" in text
