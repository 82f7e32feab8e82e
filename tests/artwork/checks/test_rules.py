import json
from pathlib import Path

import pytest

import artwork
from artwork.export.stream import gdsii
from artwork.pipeline.make import make
from tests.support import BLOCK, FEED, INCH_PLATE, Sheet, build, design, part, region, run

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

DEVICE = 'ports = ["connector", "device"]'
ETCH = 'etch_compensation = "0.05 mm"'
LINE = part("line", z0=50, length="4 mm")


def case(*chain, process="", plate=""):
    return design(*chain or [FEED], top=f"[process]\n{process}", plate=f"{INCH_PLATE}\n{plate}")


def metal(*polygons, process=""):
    entries = ", ".join(f"{{ points_mm = {json.dumps(points)} }}" for points in polygons)
    return case(plate=f"extra = [{entries}]", process=process)


def box(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def gap(length, process=""):
    return case(FEED, part("gap", length=f"{length} mm"), FEED, process=process)


def via(length=3, process=""):
    stub = part("stub", width="0.3 mm", route=[f"up {length} mm"], end="short")
    return case(FEED, stub, FEED, process=process)


def two_vias(pitch):
    stub = part("stub", width="0.3 mm", route=["up 3 mm"], end="short")
    return case(FEED, stub, part("line", z0=50, length=f"{pitch} mm"), stub, FEED)


def horseshoe(opening, process=ETCH):
    a, b = 4 - opening / 2, 4 + opening / 2
    points = [
        (2, 2),
        (6, 2),
        (6, 6),
        (b, 6),
        (b, 5),
        (5, 5),
        (5, 3),
        (3, 3),
        (3, 5),
        (a, 5),
        (a, 6),
        (2, 6),
    ]
    return metal(points, process=process)


def keep_out(y):
    return case(plate=f'keep_out = [{{ x = ["3 mm", "5 mm"], y = ["{y} mm", "20 mm"] }}]')


def neck(width):
    """Between two inside corners, on a diagonal."""
    d = round(width * 0.6, 7), round(width * 0.8, 7)
    return metal(box(2, 2, 3 + d[0], 3 + d[1]), box(3, 3, 4, 4))


# A rule, a design as a function of one size, a size that breaks it and one that just keeps it.
LIMITS = {
    "line": (
        "width",
        lambda w: case(FEED, part("line", width=f"{w} mm", length="2 mm"), FEED),
        0.02498,
        0.025,
    ),
    "neck": ("width", neck, 0.0249, 0.025),
    "gap": ("gap", gap, 0.02498, 0.025),
    "corners": (
        "gap",
        lambda d: metal(box(2, 2, 3, 3), box(3 + 0.6 * d, 3 + 0.8 * d, 4, 4)),
        0.0249,
        0.025,
    ),
    "notch": ("gap", lambda opening: horseshoe(opening, ""), 0.02498, 0.025),
    "mask gap": ("mask-gap", lambda length: gap(length, ETCH), 0.06998, 0.07),
    "mask line": (
        "mask-width",
        lambda w: case(part("feed", width=f"{w} mm"), process=f'{ETCH}\nmin_mask_width = "0.1 mm"'),
        0.04998,
        0.05,
    ),
    "closed gap": (
        "mask-closed",
        lambda length: gap(length, f'{ETCH}\nmin_mask_gap = "0 mm"'),
        0.05,
        0.0501,
    ),
    "horseshoe": (
        "mask-closed",
        lambda x: horseshoe(x, f'{ETCH}\nmin_mask_gap = "0 mm"'),
        0.04,
        0.0501,
    ),
    "edge": ("edge", lambda y: metal(box(2, y, 3, 1)), 0.0999, 0.1),
    "edge beside a port": ("edge", lambda x: metal(box(x, 15, 1, 16)), 0.0999, 0.1),
    "mask edge": (
        "mask-edge",
        lambda y: metal(box(2, y, 3, 1), process=f'{ETCH}\nedge_clearance = "0 mm"'),
        0.0249,
        0.025,
    ),
    "via size": ("via-size", lambda d: via(process=f'via_diameter = "{d} mm"'), 0.38, 0.381),
    "via ring": ("via-ring", lambda ring: via(process=f'via_ring = "{ring} mm"'), 0.0749, 0.075),
    "via spacing": ("via-spacing", two_vias, 1.1349, 1.135),
    "via edge": ("via-edge", via, 11.8151, 11.815),
    "spike": ("sliver", lambda rise: metal([(2, 2), (4, 2), (4, 2 + rise)]), 1.99, 2.0),
    "wedge": (
        "sliver",
        lambda rise: metal([(2, 2), (8, 2), (8, 4), (6, 4), (8, 4 + rise), (8, 9), (2, 9)]),
        1.99,
        2.0,
    ),
    "keep-out": ("keep-out", keep_out, 13.004, 13.006),
}


def rules(path):
    return {finding.rule for finding in artwork.check(path)}


@pytest.mark.parametrize("name", LIMITS)
def test_a_rule_fires_beyond_its_limit_and_not_at_it(name):
    rule, make_design, broken, kept = LIMITS[name]
    assert rules(make_design(broken)) == {rule}
    assert rules(make_design(kept)) == set()


@pytest.mark.parametrize(
    "name", [n for n in LIMITS if LIMITS[n][0] in ("width", "gap", "mask-gap", "mask-width")]
)
@pytest.mark.parametrize("broken", [True, False])
def test_klayout_agrees_on_widths_and_spaces(name, broken):
    _, make_design, *sizes = LIMITS[name]
    product = make(artwork.load(make_design(sizes[not broken])))
    Path("p.gds").write_bytes(gdsii(product.drawings[0]))
    finished, mask = region("p.gds", "FINISHED"), region("p.gds", "MASK")
    theirs = {
        "width": finished.width_check(25_000),
        "gap": finished.space_check(25_000),
        "mask-gap": mask.space_check(20_000),
        "mask-width": mask.width_check(round(product.design.process.min_mask_width * 1e6)),
    }
    assert {f.rule for f in product.failed} == {r for r, found in theirs.items() if found.count()}


def test_compensation_leaves_too_little_of_a_finger_gap():
    [finding] = artwork.check(gap(0.0625, ETCH))
    assert (finding.name, finding.measured, finding.limit) == ("p:gap1:mask-gap", 0.0125, 0.02)
    assert finding.at == (12.7, 12.7)


def test_shapes_that_meet_at_a_corner_are_found():
    assert rules(metal(box(2, 2, 3, 3), box(3, 3, 4, 4))) == {"gap"}


def test_compensation_that_joins_two_corners_is_found():
    assert "mask-closed" in rules(metal(box(2, 2, 3, 3), box(3.045, 3.045, 4, 4), process=ETCH))


def test_a_thin_line_names_the_impedance_that_can_be_made():
    path = case(FEED, part("line", z0=120, length="2 mm"), FEED, process='min_width = "0.06 mm"')
    message = run("build", path).stderr
    assert "plates.p.chain[1]: a 120 Ω line is 0.03" in message
    assert "minimum of 0.060 mm" in message
    assert "Use at most 107 Ω" in message


@pytest.mark.parametrize(
    ("chain", "plate", "expected"),
    [
        ([FEED, BLOCK, LINE, part("bias"), LINE], DEVICE, set()),
        ([FEED, part("bias"), LINE], DEVICE, {"dc-connector"}),
        (
            [FEED, part("inductor", shape="chip", value="2 nH"), LINE, part("bias"), LINE],
            DEVICE,
            {"dc-connector"},
        ),
        ([FEED, BLOCK, LINE, part("bias"), LINE, BLOCK, LINE], DEVICE, {"dc-lead"}),
        (
            [
                FEED,
                BLOCK,
                LINE,
                part("bias"),
                LINE,
                part("stub", z0=50, length="3 mm", end="short"),
                LINE,
            ],
            DEVICE,
            {"dc-ground"},
        ),
        (
            [FEED, part("gap", length="0.2 mm"), FEED],
            "extra = [{ points_mm = [[12, 12.6], [13, 12.6], [13, 12.8], [12, 12.8]] }]",
            {"short"},
        ),
        ([FEED], 'tuning_pads = [{ x = ["3 mm", "4 mm"], y = ["12.9 mm", "14 mm"] }]', {"short"}),
        (
            [FEED, part("stub", z0=50, route=["up 3 mm", "left 3 mm", "down 5 mm"]), FEED],
            "",
            {"loop"},
        ),
    ],
)
def test_connectivity(chain, plate, expected):
    assert rules(case(*chain, plate=plate)) == expected


def test_an_open_in_the_polygons_is_found(monkeypatch):
    from artwork.mask import metal as drawing

    whole = drawing.strip_outlines
    monkeypatch.setattr(
        drawing, "strip_outlines", lambda *args: tuple(s.buffer(-0.05) for s in whole(*args))
    )
    assert rules(case(FEED, LINE)) == {"open"}


def test_a_bias_tee_is_warned_about_and_built():
    result = run("check", case(FEED, part("bias"), FEED))
    assert result.exit_code == 0
    assert "its DC pad reaches a connector" in result.stderr


def test_a_failed_build_exits_1_with_a_picture_beside_the_folder_and_no_masks():
    result = run("build", gap(0.01), "-o", "deep/out")
    assert result.exit_code == 1
    assert "[p:gap1:gap, at (12.700, 12.700) mm]" in result.stderr
    assert [path.name for path in Path("deep").iterdir()] == ["out-findings.png"]
    assert Path("deep/out-findings.png").read_bytes().startswith(b"\x89PNG")
    assert run("build", gap(0.1), "-o", "deep/out", "--only", "gds").exit_code == 0
    assert [path.name for path in Path("deep").iterdir()] == ["out"]


def test_check_prints_its_findings_as_json():
    result = run("check", gap(0.022), "--json")
    [finding] = json.loads(result.stdout)["findings"]
    assert result.exit_code == 1
    assert (finding["part"], finding["measured_mm"], finding["limit_mm"]) == ("gap1", 0.022, 0.025)


def test_a_waiver_covers_only_its_finding_and_shows_on_the_sheet():
    waive = 'waive = [{ finding = "p:gap1:gap", reason = "costs $5 & <more> $x_{" }]'
    narrow = part("gap", length="0.022 mm")
    built = build(FEED, narrow, FEED, top=waive, only=["pdf"])
    assert "WAIVED p:gap1:gap: costs $5 & <more> $x_{" in Sheet.all(built.files[0])[0].text
    with pytest.raises(artwork.CheckError) as failure:
        build(FEED, narrow, LINE, narrow, FEED, top=waive)
    assert [finding.name for finding in failure.value.findings] == ["p:gap2:gap"]
