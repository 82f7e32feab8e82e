"""Blocks and specifications as parts."""

import json
from pathlib import Path

import numpy as np
import pytest
import shapely
import skrf
from shapely import affinity

import artwork
from artwork.testing import assert_same_geometry
from tests.support import assert_same_metal, run, shape

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

FEED = {"part": "feed"}
LINE = {"part": "line", "width": "0.4 mm", "length": "3 mm"}
STUB = {"part": "stub", "width": "0.3 mm", "length": "4 mm", "side": "up"}
CHIP = {"part": "capacitor", "shape": "chip", "value": "10 pF"}
COIL = {"part": "inductor", "shape": "loop", "width": "0.1 mm", "radius": "0.6 mm", "turns": 0.75}
BIAS = {"part": "bias", "length": "5 mm"}
STAGE = [LINE, CHIP, LINE, STUB, LINE, COIL, LINE, BIAS, LINE]


def use(block, **keys):
    return {"part": "block", "use": block, **keys}


def design(plate, **blocks):
    return artwork.load({"frequency": "3 GHz", "blocks": blocks, "plates": {"p": plate}})


def built(design, folder="out"):
    return artwork.build(design, folder, ["gds", "json", "s2p", "csv"])


def metal(build):
    return shape(build.folder / "p.gds", "FINISHED")


def assert_freezes(design):
    first = built(design, "first")
    again = built(artwork.freeze(design, "frozen.toml"), "again")
    assert_same_geometry(again, first, tolerance=2e-6, update=False)
    return first


def test_a_block_draws_what_its_parts_draw_when_written_out():
    nested = design(
        {"chain": [FEED, use("pair"), FEED]},
        stage={"chain": STAGE},
        pair={"chain": [use("stage"), use("stage", name="last")]},
    )
    first, flat = assert_freezes(nested), built(design({"chain": [FEED, *STAGE * 2, FEED]}))
    assert_same_metal(metal(first), metal(flat))
    chips = ["pair1/stage1/C1", "pair1/stage1/C2", "pair1/last/C1", "pair1/last/C2"]
    assert [chip["name"] for chip in first.summary["plates"]["p"]["mounted"]] == chips
    assert "pair1/last/C2" in next(first.folder.glob("*.csv")).read_text("utf-8-sig")


@pytest.mark.parametrize(("angle", "mirrored"), [(90, False), (0, True), (35, False), (200, True)])
def test_a_turned_or_mirrored_block_is_the_same_metal_moved(angle, mirrored):
    def alone(**keys):
        block = use("stage", name="s", **keys) | {"from": "a", "to": "b"}
        feeds = [FEED | {"from": "port1", "to": "a"}, FEED | {"from": "b", "to": "port2"}]
        way = {"heading": keys["heading"]} if keys else {}
        plate = {"circuit": [feeds[0] | way, block, feeds[1] | way]}
        return design(plate, stage={"chain": STAGE})

    def body(build, angle):
        """The block's metal, moved back so that it starts at the origin and runs to the right."""
        parts = build.summary["plates"]["p"]["parts"]
        x, y = parts[1]["centre_line_mm"][0]
        back = affinity.rotate(affinity.translate(metal(build), -x, -y), -angle, origin=(0, 0))
        return back & shapely.box(
            0.01,
            -9,
            sum(p["length_mm"] for p in parts[1:-1] if p["part"] not in ("stub", "bias")) - 0.01,
            9,
        )

    moved = body(assert_freezes(alone(heading=f"{angle} deg", mirrored=mirrored)), angle)
    moved = affinity.scale(moved, 1, -1, origin=(0, 0)) if mirrored else moved
    assert_same_metal(moved, body(built(alone()), 0))


def test_a_divider_and_two_filters_behave_as_their_own_files_cascaded():
    lowpass = {"circuit": "stepped-lowpass", "order": 3}
    parts = [{"part": "wilkinson", "from": "port1", "to": ["a", "b"]}]
    parts += [use("lp") | {"from": a, "to": b} for a, b in (("a", "port2"), ("b", "port3"))]
    whole = skrf.Network(
        str(assert_freezes(design({"circuit": parts}, lp={"spec": lowpass})).folder / "p.s3p")
    )
    divider = skrf.Network(
        str(built(design({"spec": {"circuit": "wilkinson"}}), "a").folder / "p.s3p")
    )
    alone = skrf.Network(str(built(design({"spec": lowpass}), "b").folder / "p.s2p"))
    cascade = skrf.network.connect(skrf.network.connect(divider, 1, alone, 0), 2, alone, 0)
    # Below the cut-off little is reflected, so the lengths of the feeds between them hardly count.
    band = (whole.f > 1e9) & (whole.f < 1.8e9)
    assert np.abs(whole.s[band, 1:, 0]) == pytest.approx(np.abs(cascade.s[band, 1:, 0]), abs=0.02)


def test_a_block_with_one_port_is_a_branch():
    wired = [LINE | {"from": "port1"}, {"part": "resistor", "shape": "chip", "value": 47}]
    wired += [{"part": "stub", "width": "0.5 mm", "length": "2 mm", "heading": "right"}]
    plate = {"chain": [FEED, use("damper", side="down"), FEED]}
    parts = assert_freezes(design(plate, damper={"circuit": wired})).summary["plates"]["p"]["parts"]
    (x0, y0), (x1, y1) = parts[1]["centre_line_mm"]
    assert (x1 - x0, y1 - y0) == pytest.approx((0, -3))


def test_a_finding_names_the_part_by_its_block():
    thin = {"part": "line", "width": "0.01 mm", "length": "2 mm"}
    [finding] = artwork.check(design({"chain": [FEED, use("b"), FEED]}, b={"chain": [LINE, thin]}))
    assert finding.name == "p:b1/line2:width"
    assert str(finding).startswith("blocks.b.chain[1] (b1/line2): ")


DOUBLING = "\n".join(
    f"b{n}.chain = {json.dumps([use(f'b{n + 1}')] * 2).replace(':', ' =')}" for n in range(60)
)


@pytest.mark.parametrize(
    ("blocks", "words"),
    [
        ('b0.chain = [{ part = "block", use = "b0" }]', "b0 uses b0"),
        (
            'b0.chain = [{part = "block", use = "c"}]\nc.chain = [{part = "block", use = "b0"}]',
            'blocks.c.chain[0]: block "b0" uses itself: b0 uses c uses b0',
        ),
        (DOUBLING + '\nb60.chain = [{ part = "feed" }]', "the limit is 2,000"),
        ('b00.chain = [{ part = "feed" }]', 'no block "b0". Did you mean "b00"?'),
        ('b0 = { size = ["1 mm", "1 mm"], chain = [{ part = "feed" }] }', 'unknown key "size"'),
        ('b0.spec.circuit = "wilkinson"', "has 3 pins"),
    ],
)
def test_faulty_blocks_are_refused_with_their_key(blocks, words):
    plate = 'plates.p.chain = [{ part = "feed" }, { part = "block", use = "b0" }]'
    Path("d.toml").write_text(f'frequency = "1 GHz"\n{plate}\n[blocks]\n{blocks}')
    result = run("check", "d.toml")
    assert (result.exit_code, "d.toml" in result.stderr) == (2, True)
    assert words in result.stderr
