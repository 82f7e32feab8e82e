"""The schematic, read back from its PDF and from its wires."""

import csv
import random
import re
import subprocess
import sys
from collections import Counter
from itertools import combinations
from xml.etree import ElementTree

import pytest
import shapely

import artwork
from artwork.sheets.page import Label, Stroke
from artwork.sheets.page_svg import page_svg
from artwork.sheets.schematic import schematic_pages, schematic_pictures
from artwork.sheets.schematic.drawing import bounds_of
from artwork.sheets.schematic.graph import Symbol
from artwork.sheets.schematic.ladders import Ladders
from synth.network.direct_current import GROUND
from tests.support import BLOCK, FEED, Sheet, build, part

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")


def assert_legible(page):
    """No text lies on another, on a wire, or off the page."""
    labels = [item for item in page.items if isinstance(item, Label)]
    boxes = [shapely.box(*bounds_of(label)).buffer(-0.3) for label in labels]
    wires = shapely.MultiLineString([x.points for x in page.items if isinstance(x, Stroke)])
    for (a, one), (b, other) in combinations(zip(labels, boxes, strict=True), 2):
        assert not one.intersects(other), (a.text, b.text)
    for label, box in zip(labels, boxes, strict=True):
        assert not box.intersects(wires), label.text
        assert shapely.box(0, 0, *page.size).covers(box)


def test_an_amplifier_has_every_part_of_its_list_and_its_operating_point():
    device = "a<b>&$x$"  # and a user's text stays text
    built = artwork.build(
        artwork.load("wefax", {"amplifier.device": device}), "out", ["schematic", "csv"]
    )
    [sheet] = Sheet.all("out/schematic.pdf")
    with (built.folder / "parts.csv").open(encoding="utf-8-sig") as file:
        listed = [row for row in csv.reader(file) if row[2] in ("capacitor", "resistor")]
    assert len(listed) == 8
    for name, _, _, value, *_ in listed:
        assert name + value in sheet.text
    # The published resistors, by Kirchhoff: RC takes the collector's current and the divider's.
    volts, milliamperes = map(float, re.search(r"VCE (\S+) VIC (\S+) mA", sheet.text).groups())
    assert volts == pytest.approx(12 - 0.560 * (milliamperes + (volts - 1.01) / 15), abs=0.02)
    assert "+12 V" in sheet.text
    assert f"Q1{device}" in sheet.text
    [(_, page)] = schematic_pictures(built._product)
    assert device in ElementTree.fromstring(page_svg(page)).itertext()
    assert_legible(page)


@pytest.mark.parametrize(
    ("name", "labels"), [("wilkinson", 0), ("branch-line", 0), ("coupled-line-coupler", 2)]
)
def test_a_circuit_shows_each_port_once_and_joins_its_rows(built, name, labels):
    [plate] = built(name).summary["plates"].values()
    [(_, page)] = schematic_pictures(built(name)._product)
    texts = Counter(item.text for item in page.items if isinstance(item, Label))
    assert all(texts[f"P{number}"] == 1 for number, _ in enumerate(plate["ports"], 1))
    assert texts["N1"] == labels
    assert_legible(page)


def test_a_long_chain_is_cut_into_rows_that_net_labels_join():
    section = [part("line", z0=50, length="4 mm"), part("stub", z0=90, length="1 mm")]
    network = [{"part": "resistor", "value": 10}, {"part": "capacitor", "value": "1 nF"}] * 2
    entries = ", ".join(part(each["part"], value=each["value"]) for each in network)
    bias = f'{{ part = "bias", end = "radial", voltage = "5 V", network = [{entries}] }}'
    line = part("line", z0=50, length="8 mm")
    built = build(
        FEED, *section * 20, line, BLOCK, line, bias, line, BLOCK, FEED, frequency="5 GHz"
    )
    [(_, page)] = schematic_pictures(built._product)
    texts = Counter(item.text for item in page.items if isinstance(item, Label))
    assert texts["N1"] == 2
    assert texts["open"] == 20
    assert texts["radial stub"] == texts["+5 V"] == 1
    assert_legible(page)
    assert [sheet.size for sheet in schematic_pages(built._product)] == [(420, 297)]


@pytest.mark.parametrize("seed", range(40))
def test_any_graph_has_each_symbol_once_between_its_own_nodes(seed):
    chance = random.Random(seed)
    nodes = [GROUND, *range(1, chance.randint(3, 9))]
    symbols = [Symbol("line", ("",), tuple(chance.choices(nodes, k=2))) for _ in range(14)]
    symbols += [Symbol("port", ("P",), (node, object())) for node in chance.choices(nodes, k=3)]
    drawn, waiting = [], list(Ladders(symbols).rows)
    while waiting:
        ladder = waiting.pop()
        drawn += ladder.symbols
        for number, symbol in enumerate(ladder.symbols):
            assert set(symbol.nodes) == set(ladder.nodes[number : number + 2])
        for number, branches in ladder.branches.items():
            assert all(branch.nodes[0] == ladder.nodes[number] for branch in branches)
            waiting += branches
    assert Counter(drawn) == Counter(symbols)


def test_it_starts_no_window_toolkit_and_leaves_schemdraw_whole_for_others():
    program = (
        "import sys; from artwork.sheets.schematic.symbols import figures; figures()\n"
        "assert 'matplotlib.pyplot' not in sys.modules\n"
        "assert not [name for name in sys.modules if name.startswith('schemdraw')]"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
