"""Plates in a row, how they are fixed, and the cavity above them."""

import numpy as np
import pytest
import shapely

from artwork.core.geometry import disc
from tests.artwork.housing.plates import from_cam, housed, plate, warnings_of
from tests.artwork.housing.whole import assert_whole_launches


def stage(first=(25.4, 25.4), second=(25.4, 25.4)):
    (x0, y0), (x1, y1) = first, second
    return [
        plate(first, (0, y0 / 2), devices=[(x0, y0 / 2)]),
        plate(second, (x1, y1 / 2), devices=[(0, y1 / 2)]),
    ]


def square(side):
    return [plate((side, side), (0, side / 2), (side, side / 2))]


@pytest.mark.parametrize(
    ("plates", "keys", "gigahertz"),
    [
        (stage(), {}, 6.152),
        (stage(), {"partition": True}, 7.740),
        (stage((12, 24), (30, 13)), {}, 10.375),
        ([plate((12.2, 9.4), (0, 4.7), (12.2, 4.7))], {}, 17.860),
    ],
    ids=["ridge", "partition", "unequal", "reliefs"],
)
def test_the_resonance_is_that_of_the_real_pockets(plates, keys, gigahertz):
    """The expected values are openEMS's, from benchmarks/housing_cavity.py."""
    assert housed(plates, **keys)[0].resonance == pytest.approx(gigahertz * 1e9, rel=0.03)


def test_a_low_resonance_gets_a_partition_first_and_an_absorber_last():
    plain, parted, lined = (housed(stage(), gigahertz)[0] for gigahertz in (4, 5, 6))
    assert [each.partitioned for each in (plain, parted, lined)] == [False, True, True]
    assert [len(each.absorbers) for each in (plain, parted, lined)] == [0, 0, 2]
    assert not warnings_of(parted)
    assert "even with a partition" in warnings_of(lined)

    body, (x, y) = from_cam(parted.body), parted.seats[0].transistor
    assert body.level(x, y + 6) == pytest.approx(body.size[2])  # it touches the lid
    assert body.level(x, y + 3) == pytest.approx(body.level(x - 5, y) + 0.69, abs=0.002)
    for seat, sheet in zip(lined.seats, lined.absorbers, strict=True):
        assert shapely.box(*seat.pocket).contains(shapely.box(*sheet.bounds))


def test_the_design_can_choose_its_own_remedy():
    accepted, _ = housed(stage(), 5, absorber=True)
    assert (accepted.partitioned, len(accepted.absorbers), warnings_of(accepted)) == (False, 2, "")
    refused, _ = housed(stage(), 5, absorber=False, partition=False)
    assert (refused.partitioned, refused.absorbers) == (False, [])
    assert "resonates at 6.1" in warnings_of(refused)


@pytest.mark.parametrize(
    ("side", "keys", "joint", "warned"),
    [
        (10, {}, "solder", False),
        (25.4, {}, "epoxy", False),
        (25.4, {"attach": "solder"}, "solder", True),
        (60, {}, "epoxy", True),
        (60, {"material": "Kovar"}, "solder", False),
        (60, {"material": "our own alloy", "expansion": 7}, "solder", False),
        (60, {"attach": "copper-molybdenum"}, "solder", False),
        (60, {"substrate": "ro4003c"}, "solder", False),
        (45, {"substrate": "fused-silica"}, "epoxy", True),
    ],
)
def test_a_large_plate_is_not_soldered_to_a_metal_that_expands_more(side, keys, joint, warned):
    housing, _ = housed(square(side), style="carrier", **keys)
    assert housing.attachment.joint == joint
    assert ("may crack" in warnings_of(housing)) == warned


