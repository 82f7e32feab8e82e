import ezdxf
import pytest
import shapely

from synth import InputError, UnmakeableError
from tests.support import FEED, INCH_PLATE, build, part, region, shape

ETCH = '[process]\netch_compensation = "0.05 mm"'


def test_etch_compensation_widens_a_strip_by_its_full_amount():
    gds = build(part("line", width="0.58 mm", length="10 mm"), top=ETCH).folder / "p.gds"
    assert region(gds, "FINISHED").bbox().height() == 580_000
    assert region(gds, "MASK").bbox().height() == 630_000
    assert region(gds, "MASK").bbox().left == -25_000


@pytest.mark.parametrize("plate", ["input", "output"])
def test_the_mask_is_the_united_metal_grown_with_sharp_corners(built, plate):
    gds = built("lna-1ghz-as-published").folder / f"{plate}.gds"
    assert (region(gds, "FINISHED").sized(25_000) ^ region(gds, "MASK")).sized(-2).is_empty()


def test_joints_off_the_grid_leave_no_gap_and_no_width_error():
    lines = [part("line", width="0.3 mm", length=f"{1 + n / 3:.10f} mm") for n in range(12)]
    size = 'size = ["40 mm", "10.0000014 mm"]'
    built = build(part("feed", width="0.3 mm"), *lines, plate=size, top=ETCH)
    for layer, width in [("FINISHED", 300_000), ("MASK", 350_000)]:
        [strip] = region(built.folder / "p.gds", layer).each()
        assert strip.is_box()
        assert strip.bbox().height() == width


def test_a_mitre_never_takes_the_thinnest_line_under_its_minimum():
    gds = build(FEED, part("bias"), FEED, frequency="1 GHz", plate=INCH_PLATE).folder / "p.gds"
    assert region(gds, "FINISHED").width_check(25_000).is_empty()
    assert not region(gds, "FINISHED").width_check(25_001).is_empty()


def test_a_taper_joins_its_neighbours_widths():
    ends = [part("line", width=width, length="2 mm") for width in ("0.2 mm", "1 mm")]
    gds = build(ends[0], part("taper", length="3 mm"), ends[1]).folder / "p.gds"
    assert shape(gds, "FINISHED").area == pytest.approx(0.4 + 1.8 + 2)


def test_tuning_pads_are_islands():
    pads = 'tuning_pads = [{ x = ["3 mm", "4 mm"], y = ["13.2 mm", "14 mm"] }]'
    stub = part("stub", z0=50, length="4 mm", tuning_pads=3)
    built = build(FEED, stub, FEED, plate=f"{INCH_PLATE}\n{pads}")
    assert region(built.folder / "p.gds", "FINISHED").count() == 5


def test_extra_metal_comes_from_a_drawing_and_is_compensated():
    drawing = ezdxf.new(units=1)  # inches
    drawing.modelspace().add_lwpolyline([(0, 0), (0.1, 0), (0.1, 0.1), (0, 0.1)], close=True)
    drawing.saveas("logo.dxf")
    extra = 'extra = [{ file = "logo.dxf", at = ["2 mm", "3 mm"] }]'
    mask = shape(build(FEED, top=ETCH, plate=f"{INCH_PLATE}\n{extra}").folder / "p.gds", "MASK")
    assert (mask & shapely.box(0, 0, 10, 10)).bounds == pytest.approx((1.975, 2.975, 4.565, 5.565))


def test_extra_metal_from_a_file_of_several_layers_needs_one_named():
    build(FEED, output="first")
    with pytest.raises(InputError, match=r"extra\[0\].*FINISHED, MASK, OUTLINE"):
        build(FEED, plate=f'{INCH_PLATE}\nextra = [{{ file = "first/p.gds" }}]')


def test_every_letter_can_be_etched_and_is_placed_clear_of_the_circuit():
    texts = ["abcdefghijklmnopqrstuvw", "XYZ 0123456789.-+/_"]
    lettering = ", ".join(f'{{ text = "{text}" }}' for text in texts)
    chain = [FEED, part("stub", z0=50, length="5 mm", side="down"), FEED]
    gds = build(*chain, top=ETCH, plate=f"{INCH_PLATE}\nlettering = [{lettering}]").folder / "p.gds"
    metal = region(gds, "FINISHED")
    assert metal.width_check(150_000).is_empty()
    assert metal.space_check(150_000).is_empty()
    circuit, *letters = sorted(shape(gds, "FINISHED").geoms, key=lambda piece: -piece.area)
    assert len(letters) == 41
    assert min(circuit.distance(letters)) > 3


def test_lettering_with_no_room_is_refused():
    with pytest.raises(UnmakeableError, match=r"lettering\[0\]: there is no room"):
        build(FEED, plate='lettering = [{ text = "MUCH TOO LONG FOR THIS PLATE" }]')


def test_the_coupon_has_the_sizes_that_its_labels_give(built):
    mask = shape(built("etch-coupon").folder / "coupon.gds", "MASK")
    sizes = [0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.15, 0.2, 0.4]
    lines, bars = (
        sorted(piece.bounds[::2] for piece in (mask & shapely.box(0, y, 25.4, y + 0.1)).geoms)
        for y in (19, 6)
    )
    assert [right - left for left, right in lines] == pytest.approx(sizes)
    assert [b[0] - a[1] for a, b in zip(bars[::2], bars[1::2], strict=True)] == pytest.approx(sizes)


@pytest.mark.parametrize(
    ("frequency", "top"),
    [
        ("2 GHz", '[process]\netch_compensation = "0.1 mm"'),
        ("30 GHz", '[substrate]\nheight = "10 mil"'),
    ],
)
def test_a_radial_stub_suits_a_deep_etch_and_a_high_frequency(frequency, top):
    built = build(FEED, part("bias", end="radial"), FEED, frequency=frequency, top=top)
    assert region(built.folder / "p.gds", "MASK").space_check(20_000).is_empty()


def test_a_plate_with_no_size_grows_to_hold_its_lettering():
    built = build(
        FEED, part("line", z0=50, length="9 mm"), FEED, plate='lettering = [{ text = "REV" }]'
    )
    assert region(built.folder / "p.gds", "FINISHED").count() == 4
