"""Transistors and other n-ports on a plate."""

import json
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
import shapely
import skrf

import artwork
from tests.support import FEED, Sheet, build, design, part, plate_of, run, s_at, shape

ROOT = Path(__file__).parents[3]
FET = str(ROOT / "templates" / "example-fet.s2p")
PACKAGES = ("sot-343", "sot-143", "sot-23", "stripline-70", "stripline-100", "micro-x", "die")
# A device whose pins are all joined. The plate's Z21 is then that of its common lead.
JOINED = ["# GHz S RI R 50", "0.01 -1 0 0 0 0 0 -1 0", "20 -1 0 0 0 0 0 -1 0"]
SHORT_FEED = part("feed", length="2 mm")

# From NXP's outline SOT343N and onsemi's case 318A: each lead's x, side and greatest width, the
# least and the greatest span, and the length of a foot.
OUTLINES = {
    "sot-343": ([(-0.65, -1, 0.4), (0.5, -1, 0.7), (0.65, 1, 0.4), (-0.65, 1, 0.4)], 2, 2.2, 0.45),
    "sot-143": (
        [(-0.76, -1, 0.94), (0.96, -1, 0.51), (0.96, 1, 0.51), (-0.96, 1, 0.51)],
        2.1,
        2.64,
        0.7,
    ),
}


def transistor(**keys):
    return part("transistor", touchstone=FET, **keys)


def conductors(built, plate="p"):
    """The metal of each role, as KLayout reads it. Ground is whatever holds a via."""
    gds, ports = built.folder / f"{plate}.gds", plate_of(built, plate)["ports"]
    pieces, vias = shapely.get_parts(shape(gds, "FINISHED")), shape(gds, "VIA")
    ends = [shapely.Point(port["at_mm"]).buffer(0.01) for port in ports]
    found = [shapely.union_all([p for p in pieces if p.intersects(x)]) for x in (*ends, vias)]
    assert not any(a.intersects(b) for a, b in permutations(found, 2))
    return found


def pins_of(built, plate="p"):
    [device] = (each for each in plate_of(built, plate)["mounted"] if "pins" in each)
    return device["pins"]


def assert_on_their_nets(built, feet=None):
    metal = dict(zip(("input", "output", "common"), conductors(built), strict=True))
    for number, pin in enumerate(pins_of(built)):
        foot = feet[number] if feet else shapely.Point(pin["at_mm"]).buffer(0.05)
        assert metal[pin["role"]].buffer(0.002).contains(foot)


@pytest.mark.parametrize("package", PACKAGES)
def test_each_pin_lies_on_its_own_net_with_branches_beside_it(package):
    stub = part("stub", z0=50, length="40 deg")
    built = build(FEED, stub, transistor(package=package), stub, FEED)
    assert_on_their_nets(built)
    assert shapely.LinearRing([pin["at_mm"] for pin in pins_of(built)]).is_ccw  # not mirrored


@pytest.mark.parametrize("package", OUTLINES)
@pytest.mark.parametrize("pins", ["BECE", "CBEE", "EBEC", "ECBE"])
def test_the_lands_take_every_part_within_the_makers_outline(package, pins):
    built = build(FEED, transistor(package=package, pins=pins), FEED)
    roles = [{"B": "input", "C": "output", "E": "common"}[letter] for letter in pins]
    assert [pin["role"] for pin in pins_of(built)] == roles
    leads, *spans, foot = OUTLINES[package]
    at = [complex(*pin["at_mm"]) for pin in pins_of(built)]
    along = (at[2] - at[3]) / abs(at[2] - at[3])
    centre = (at[2] + at[3]) / 2 + 1j * along * ((at[0] - at[3]) / along).imag / 2
    for span in spans:
        feet = []
        for x, side, width in leads:
            box = shapely.box(
                x - width / 2, side * span / 2, x + width / 2, side * (span / 2 - foot)
            )
            corners = [centre + along * complex(*corner) for corner in box.exterior.coords]
            feet.append(shapely.Polygon([(z.real, z.imag) for z in corners]))
        assert_on_their_nets(built, feet)


def test_a_die_lists_its_bond_wires():
    built = build(FEED, transistor(package="die"), FEED)
    wires = plate_of(built)["crossovers"]
    assert [wire["ends_mm"][1] for wire in wires] == [pin["at_mm"] for pin in pins_of(built)]
    for wire, pin in zip(wires, pins_of(built), strict=True):
        span = shapely.LineString(wire["ends_mm"]).length
        assert 0.5e-9 < pin["wire_inductance_h"] / span < 1e-9  # the usual figures for a mm


def test_where_its_lands_are_small_a_plate_has_the_devices_own_gain_and_noise():
    thin = '[substrate]\ner = 3\nheight = "0.1 mm"'
    short = part("feed", length="1 mm")
    device = transistor(package="die")
    built = build(short, device, short, frequency="1 GHz", top=thin, only=["s2p"])
    plate, own = skrf.Network(str(built.folder / "p.s2p")), skrf.Network(FET)
    assert abs(s_at(built.folder / "p.s2p", 1e9)) == pytest.approx(abs(s_at(FET, 1e9)), rel=0.03)
    with np.errstate(invalid="ignore"):  # beyond the noise rows
        figures = [10 * np.log10(x.nf(50)[np.argmin(abs(x.f - 1e9))]) for x in (plate, own)]
    assert figures[0] == pytest.approx(figures[1], abs=0.1)


