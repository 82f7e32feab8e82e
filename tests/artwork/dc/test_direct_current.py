"""DC on the drawn plates, against Ohm's law worked by hand from the written files."""

import csv
import json
import shutil
from pathlib import Path

import pytest
import shapely

import artwork
from tests.support import BLOCK, FEED, REFERENCE, Sheet, build, design, part, parts_of, run, shape

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CASES = Path(__file__).parent
FET = Path(artwork.__file__).parents[1] / "templates" / "example-fet.s2p"
GOLD = 2.44e-8 / 5e-6  # Ω a square of the default metal
LINE = part("line", z0=50, length="2 mm")


def network(*entries):
    return f"network = [{', '.join(entries)}]"


def bias(*more, **keys):
    return part("bias", **keys)[:-2] + "".join(f", {each}" for each in more) + " }"


def stage(base, collector, **keys):
    shutil.copy(FET, "q.s2p")
    transistor = part("transistor", touchstone="q.s2p", **keys)
    chain = [FEED, BLOCK, LINE, base, LINE, transistor, LINE, collector, LINE, BLOCK, FEED]
    return [each for each in chain if each]


def bipolar_stage(rb1=3300, shape="chip"):
    divider = network(
        part("resistor", name="RB", value=2000, shape=shape),
        part("resistor", name="RB2", value=2200, connection="shunt", shape=shape),
        part("resistor", name="RB1", value=rb1),
    )
    dropping = network(part("resistor", name="RC", value=200), part("capacitor", value="100 nF"))
    collector = bias(dropping, name="collector", voltage="5 V", current="10 mA")
    return stage(bias(divider, fed_from="collector"), collector, hfe=100, pins="BECE")


def findings(path):
    result = run("build", path, "-o", "out", "--only", "json")
    assert result.exit_code == 1, result.output
    return result.output


def test_a_bias_line_is_sized_for_its_current():
    built = build(FEED, bias(current="400 mA", voltage="12 V"), LINE, BLOCK, FEED)
    line = parts_of(built)["bias1"]
    drop = 0.4 * GOLD * line["length_mm"] / line["width_mm"]
    assert 0.06 < drop < 0.1
    assert 0.4 / (line["width_mm"] * 0.005) < 1000
    [feed] = built.summary["dc"]["feeds"]
    feed_line = parts_of(built)["feed1"]
    whole = drop + 0.4 * GOLD * feed_line["length_mm"] / feed_line["width_mm"]
    assert feed["drop_v"] == pytest.approx(whole, rel=1e-3)


def test_a_line_too_thin_for_its_current_is_a_finding():
    text = findings(design(FEED, bias(z0=120, current="400 mA"), LINE, BLOCK, FEED))
    assert "p:bias1:dc-drop" in text
    assert "p:bias1:dc-density" in text


@pytest.mark.skipif(not REFERENCE.is_dir(), reason="needs the vendor's file")
def test_an_amplifier_of_400_ma_reports_the_voltage_that_its_drain_gets():
    shutil.copy(REFERENCE / "touchstone" / "AFT05MS004N_SP.s2p", ".")
    built = artwork.build(shutil.copy(CASES / "bias-current.toml", "."), "out", ["json"])
    parts, dc = parts_of(built, "output"), built.summary["amplifier"]["bias"]
    squares = sum(parts[name]["length_mm"] / parts[name]["width_mm"] for name in ("lead", "bias"))
    assert 0.4 * GOLD * squares < 0.1
    assert dc["vds_v"] == pytest.approx(12 - 0.4 * (dc["resistors_ohm"]["RD"] + GOLD * squares))
    assert dc["vds_v"] == pytest.approx(7.5, abs=0.2)
    assert [each["name"] for each in built.summary["dc"]["resistors"]] == ["RD"]


@pytest.mark.parametrize("form", ["chip", "film"])
def test_bias_resistors_on_the_plate_set_the_operating_point(form):
    built = build(*bipolar_stage(shape=form), only=["json", "gds", "csv"], frequency="5 GHz")
    # Thévenin at the tap, with the collector's feed at v.
    share, behind = 2200 / 5500, 2000 + 2200 * 3300 / 5500
    v = 3.0
    for _ in range(200):
        ib = (share * v - 0.7) / behind
        v += 0.1 * (5 - 200 * (100 * ib + (v - 0.7 - 2000 * ib) / 3300) - v)
    [q1] = built.summary["dc"]["transistors"]
    assert q1["ic_a"] == pytest.approx(100 * ib, rel=5e-3)
    assert q1["vce_v"] == pytest.approx(v, abs=0.03)
    powers = {each["name"]: each["power_w"] for each in built.summary["dc"]["resistors"]}
    assert powers["RC"] == pytest.approx((5 - v) ** 2 / 200, rel=0.01)
    rows = list(csv.DictReader(Path("out/parts.csv").read_text("utf-8-sig").splitlines()))
    assert {"RB", "RB1", "RB2", "RC", "JW1"} <= {row["designator"] for row in rows}
    assert shape("out/p.gds", "RESISTOR").is_empty == (form == "chip")


