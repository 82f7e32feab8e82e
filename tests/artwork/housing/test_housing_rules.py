"""What a housing refuses, and what it does to the circuit."""

import json
from pathlib import Path

import pytest

import artwork
from artwork.design.templates import template
from artwork.housing.cavity import box_resonance
from synth import Substrate
from tests.support import FEED, IDEAL_ALUMINA, INCH_PLATE, build, design, parts_of, run

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")


def checked(keys, frequency="2 GHz", plate=INCH_PLATE):
    return run("check", design(FEED, frequency=frequency, top=f"[housing]\n{keys}", plate=plate))


@pytest.mark.parametrize(
    ("keys", "rule", "remedy"),
    [
        ('wall = "4 mm"', "J1-screw:break-through", "Raise housing.wall"),
        ('wall = "5 mm"', "J1-screw:thin-wall", "thread_depth"),
        ('floor = "0.5 mm"', "pocket-of-p:thin-floor", "Raise housing.floor"),
        ('floor = "0.5 mm"\ncompartment = true', "compartment:thin-floor", "Raise housing.floor"),
        ('depth = "3 mm"', "J1-flange:overhang", "Raise housing.depth"),
        ('thread_depth = "1 mm"', "lid-screw:short-thread", "thread_depth"),
        ('cutter = "25 mm"', "pocket-of-p:cutter-too-large", "smaller housing.cutter"),
        ('cutter = "1 mm"', "pocket-of-p:cutter-too-slender", "at least 4 mm"),
        ('connector = "sma-bead"\nwall = "6 mm"', "J1-socket:short-thread", "Raise housing.wall"),
        ('attach = "kovar"\nfloor = "2 mm"', "subcarrier-screw:thin-floor", "Raise housing.floor"),
        ('connector.screw = "M3"', "J1-screw:screw-size", "connector.screw"),
        ('compartment = true\ncompartment_depth = "3 mm"', "head:overhang", "compartment_depth"),
    ],
    ids=range(12),
)
def test_given_sizes_that_cannot_be_made(keys, rule, remedy):
    result = checked(keys)
    assert result.exit_code == 1
    assert rule in result.stderr
    assert remedy in result.stderr
    assert Path("output/design-findings.png").exists()


def test_a_lone_device_port_gets_a_connector():
    result = checked("", plate=f'{INCH_PLATE}\nports = ["connector", "device"]')
    assert result.exit_code == 0
    assert "gets the connector J2" in result.stderr


def test_a_finding_can_be_waived():
    waiver = 'waive = [{ finding = "p:housing.pocket-of-p:cutter-too-slender", reason = "EDM" }]'
    assert not artwork.check(design(FEED, top=f'{waiver}\n[housing]\ncutter = "1 mm"'))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('connector = "sma-2hole"', 'Did you mean "sma-2-hole"'),
        ('connector.hole_spacing = "20 mm"', "more than the flange"),
        ('plates = ["q"]', 'no plate "q"'),
        ('style = "carrier"\ncompartment = true', "a carrier has no"),
        ('depth = "1 mm"', "at least 1.33 mm"),
        ('depth = "6 mm"\n[substrate]\nlid_height = "4 mm"', "Remove one of the two"),
        ("wall = 5", "has no unit"),
        ('connectors.input = "sma-bead"', "They are J1, J2"),
        ('connectors.J3 = "sma-bead"', "there is no J3. This housing has J1, J2."),
        ('connector.bead = ["0.5 mm", "2 mm"]', "must lie between its air section"),
        ('[plates.q.spec]\ncircuit = "branch-line"', "must pair up"),
    ],
    ids=range(11),
)
def test_wrong_input(keys, message):
    result = checked(keys)
    assert result.exit_code == 2
    assert message in result.stderr


@pytest.mark.parametrize(
    ("size", "hertz"), [((25.4, 25.4, 6), 7.916e9), ((12.7, 25.4, 5), 12.32e9)]
)
def test_the_resonance_of_a_loaded_cavity(size, hertz):
    assert box_resonance(size, Substrate(9.8, 0.635)) == pytest.approx(hertz, rel=5e-4)


