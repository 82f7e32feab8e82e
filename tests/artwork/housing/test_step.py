"""housing.step, read back by OpenCascade and compared with the CAM files."""

import sys
from importlib.util import find_spec
from itertools import combinations
from pathlib import Path

import pytest

import artwork
from tests.artwork.housing.machined import Machined
from tests.artwork.housing.whole import assert_same_piece, read_step
from tests.support import FEED, INCH_PLATE, build, design, run

needs_opencascade = pytest.mark.skipif(not find_spec("OCP"), reason="OpenCascade is not installed")


@needs_opencascade
def test_the_solids_are_those_of_the_cam_files_and_fit_together(built, capfd):
    from OCP.BRepAlgoAPI import BRepAlgoAPI_Common
    from OCP.TopAbs import TopAbs_SOLID
    from OCP.TopExp import TopExp_Explorer

    from artwork.export.step import housing_step

    wefax = built("wefax")
    content = housing_step(wefax._product.housing)
    assert capfd.readouterr().out == ""
    assert b"SI_UNIT(.MILLI.,.METRE.)" in content
    solids = read_step(content)
    assert list(solids) == ["body", "lid", "cover", "plate input", "plate output"]
    for name, file in {"body": "housing", "lid": "housing-lid", "cover": "housing-cover"}.items():
        assert_same_piece(solids[name], Machined(wefax.folder / f"{file}.dxf"))
    assert [solids[name].corner[2] for name in ("cover", "lid")] == pytest.approx(
        [-3, 15], abs=1e-3
    )
    for name, place in wefax.summary["housing"]["plates"].items():
        assert solids[f"plate {name}"].corner == pytest.approx(place["at_mm"], abs=1e-3)
        assert solids[f"plate {name}"].volume == pytest.approx(25.4 * 25.4 * 0.64)
    for first, second in combinations(solids.values(), 2):
        shared = BRepAlgoAPI_Common(first.shape, second.shape).Shape()
        assert not TopExp_Explorer(shared, TopAbs_SOLID).More()


@needs_opencascade
def test_it_is_written_on_request_and_is_the_same_each_time():
    top = '[export]\nalso = ["step"]\n[housing]\nstyle = "carrier"'
    path = design(FEED, top=top, plate=INCH_PLATE)
    Path(path).write_text(path.read_text("utf-8").replace("plates.p", 'plates."Ω-ß"'), "utf-8")
    first, second = (artwork.build(path, name, ["step"]).files[0].read_bytes() for name in "ab")
    assert first == second
    assert list(read_step(first)) == ["body", "plate Ω-ß"]
    assert not build(FEED, only=["step"]).files


def test_without_opencascade_it_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "OCP.BRepAlgoAPI", None)
    monkeypatch.delitem(sys.modules, "artwork.export.step", raising=False)
    result = run("build", design(FEED, top="[housing]"), "--only", "step", "-o", "out")
    assert result.exit_code == 2
    assert "pip install --upgrade cadquery-ocp-novtk" in result.stderr
    assert not Path("out").exists()