def test_a_network_freezes_whole():
    path = design(*bipolar_stage(shape="film"), frequency="5 GHz")
    first = artwork.build(path, "first", ["gds"])
    second = artwork.build(
        artwork.load(artwork.freeze(path), {"substrate.er": 9}), "again", ["gds"]
    )
    for layer in ("FINISHED", "RESISTOR"):
        assert shapely.equals(shape("first/p.gds", layer), shape("again/p.gds", layer))
    assert second.summary["dc"] == first.summary["dc"]


def test_the_second_bypass_is_in_the_prediction():
    """At 40 MHz a bias line is short, and the network is its resistor in shunt: 2R / (2R + 50)."""
    import skrf

    damped = network(part("resistor", value=25), part("capacitor", value="1 uF"))
    build(FEED, bias(damped, z0=70, capacitor="2.2 pF"), FEED, only=["s2p"])
    assert abs(skrf.Network("out/p.s2p").s[0, 1, 0]) == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(
    ("chain", "rule"),
    [
        (lambda: stage(None, bias()), "Q1:dc-gate"),
        (lambda: stage(None, bias(), pins="BECE"), "Q1:dc-base"),
        (lambda: bipolar_stage(rb1=100_000), "Q1:dc-point"),
        (
            lambda: stage(bias(), bias(network(part("resistor", value=330)), **_FIVE_VOLTS)),
            "Q1:dc-point",
        ),
        (
            lambda: [
                FEED,
                BLOCK,
                bias(voltage="5 V"),
                LINE,
                LINE,
                bias(voltage="3 V"),
                BLOCK,
                FEED,
            ],
            "bias2:dc-supplies",
        ),
        (
            lambda: [FEED, bias(**_FIVE_VOLTS), LINE, LINE, _SHORT, FEED],
            "bias1:dc-ground",
        ),
    ],
)
def test_a_circuit_that_cannot_be_biased_is_a_finding(chain, rule):
    text = findings(design(*chain(), frequency="5 GHz"))
    assert f"[p:{rule}" in text
    assert "dc-density" not in text


_FIVE_VOLTS = {"voltage": "5 V", "current": "20 mA"}
_SHORT = part("stub", z0=50, length="90 deg", end="short")


def test_a_resistor_that_takes_too_much_power_is_named():
    hot = bias(network(part("resistor", name="RD", value=220)), voltage="9 V", current="20 mA")
    built = build(*stage(bias(), hot), frequency="5 GHz")
    assert any("RD takes 88 mW" in warning for warning in built.summary["warnings"])


def test_a_dc_pad_on_the_line_is_a_finding():
    assert "its DC pad touches line2. [p:bias1:dc-pad" in findings(CASES / "pad-on-line.toml")


def test_a_film_resistor_has_its_dc_value_on_every_paper():
    formats = "json,csv,html,assembly,traveller,drawing"
    result = run("build", CASES / "resistor-values.toml", "-o", "out", "--only", formats)
    papers = [result.output, *(Path("out", f).read_text() for f in ("parts.csv", "report.html"))]
    papers += [Sheet.all(path)[0].text for path in Path("out").glob("*.pdf")]
    assert len(papers) == 6
    for text in papers:
        assert "96.2 Ω at DC" in text
        assert "71.2 Ω at DC" in text
    plate = json.loads(Path("out/design.json").read_text())["plates"]["pad"]
    assert [round(film["dc_ohm"], 1) for film in plate["film_resistors"]] == [96.2, 71.2, 96.2]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ('fed_from = "nobody"', 'no other part named "nobody"'),
        ('fed_from = "x", voltage = "1 V"', "Give only one"),
        (network(part("inductor", value="1 nH")), "resistors and capacitors"),
        (network(part("capacitor", value="1 nF", connection="series")), "a chip to ground"),
        (network(part("resistor")), 'network[0]: a chip needs "value"'),
        (network(part("resistor", valeu=1)), 'unknown key "valeu"'),
    ],
)
def test_a_wrong_network_is_refused_with_its_cause(keys, words):
    result = run("build", design(FEED, bias(keys), FEED), "--only", "json")
    assert result.exit_code == 2
    assert words in result.output


def test_an_amplifier_may_have_its_bias_resistors_on_its_plates():
    built = artwork.build(
        artwork.load("wefax", {"amplifier.bias.resistors": "chip"}), "o", ["json"]
    )
    mounted = {m["name"] for plate in built.summary["plates"].values() for m in plate["mounted"]}
    assert {"RB", "RB1", "RB2", "RC", "CB", "CC"} <= mounted
    dc = built.summary["amplifier"]["bias"]
    assert (dc["vce_v"], dc["ic_a"]) == pytest.approx((10, 3e-3), rel=0.12)
