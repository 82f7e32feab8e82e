"""The predicted response of what was drawn, against ideal chains that scikit-rf works out."""

import numpy as np
import pytest
import skrf
from skrf.media import DefinedGammaZ0

import artwork
from synth import ModelWarning
from tests.support import (
    BLOCK,
    FEED,
    IDEAL_ALUMINA,
    INCH_PLATE,
    build,
    design,
    part,
    parts_of,
    plate_of,
    s_at,
)

NETWORKS = {
    "published": [("line", 51, 90), ("short", 44.3, 45), ("line", 30, 20)],
    "folded": [("line", 85, 90), ("bypass", 71, 45), ("line", 30, 10)],
    "open stubs": [
        ("line", 45, 30),
        ("open", 35, 50),
        ("line", 60, 70),
        ("open", 70, 25),
        ("line", 40, 20),
    ],
    "steps": [("line", 22, 25), ("line", 95, 40), ("line", 22, 25)],
}


def ideal(network):
    def element(kind, z0, degrees):
        media = DefinedGammaZ0(skrf.Frequency.from_f([1e9], unit="Hz"), z0_port=50, z0=z0)
        if kind == "line":
            return media.line(degrees, "deg")
        stub = media.delay_open if kind == "open" else media.delay_short
        return DefinedGammaZ0(media.frequency, z0=50).shunt(stub(degrees, "deg"))

    return skrf.network.cascade_list([element(*entry) for entry in network]).s[0]


def delta_s(network, gigahertz, plate):
    chain = [
        part("line", z0=z0, length=f"{degrees} deg")
        if kind == "line"
        else part("stub", z0=z0, length=f"{degrees} deg", end=kind)
        for kind, z0, degrees in network
    ]
    options = {"frequency": f"{gigahertz} GHz", "top": IDEAL_ALUMINA, "plate": plate}
    built = build(FEED, *chain, FEED, only=["s2p", "json"], **options)
    feeds = np.radians([parts_of(built)[name]["drawn_length_deg"] for name in ("feed1", "feed2")])
    s = s_at(built.folder / "p.s2p", gigahertz * 1e9) * np.exp(1j * np.add.outer(feeds, feeds))
    return np.abs(s - ideal(network)).max(), plate_of(built)["delta_s"]


@pytest.mark.parametrize("name", NETWORKS)
@pytest.mark.parametrize("gigahertz", [1, 2.4, 6])
def test_the_drawn_plate_behaves_like_the_ideal_chain(name, gigahertz):
    measured, reported = delta_s(NETWORKS[name], gigahertz, INCH_PLATE)
    assert measured < 0.003
    assert reported == pytest.approx(measured, abs=1e-4)


def test_textbook_dimensions_miss_and_the_miss_is_reported():
    measured, reported = delta_s(NETWORKS["published"], 1.68, "correct_discontinuities = false")
    assert measured > 0.02
    assert reported == pytest.approx(measured, abs=1e-4)


@pytest.mark.parametrize(
    ("z0", "degrees", "width", "length"),  # Hammerstad-Jensen with no dispersion, at 1 GHz
    [(30, 10, 1.505, 3.08), (36.2, 90, 1.112, 28.20), (85, 90, 0.151, 30.13)],
)
def test_textbook_dimensions_are_the_published_ones(z0, degrees, width, length):
    line = part("line", z0=z0, length=f"{degrees} deg")
    options = {"frequency": "1 GHz", "top": IDEAL_ALUMINA}
    drawn = parts_of(build(line, plate="correct_discontinuities = false", **options))["line1"]
    assert (drawn["width_mm"], drawn["length_mm"]) == pytest.approx((width, length), rel=0.004)


def test_physical_dimensions_are_drawn_as_given():
    chain = [part("line", width="0.4 mm", length="70 deg"), part("stub", z0=40, length="4.321 mm")]
    drawn = parts_of(build(FEED, *chain, part("line", width="1.234 mm", length="3 mm"), FEED))
    assert drawn["line1"]["width_mm"] == 0.4
    assert drawn["stub1"]["length_mm"] == 4.321
    assert (drawn["line2"]["width_mm"], drawn["line2"]["length_mm"]) == (1.234, 3)


@pytest.mark.parametrize("end", ["bypass", "radial"])
def test_a_bias_line_is_open_to_rf(end):
    built = build(FEED, BLOCK, FEED, part("bias", end=end), FEED, only=["s2p"], frequency="4 GHz")
    assert abs(s_at(built.files[0], 4e9)[0, 0]) < 0.02


def test_what_cannot_be_absorbed_is_reported():
    chip = part("capacitor", shape="chip", value="1 pF", connection="shunt")
    line = part("line", width="0.6 mm", length="30 deg")
    with pytest.warns(ModelWarning, match="cannot absorb"):
        artwork.build(design(FEED, chip, line, FEED, frequency="5 GHz"), "out", ["json"])
