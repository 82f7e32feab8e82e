import re

import pytest
import shapely

import artwork
from synth import ModelWarning, UnmakeableError
from tests.support import FEED, INCH_PLATE, build, design, part, parts_of, plate_of, region, shape


def centre_line(entry):
    return shapely.LineString(entry["centre_line_mm"])


@pytest.mark.parametrize("length", [30.0, 30.2, 75.0])
def test_a_folded_line_has_exactly_its_length(length):
    line = part("line", width="0.2 mm", length=f"{length} mm")
    built = build(FEED, line, FEED, plate=INCH_PLATE)
    drawn = parts_of(built)
    assert centre_line(drawn["line1"]).length == pytest.approx(length, abs=1e-6)
    # From the metal itself: each mitre takes half a square off its corner.
    feeds = sum(drawn[f]["width_mm"] * drawn[f]["length_mm"] for f in ("feed1", "feed2"))
    area = region(built.folder / "p.gds", "FINISHED").area() / 1e12 - feeds
    assert area / 0.2 + drawn["line1"]["bends"] * 0.1 == pytest.approx(length, abs=1e-3)


def test_the_published_1_ghz_networks_take_the_fewest_bends(built):
    for name in ("input", "output"):
        drawn = parts_of(built("lna-1ghz-as-published"), name)
        assert [drawn[n]["bends"] for n in ("transformer", "stub", "pad")] == [4, 1, 0]
        far_leg = shapely.LineString(drawn["stub"]["centre_line_mm"][1:])
        assert far_leg.distance(centre_line(drawn["transformer"])) > 5
        assert far_leg.distance(shapely.box(0, 0, 25.4, 25.4).boundary) > 3


def test_what_fits_straight_is_not_bent():
    chain = [part("line", z0=50, length="23 mm"), part("stub", z0=50, length="11.5 mm")]
    drawn = parts_of(build(FEED, *chain, FEED, plate=INCH_PLATE))
    assert [entry["bends"] for entry in drawn.values()] == [0, 0, 0, 0]


def test_a_plate_with_no_size_fits_its_circuit_unfolded():
    chain = [part("line", z0=50, length="60 mm"), part("stub", z0=50, length="30 mm")]
    plate = plate_of(build(FEED, *chain, FEED))
    (width, height), ports = plate["size_mm"], plate["ports"]
    assert not any(entry["bends"] for entry in plate["parts"])
    assert [port["at_mm"] for port in ports] == [[0, height / 2], [width, height / 2]]
    assert [port["facing"] for port in ports] == ["-x", "+x"]


def test_a_chain_with_no_feed_is_folded_to_span_the_plate():
    built = build(part("line", z0=70, length="120 deg"), frequency="1 GHz", plate=INCH_PLATE)
    assert shape(built.folder / "p.gds", "FINISHED").bounds[::2] == (0, 25.4)


def test_a_short_chain_with_no_feed_is_refused():
    with pytest.raises(UnmakeableError, match=r"5\.000 mm long.*feed"):
        build(part("line", z0=50, length="5 mm"), plate=INCH_PLATE)


@pytest.mark.parametrize(
    "middle",
    [
        [part("line", z0=30, length="270 deg")],
        [part("stub", z0=25, length="170 deg"), part("line", z0=50, length="10 deg")],
    ],
)
def test_the_size_that_a_refusal_names_does_fit(middle):
    with pytest.raises(UnmakeableError, match="does not fit a plate of 8 × 6 mm") as refusal:
        build(FEED, *middle, FEED, plate='size = ["8 mm", "6 mm"]')
    size = re.search(r"size = \[.*\]", str(refusal.value))[0]
    assert max(plate_of(build(FEED, *middle, FEED, plate=size))["size_mm"]) < 30


def test_a_route_is_followed_and_its_open_leg_takes_the_rest():
    stub = part("stub", z0=50, length="12 mm", route=["down 5 mm", "left 3 mm", "down"])
    points = parts_of(build(FEED, stub, FEED, plate=INCH_PLATE))["stub1"]["centre_line_mm"]
    assert points == [[12.7, 12.7], [12.7, 7.7], [9.7, 7.7], [9.7, 3.7]]