def test_a_tall_narrow_cavity_resonates_across_its_height():
    # 150 GHz·mm × √(1/40² + 1/10²)
    assert box_resonance((40, 4, 10), Substrate()) == pytest.approx(15.45e9, rel=1e-3)


def test_a_resonance_near_the_band_warns_and_each_remedy_ends_that():
    assert "resonates" not in checked("").stderr
    warning = checked("", "7 GHz").stderr
    assert "resonates at 7.87 GHz, near the band" in warning
    width = warning.partition("Plates up to ")[2].split()[0]
    assert not checked("", "7 GHz", f'size = ["25.4 mm", "{width} mm"]').stderr
    assert not checked("absorber = true", "7 GHz").stderr
    assert not checked('style = "carrier"', "7 GHz").stderr


def test_the_resonance_is_kept_above_the_transistors_gain(built):
    """Gain ends at |S21| × 1.68 GHz. The box resonates at 6.1 GHz, or at 7.7 with a partition."""
    wefax = built("wefax").summary
    assert not [text for text in wefax["warnings"] if "housing" in text]
    assert not wefax["housing"]["partition"]

    def with_gain(s21):
        return artwork.load("wefax", {"amplifier.s21": f"{s21}@78", "amplifier.s12": "0.01@31"})

    parted = artwork.build(with_gain(4.2), "parted", ["json"]).summary
    assert (parted["housing"]["partition"], parted["housing"]["absorbers_mm"]) == (True, [])
    assert not [text for text in parted["warnings"] if "housing" in text]
    lined = artwork.build(with_gain(8), "lined", ["json"]).summary
    assert "about 5 dB of gain" in " ".join(lined["warnings"])  # 8 × 1.68 / 7.7
    frozen = artwork.build(artwork.freeze(with_gain(8)), "frozen", ["json"]).summary
    assert frozen["housing"] == lined["housing"]
    assert len(frozen["housing"]["absorbers_mm"]) == 2
    assert "resonates" in " ".join(frozen["warnings"])


def test_the_lid_enters_the_line_model():
    """By a spectral method a 0.60978 mm strip has 50 Ω in the open, and 49.416 Ω under a lid
    3.2 mm above it."""
    strip = '{ part = "line", name = "strip", width = "0.60978 mm", length = "9 mm" }'

    def z0(housing):
        built = build(strip, frequency="10 MHz", top=f"{IDEAL_ALUMINA}\n{housing}")
        return parts_of(built)["strip"]["z0_ohm"]

    assert z0('[housing]\ndepth = "3.89 mm"') == pytest.approx(49.416, abs=0.05)
    assert z0('lid_height = "3.2 mm"\n[housing]') == pytest.approx(49.416, abs=0.05)
    assert json.loads(Path("out/design.json").read_text())["housing"]["pocket_depth_mm"] == 3.89
    assert z0('[housing]\nstyle = "carrier"') == pytest.approx(50, abs=0.05)


def test_a_box_that_nobody_asked_for_stops_nothing():
    Path("amp.toml").write_text(
        template("wefax").read_text("utf-8").partition("[housing]")[0], "utf-8"
    )
    options = ["--only", "gds,housing", "--set", "substrate.lid_height=2 mm"]
    result = run("build", "amp.toml", "-o", "out", *options)
    assert result.exit_code == 0
    assert "none is made, because" in result.stderr
    assert "substrate.lid_height" in result.stderr
    assert not list(Path("out").glob("housing*"))


def test_a_frozen_amplifier_keeps_its_housing(built):
    frozen = artwork.build(artwork.freeze("wefax"), "frozen", ["json"])
    assert frozen.summary["housing"] == built("wefax").summary["housing"]
    assert frozen.summary["substrate"] == built("wefax").summary["substrate"]