@pytest.mark.parametrize("compartment", [False, True])
def test_a_subcarrier_is_screwed_on_from_below_and_keeps_the_pin_on_the_line(compartment):
    housing, findings = housed(square(60), 1, attach="kovar", compartment=compartment)
    body, under, (x, y) = (
        from_cam(housing.body),
        from_cam(*housing.subcarriers),
        housing.seats[0].at,
    )
    assert not findings
    assert under.size[:2] == pytest.approx((60, 60))
    floor = body.level(x + 10, y + 10)
    line = floor + under.size[2] + 3 * 0.005 + 0.05 + 0.64  # three platings, the bond, the plate
    assert body.centre(*body.find("LEFT", "DRILL"))[2] - 0.075 == pytest.approx(line, abs=0.011)
    for screw in under.find("TOP", "TAP"):
        place = np.add(under.centre(screw), (x + 1.1, y, 0))  # off its axis, so that it can slide
        assert not body.is_metal(np.linspace((*place[:2], 0), (*place[:2], floor))).any()
    # At -55 °C the aluminium has shrunk by (23.6 - 5.5) ppm/K × 80 K × 60 mm more than the Kovar.
    left, _, right, _ = housing.seats[0].pocket
    assert right - left - 0.087 > 60 + 0.05 + 4 * 0.005


@pytest.mark.parametrize("style", ["box", "carrier"])
def test_plates_in_a_row_are_joined_by_a_transistor_by_ribbons_or_not_at_all(style):
    plates = [
        plate((20, 16), (0, 8), devices=[(20, 5)]),
        plate((20, 24), (20, 6), (20, 18), devices=[(0, 12)]),
        plate((24, 20), (0, 4), (0, 16), (12, 20)),
        plate((18, 18), (18, 9)),
    ]
    housing, findings = housed(plates, style=style, plates=list("abcd"))
    body, seats = from_cam(housing.body), housing.seats
    assert not findings
    assert not warnings_of(housing)
    assert_whole_launches(body, 3)
    assert seats[0].point((0, 5))[1] == pytest.approx(seats[1].point((0, 12))[1])
    assert seats[1].point((0, 18))[1] == pytest.approx(seats[2].point((0, 16))[1])
    line = body.level(*seats[1].point((10, 12))) + 0.69
    x, y = seats[1].point((20.5, 6))
    assert line - body.level(x, y) == pytest.approx(0.6 / 4.9, abs=0.01)  # 50 Ω in air
    wall = body.level(*seats[2].point((25, 10)))
    assert wall == pytest.approx(body.size[2] if style == "box" else line, abs=0.002)


def test_plates_that_were_not_listed_are_joined_with_a_warning():
    assert '"a" is joined to "b" by a ribbon' in warnings_of(housed(square(12) + square(14))[0])


def test_the_bias_board_lies_in_the_compartment_and_off_the_feedthroughs():
    pads = [(6, 3), (18, 17)]
    housing, _ = housed([plate((24, 20), (0, 10), (24, 10), pads=pads)], compartment=True)
    board = shapely.box(*housing.bias_board.bounds)
    [room] = (pocket for pocket in housing.body.pockets if pocket.name == "compartment")
    assert room.outline.contains(board)
    assert board.area > 200
    risers = [each.hole.at for each in housing.feedthroughs if each.pad]
    assert [board.intersects(disc(at, 5)) for at in risers] == [False, False]


@pytest.mark.parametrize("keys", [{}, {"compartment": True}, {"style": "carrier"}])
def test_each_ground_strap_has_a_floor_beside_the_plate(keys):
    straps = [(1.5, 0), (12, 0), (14, 0), (9, 20)]
    housing, findings = housed(
        [plate((30, 20), (0, 10), (30, 10), pads=[(12, 3)], straps=straps)], **keys
    )
    body, seat = from_cam(housing.body), housing.seats[0]
    assert not findings
    floor = body.level(*seat.point((15, 10)))
    for x, y in straps:
        corners = [(x + side, y + (1.0 if y else -1.0)) for side in (-0.5, 0.5)]
        assert [body.level(*seat.point(at)) for at in corners] == pytest.approx([floor] * 2)


def test_straps_beside_a_dc_pad_do_not_send_its_wire_over_the_circuit():
    straps = [(x, 20) for x in range(4, 28, 3)]
    housing, findings = housed([plate((30, 20), (0, 3), (30, 3), pads=[(14, 18)], straps=straps)])
    assert not findings
    assert [each.hole.face.name for each in housing.feedthroughs] == ["BACK"]


def test_two_dc_pads_close_together_share_their_wall():
    """The first pad's nearest place would leave the second none, and a wire over the line."""
    housing, findings = housed([plate((14, 13), (0, 4), (14, 4), pads=[(6.5, 11), (8, 11)])])
    assert not findings
    assert [each.hole.face.name for each in housing.feedthroughs] == ["BACK", "BACK"]