@pytest.mark.parametrize("package", ["sot-343", "stripline-70", "die"])
def test_the_field_solver_finds_the_common_lead_that_was_asked_for(package):
    device = part("device", data=JOINED, package=package, common_lead_inductance="0.5 nH")
    options = {"frequency": "500 MHz", "top": 'solver = "field"', "only": ["s2p", "json"]}
    built = build(SHORT_FEED, device, SHORT_FEED, **options)
    assert plate_of(built)["solver"] == "field"
    z = skrf.network.s2z(s_at(built.folder / "p.s2p", 5e8)[None])[0]
    assert z[1, 0].imag / (2 * np.pi * 5e8) == pytest.approx(0.5e-9, rel=0.1, abs=0)


@pytest.mark.parametrize(("asked", "remedy"), [("0.05 nH", "least"), ("20 nH", "most")])
def test_a_common_lead_that_cannot_be_made_is_a_finding_whose_remedy_works(asked, remedy):
    def findings(value):
        device = transistor(package="sot-343", common_lead_inductance=value)
        return artwork.check(design(FEED, device, FEED))

    [finding] = findings(asked)
    assert finding.name == "p:Q1:common-lead"
    assert remedy in finding.remedy
    assert not findings(finding.remedy.split('"')[1])


def test_verify_solves_a_plate_with_its_transistor():
    path = design(SHORT_FEED, transistor(package="sot-343"), SHORT_FEED)
    plate = json.loads(run("verify", path, "--json").stdout)["plates"]["p"]
    solved, predicted = (plate[key][1][0][0] for key in ("full_wave", "predicted"))
    assert solved > 4
    assert abs(20 * np.log10(solved / predicted)) < 0.15
    assert plate["radiated_share"] < 0.01


@pytest.mark.filterwarnings("error::synth.ModelWarning")
def test_a_three_port_keeps_its_data_in_both_solvers():
    source = ROOT / "tests" / "golden" / "parts" / "device.toml"
    found = []
    for solver in ("fast", "field"):
        built = artwork.build(
            artwork.load(source, {"solver": solver}), solver, ["s2p", "gds", "json"]
        )
        found.append(s_at(built.folder / "splitter.s3p", 3e9))
    assert abs(found[1])[~np.eye(3, dtype=bool)] == pytest.approx([0.5] * 6, abs=0.03)
    assert abs(found[0] - found[1]).max() < 0.03
    *ports, ground = conductors(built, "splitter")
    for pin in pins_of(built, "splitter"):
        metal = ports[pin["port"] - 1] if "port" in pin else ground
        assert metal.contains(shapely.Point(pin["at_mm"]))


@pytest.mark.parametrize("package", ["sot-23", "sot-343", "stripline-70"])
def test_a_one_port_stands_beside_its_line(package):
    load = ["# GHz S RI R 50", "0.01 0 0", "20 0 0"]
    device = part("device", touchstone="load.s1p", data=load, package=package)
    built = build(FEED, device, FEED, frequency="100 MHz", only=["s2p"])
    # 50 Ω across a 50 Ω line.
    assert abs(s_at(built.folder / "p.s2p", 1e8)[:, 0]) == pytest.approx([1 / 3, 2 / 3], abs=0.01)


def test_the_assembly_sheet_shows_the_feet_and_the_common_lead():
    device = transistor(package="sot-343", device="<T1>", common_lead_length="1.5 mm")
    built = build(FEED, device, FEED, only=["assembly", "csv"])
    whole, detail = Sheet.all(built.folder / "assembly.pdf")
    assert "<T1>" in whole.text
    for words in ("mounting Q1", "30:1", "1.50", "1 B", "2 E", "3 C", "4 E"):
        assert words in detail.text
    assert "Q1,1,transistor,<T1>,sot-343" in (built.folder / "parts.csv").read_text("utf-8-sig")


@pytest.mark.parametrize(
    ("device", "words"),
    [
        (part("transistor"), 'Name a "touchstone" file'),
        (part("transistor", touchstone="none.s2p"), "none.s2p"),
        (transistor(pins="BBCE"), "is not a pin-out"),
        (transistor(pins="BEC"), "has 4 pins"),
        (transistor(package="sot343"), '"sot-343"'),
        (transistor(package="die", pins="GDSS"), "pins 2 and 4"),
        (transistor(common_lead_length="0.1 mm"), "give from"),
        (part("device", touchstone=FET, pins=[1, 1, 2, "ground"]), "once"),
        (part("transistor", touchstone=str(ROOT / "templates/example-antenna.s1p")), "not two"),
    ],
    ids=range(9),
)
def test_a_wrong_device_is_refused_with_a_remedy(device, words):
    result = run("check", design(FEED, device, FEED, frequency="2.4 GHz"))
    assert result.exit_code in (1, 2)
    assert words in result.output
