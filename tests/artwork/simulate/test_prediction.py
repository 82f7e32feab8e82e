"""Against openEMS, with no loss and metal of no thickness."""

import json
from pathlib import Path

import numpy as np
import pytest
import skrf

import artwork
from artwork.pipeline.make import make
from artwork.simulate.prediction import sweep
from tests.support import BLOCK, FEED, IDEAL_ALUMINA, INCH_PLATE, build, design, part, polar, s_at

FULL_WAVE = Path(__file__).parent / "full_wave"
SOLVED = json.loads((FULL_WAVE / "openems.json").read_text())["plates"]
HALF = part("line", width="0.61 mm", length="5 mm")
STUBS = {
    ("open", 1): (polar(0.119, -127.3), polar(0.993, -37.4)),
    ("open", 1.68): (polar(0.199, -152.8), polar(0.980, -62.8)),
    ("open", 3): (polar(0.359, 156.7), polar(0.933, -113.4)),
    ("open", 6): (polar(0.830, 27.9), polar(0.557, 118.1)),
    ("short", 1): (polar(0.946, 130.4), polar(0.326, 40.5)),
    ("short", 1.68): (polar(0.859, 97.8), polar(0.512, 7.8)),
    ("short", 3): (polar(0.645, 37.6), polar(0.764, -52.3)),
    ("short", 6): (polar(0.202, -84.1), polar(0.978, -174.4)),
}


def predicted(*chain, gigahertz, top=IDEAL_ALUMINA):
    built = build(*chain, only=["s2p"], frequency=f"{gigahertz} GHz", top=top)
    return s_at(built.folder / "p.s2p", gigahertz * 1e9)


@pytest.mark.parametrize(("end", "gigahertz"), STUBS)
def test_the_two_stubs(end, gigahertz):
    stub = part("stub", width="0.8 mm", length="4 mm", end=end)
    s = predicted(HALF, stub, HALF, gigahertz=gigahertz)
    np.testing.assert_allclose(s[:, 0], STUBS[end, gigahertz], atol=0.015, rtol=0)


def test_the_fold():
    route = ["right 3 mm", "up 11.35 mm", "right 1.3 mm", "down 11.35 mm", "right 3 mm"]
    s = predicted(part("line", width="0.15 mm", route=route), gigahertz=1)
    (a, b), (c, _) = skrf.network.s2a(s[None], 50)[0]
    assert np.degrees(np.arccos(a.real)) == pytest.approx(83.8, abs=1)
    assert abs(b / c) ** 0.5 == pytest.approx(80.8, rel=0.015)


@pytest.mark.parametrize("name", SOLVED)
def test_whole_plates_match_openems(name):
    """The plates are frozen, so that they stay the ones that were solved."""
    design = artwork.load(FULL_WAVE / f"{name}.toml")
    s = s_at(artwork.build(design, "out", ["s2p"]).files[0], design.frequency)
    solved = polar(*np.transpose(SOLVED[name]["s"], (2, 0, 1)))
    assert np.abs(s - solved).max() < 0.02


def test_a_loop_in_shunt_shares_flux_with_the_line_beside_it():
    """openEMS finds -0.174 and +0.160 nH in the two series arms of its T network."""
    half = part("line", width="0.616 mm", length="3 mm")
    loop = part("inductor", value="3 nH", shape="loop", connection="shunt")
    at_centre = predicted(half, loop, half, gigahertz=2.4, top="") * polar(1, 2 * 22.2)
    z = skrf.network.s2z(at_centre[None], 50)[0]
    nanohenries = (np.diag(z) - z[0, 1]).imag / (2 * np.pi * 2.4)
    assert sorted(nanohenries) == pytest.approx([-0.174, 0.160], abs=0.025)


def test_a_long_folded_plate_stays_passive_far_above_its_frequency():
    chain = [FEED, part("bias", resistor=22), part("line", z0=50, length="200 deg"), FEED]
    [drawing] = make(artwork.load(design(*chain, frequency="0.8 GHz", plate=INCH_PLATE))).drawings
    assert np.linalg.svd(sweep(drawing.layout, np.linspace(12e9, 18e9, 40)))[1].max() < 1


def test_a_plate_with_every_kind_of_part_is_reciprocal_and_conserves_power():
    chain = [FEED, BLOCK, part("taper", length="2 mm"), part("line", z0=30, length="40 deg")]
    chain += [part("bias"), part("stub", z0=60, length="30 deg", tuning_pads=2)]
    chain += [part("line", z0=70, length="200 deg"), part("gap", length="0.05 mm"), FEED]
    size = 'size = ["25 mm", "25 mm"]'
    for top, lossless in [(IDEAL_ALUMINA, True), ("", False)]:
        network = skrf.Network(str(build(*chain, only=["s2p"], top=top, plate=size).files[0]))
        assert network.is_reciprocal(tol=1e-5)
        assert network.is_passive(tol=1e-4)
        assert network.is_lossless(tol=1e-4) == lossless


def test_touchstone_lists_the_ports_in_order():
    resistor = part("resistor", shape="chip", value=50, connection="shunt")
    series = part("resistor", shape="chip", value=1000)
    s = predicted(FEED, resistor, series, FEED, gigahertz=0.1)
    assert abs(s[0, 0]) == pytest.approx(0.023, abs=0.01)  # 50 Ω beside 1050 Ω
    assert abs(s[1, 1]) == pytest.approx(0.907, abs=0.01)  # 1025 Ω