def test_a_route_with_no_room_for_its_corners_is_refused():
    route = ["right 2 mm", "up 0.2 mm", "right 2 mm", "down 0.2 mm", "right 2 mm"]
    with pytest.raises(UnmakeableError, match="leg 2"):
        build(FEED, part("line", z0=50, route=route), FEED)


def test_ports_at_different_heights_are_joined():
    ports = 'ports = [{ y = "5 mm" }, { kind = "device", y = "18 mm" }]'
    built = build(FEED, part("line", z0=70, length="45 deg"), FEED, plate=f"{INCH_PLATE}\n{ports}")
    assert [port["at_mm"] for port in plate_of(built)["ports"]] == [[0, 5], [25.4, 18]]
    assert region(built.folder / "p.gds", "FINISHED").count() == 1


@pytest.mark.parametrize("y", [["0 mm", "11 mm"], ["14.4 mm", "25.4 mm"]])
def test_folds_and_stubs_stay_out_of_a_keep_out(y):
    plate = f'{INCH_PLATE}\nkeep_out = [{{ x = ["0 mm", "25.4 mm"], y = {y} }}]'
    chain = [part("line", z0=70, length="32 mm"), part("stub", z0=60, length="8 mm")]
    metal = shape(build(FEED, *chain, FEED, plate=plate).folder / "p.gds", "FINISHED")
    low, high = (float(text.split()[0]) for text in y)
    assert metal.distance(shapely.box(0, low, 25.4, high)) > 0.5


def test_two_stubs_at_one_junction_take_a_side_each():
    stub = part("stub", z0=50, length="5 mm")
    drawn = parts_of(build(FEED, stub, stub, FEED, plate=INCH_PLATE))
    assert {drawn[name]["centre_line_mm"][1][1] for name in ("stub1", "stub2")} == {7.7, 17.7}


@pytest.mark.parametrize(
    ("chain", "cause"),
    [
        ([FEED, part("stub", z0=50, length="5 mm")], "strip on both sides"),
        ([part("gap", length="0.1 mm"), FEED], "strip on both sides"),
        ([FEED, *[part("stub", z0=50, length="5 mm")] * 3, FEED], "one branch on each side"),
        ([FEED, part("stub", z0=50, length="0.2 mm"), FEED], "ends inside"),
        ([FEED, part("line", z0=300, length="5 mm")], r"2\.\d to 12\d Ω"),
        ([FEED, part("line", z0=2, length="5 mm")], r"2\.\d to 12\d Ω"),
    ],
)
def test_impossible_chains_are_refused(chain, cause):
    with pytest.raises(UnmakeableError, match=rf"chain\[\d\].*{cause}"):
        build(*chain)


def test_a_setback_keeps_the_ports_from_the_edge():
    built = build(FEED, top='[process]\nsetback = "0.2 mm"', plate=INCH_PLATE)
    assert shape(built.folder / "p.gds", "FINISHED").bounds[::2] == (0.2, 25.2)


def test_a_tight_fold_is_warned_about():
    route = ["right 2 mm", "up 5 mm", "right 0.9 mm", "down 5 mm", "right 2 mm"]
    with pytest.warns(ModelWarning, match="coupling is rough"):
        artwork.check(design(part("line", z0=50, route=route)))


def test_trimming_does_not_push_a_branch_off_the_end():
    chip = part("inductor", shape="chip", value="10 nH", connection="shunt", package="0603")
    chain = [part("stub", z0=34, length="76 deg"), part("line", z0=36, length="82 deg"), chip]
    last = part("line", name="last", z0=61, length="19 deg")
    built = build(
        FEED, *chain, last, frequency="2.4 GHz", top='[substrate]\npreset = "duroid-5880"'
    )
    assert parts_of(built)["last"]["length_mm"] > 1.2


def test_a_short_electrical_stub_is_judged_by_its_corrected_length():
    stub = part("stub", z0=50, length="20 deg")
    drawn = parts_of(
        build(FEED, stub, FEED, frequency="5.8 GHz", top='[substrate]\npreset = "fr4"')
    )
    assert drawn["stub1"]["length_mm"] > drawn["feed1"]["width_mm"] / 2 + 1
