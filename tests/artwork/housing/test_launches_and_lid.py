"""Whole launches, each port's connector, and a lid that seals."""

from pathlib import Path

import numpy as np
import pytest

import artwork
from tests.artwork.housing.machined import Machined
from tests.artwork.housing.plates import from_cam, housed, plate, warnings_of
from tests.artwork.housing.test_papers import text_of
from tests.artwork.housing.whole import assert_located, assert_whole_launches, lid_screws


def thru(length=25.4, width=25.4):
    return [plate((length, width), (0, width / 2), (length, width / 2))]


def test_a_small_wilkinson_has_whole_launches_and_a_screw_on_every_wall():
    built = artwork.build(Path(__file__).with_name("launch-in-relief.toml"), "out", ["housing"])
    body = Machined("out/housing.dxf")
    assert not built.summary["warnings"]
    assert_whole_launches(body, 3)
    walls, spacing = lid_screws(body)
    assert walls == 4
    assert spacing <= 150 / 3.75
    assert_located(body, Machined("out/housing-lid.dxf"))
    assert "half a wavelength at 3.75 GHz is 40.0 mm" in text_of("out/housing-drawing.pdf")[1]


def test_a_launch_that_no_relief_can_spare_is_a_warning_whose_remedy_works():
    def corner(distance):
        return housed([plate((30, 30), (0, distance), (distance, 0))], style="carrier")[1]

    [finding, *_] = (finding for finding in corner(2) if finding.rule == "in-relief")
    assert finding.advisory
    assert not corner(float(finding.remedy.split()[4]))


def test_a_given_wall_that_cannot_hold_a_turned_relief_still_builds():
    plates, keys = [plate((15.8, 17.1), (0, 4.41))], {"connector": "sma-4-hole-tab"}
    [finding] = housed(plates, style="carrier", wall="8 mm", **keys)[1]
    assert (finding.rule, finding.advisory) == ("in-relief", True)
    assert "Raise housing.wall, or leave it out" in finding.remedy
    assert not housed(plates, style="carrier", **keys)[1]


def test_each_port_has_its_own_connector():
    housing, findings = housed(thru(), connectors={"J2": "sma-4-hole"})
    body = from_cam(housing.body)
    assert not findings
    assert [len(body.find(face, "TAP")) for face in ("LEFT", "RIGHT")] == [2, 4]
    tab, pin = (body.centre(*body.find(face, "DRILL"))[2] for face in ("LEFT", "RIGHT"))
    assert pin - 1.27 / 2 == pytest.approx(tab - 0.15 / 2, abs=0.011)  # both lie on the line
    assert "housing.connectors.J2: its 1.27 mm contact" in warnings_of(housing)


@pytest.mark.parametrize(("keys", "recess"), [({}, 0), ({"wall": "9 mm"}, 9 - 6.85)])
def test_a_glass_bead_lies_between_its_socket_and_its_air_section(keys, recess):
    housing, findings = housed(thru(12, 8), 12, connector="2.92mm-bead", **keys)
    body = from_cam(housing.body)
    assert not [finding for finding in findings if not finding.advisory]
    *outer, socket, bead, air = sorted(body.find("LEFT", "DRILL"), key=lambda cut: cut.depth)
    assert [cut.depth for cut in outer] == pytest.approx([recess] * bool(recess))
    assert body.find("LEFT", "TAP")[0].thread == "0.250-36"
    assert socket.depth - recess == pytest.approx(4.7)
    assert bead.depth - socket.depth == pytest.approx(1.4)
    assert 1.93 < bead.diameter < 2
    assert housing.seats[0].pocket[0] - bead.depth == pytest.approx(0.75)
    assert 0.7 < air.diameter < 1.1
    assert_whole_launches(body, 2)


def test_a_connector_that_is_too_coarse_names_a_better_one():
    def warning(gigahertz, **keys):
        return warnings_of(housed(thru(), gigahertz, style="carrier", **keys)[0])

    assert not warning(8)
    assert 'Use "sma-bead"' in warning(12)
    assert not warning(12, connector="sma-bead")
    assert 'Use "2.92mm-bead"' in warning(20, connector="sma-bead")
    assert not warning(12, connector={"max_frequency": "18 GHz"})


@pytest.mark.parametrize(
    ("gigahertz", "keys", "seal"),
    [
        (2, {}, "screws"),
        (8, {}, "screws"),
        (2, {"top_frequency": "10 GHz"}, "screws"),
        (18, {}, "gasket"),
        (8, {"seal": "solder"}, "solder"),
    ],
)
def test_screws_are_half_a_wavelength_apart_or_the_seam_is_sealed(gigahertz, keys, seal):
    housing, _ = housed(thru(40, 36), gigahertz, **keys)
    walls, spacing = lid_screws(from_cam(housing.body))
    assert (walls, housing.seal.kind) == (4, seal)
    top = 10 if "top_frequency" in keys else 1.25 * gigahertz
    assert (spacing <= 149.9 / top) == (seal == "screws")


def test_a_lid_that_sealed_keeps_its_screws(built):
    """The places are those that wefax's box has had from the first."""
    body = Machined(built("wefax").folder / "housing.dxf")
    front = [(x, 2.5) for x in (10, 25.03, 41.55, 56.58)]
    ends = [(x, y) for y in (8.34, 26.18) for x in (2.5, 64.08)]
    back = [(x, 38.02) for x in (8.5, 25.03, 41.55, 58.08)]
    places = sorted(tuple(body.centre(cut)[:2].round(2)) for cut in body.find("TOP", "TAP"))
    assert np.array(places) == pytest.approx(np.array(sorted([*front, *ends, *back])))
    assert body.size == pytest.approx((66.58, 40.52, 15))
