"""Goals as the limits of a study; chips and films; plates from the field solver; centring."""

from pathlib import Path

import numpy as np
import pytest

import artwork
from tests.artwork.tolerance.test_tolerance import NONE, tolerance
from tests.support import FEED, IDEAL_ALUMINA, build, design, part, parts_of, plate_of, run, s_at

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

FET = str(Path(__file__).parents[3] / "templates" / "example-fet.s2p")
NOTCH = '[goals]\nband = ["1.98 GHz", "2.02 GHz"]\nS21 = { max = "-23 dB" }'


def trap(degrees):
    return FEED, part("stub", z0=50, length=f"{degrees} deg"), FEED


def test_goals_are_the_limits():
    result = tolerance(design(*trap(89), top=NOTCH))
    [goal], [asked] = result["goals"], build(*trap(89), top=NOTCH).summary["goals"]
    assert (goal["band_hz"], goal["max_db"]) == (asked["band_hz"], -23)
    assert goal["nominal_db"] == pytest.approx(asked["worst_db"], abs=0.051)
    assert 0.5 < result["yield"] == goal["yield"] < 0.95
    assert not result["usual_limits"]


def test_a_specification_is_held_to_what_it_implies(built):
    result, implied = tolerance("wilkinson"), built("wilkinson").summary["goals"]
    assert [goal["figure"] for goal in result["goals"]] == [goal["figure"] for goal in implied]
    assert result["tolerances"]["sheet_resistance"] == 0.1


def test_the_yield_of_a_chip_follows_from_its_reactance():
    """10 pF in series at 100 MHz passes 100 / |100 - 159j| = -5.48 dB. At 2.5 % less it passes
    0.158 dB less, and a quarter of all that lie evenly within 5 % are under that."""
    chain = FEED, part("capacitor", shape="chip", value="10 pF"), FEED
    keys = NONE | {"distribution": "uniform"}
    nominal = tolerance(design(*chain, frequency="100 MHz"))["figures"]["p:S21"]["nominal_db"]
    path = design(*chain, frequency="100 MHz", top=f"[goals]\ngain.min = {nominal - 0.158}")
    result = tolerance(path, "--trials", 3000, **keys)
    assert result["yield"] == pytest.approx(0.75, abs=0.03)
    assert result["matters_most"] == "C1"
    assert tolerance(path, **keys, capacitor="0.2 pF")["yield"] == 1
    assert tolerance(path, **keys | {"chips.C1": "2 %"})["yield"] == 1


def test_a_chip_from_its_makers_file_varies_as_a_typical_one_does():
    f = np.arange(1, 41) * 1e7
    through = 100 / (100 + 1 / (2j * np.pi * f * 10e-12))
    s = np.array([1 - through, through, through, 1 - through]).T.copy().view(float)
    np.savetxt("chip.s2p", np.column_stack([f, s]), header="Hz S RI R 50")
    swings = [
        tolerance(design(FEED, chip, FEED, frequency="100 MHz"), reduction="5 %")["figures"][
            "p:S21"
        ]["swing_db"]
        for keys in ({"value": "10 pF"}, {"touchstone": "chip.s2p"})
        for chip in [part("capacitor", shape="chip", package="0402", **keys)]
    ]
    assert swings[1] == pytest.approx(swings[0], abs=0.01)
    assert swings[1]["C1"] == pytest.approx(0.32, abs=0.02)


def test_a_film_resistor_varies_with_its_sheet_resistance():
    """100 Ω in series passes 100 / 200, and 110 Ω passes 100 / 210."""
    path = design(FEED, part("resistor", shape="film", value="100 ohm"), FEED, frequency="100 MHz")
    swings = tolerance(path, **NONE)["figures"]["p:S21"]["swing_db"]
    assert swings["sheet_resistance"] == pytest.approx(20 * np.log10(200 / 190), abs=0.02)


def test_an_overlay_capacitor_varies_with_its_film():
    """A capacitor that passes little does so in proportion to its value."""
    chain = FEED, part("capacitor", shape="overlay", value="2 pF"), FEED
    swings = tolerance(design(*chain, frequency="50 MHz"), **NONE)["figures"]["p:S21"]["swing_db"]
    assert swings["dielectric_thickness"] == pytest.approx(-20 * np.log10(0.9), abs=0.08)


def test_an_amplifier_on_one_plate():
    chain = FEED, part("transistor", touchstone=FET), FEED
    options = {"frequency": "6 GHz", "top": '[goals]\nnoise_figure.max = "5 dB"'}
    built, result = build(*chain, only=["s2p", "json"], **options), tolerance("design.toml")
    gain = 20 * np.log10(abs(s_at(built.folder / "p.s2p", 6e9)[1, 0]))
    assert result["figures"]["p:gain"]["nominal_db"] == pytest.approx(gain, abs=0.001)
    [noise], [asked] = result["goals"], built.summary["goals"]
    assert noise["nominal_db"] == pytest.approx(asked["worst_db"], abs=0.051)
    assert noise["least_db"] < noise["nominal_db"] < noise["most_db"]


def test_a_solved_plate_varies_as_the_solver_finds():
    def stub(substrate):
        chain = (part("line", width="0.6 mm", length="2 mm"),) * 2
        stub = part("stub", width="1.5 mm", length="2.5 mm")
        top = f'solver = "field"\n[substrate]\n{substrate}'
        built = build(chain[0], stub, chain[1], frequency="8 GHz", top=top, only=["s2p"])
        return 20 * np.log10(abs(s_at(built.folder / "p.s2p", 8e9)[1, 0]))

    higher, nominal = stub("er = 10.3"), stub("er = 9.8")
    figure = tolerance("design.toml", **NONE | {"er": 0.5})["figures"]["p:S21"]
    assert figure["nominal_db"] == pytest.approx(nominal, abs=0.01)
    assert figure["least_db"] - nominal == pytest.approx(higher - nominal, rel=0.15)


def test_centring_puts_a_notch_in_the_middle_of_its_band():
    path = design(*trap(89), top=f'tolerance.er = "5 %"\n{IDEAL_ALUMINA}\n{NOTCH}')
    result = tolerance(path, "--centre", "centred.toml")
    assert result["centred"]["yield_before"] < 0.8 < result["yield"]
    folder = artwork.build("centred.toml", "out", ["s2p"]).folder
    low, high = (abs(s_at(folder / "p.s2p", f)[1, 0]) for f in (1.98e9, 2.02e9))
    assert low == pytest.approx(high, rel=0.15)
    assert tolerance("centred.toml")["yield"] == result["yield"]
    assert "exists already" in run("tolerance", path, "--centre", "centred.toml").stderr


def test_a_centred_plate_keeps_its_necks():
    goals = '[goals]\nband = ["5.94 GHz", "6.06 GHz"]\nS21 = { max = "-20 dB" }'
    top, plate = f"housing.compensation = true\n{goals}", 'size = ["14 mm", "14 mm"]'
    path = design(*trap(88.5), frequency="6 GHz", top=top, plate=plate)
    result = tolerance(path, "--centre", "centred.toml")
    assert result["yield"] > result["centred"]["yield_before"]
    assert Path("centred.toml").read_text().count("_neck") == 2


def test_a_design_that_cannot_gain_is_not_written():
    result = run("tolerance", design(*trap(90), top=NOTCH), "--centre", "centred.toml")
    assert "No centred design is written" in result.stdout
    assert not Path("centred.toml").exists()


def test_centring_needs_limits_and_something_to_move():
    artwork.freeze(design(*trap(89), top=NOTCH), "frozen.toml")
    for path, words in (("frozen.toml", "nothing may move"), (design(*trap(89)), "no limits")):
        result = run("tolerance", path, "--set", "tolerance.er=8 %", "--centre", "centred.toml")
        assert result.exit_code == 2
        assert words in result.stderr


def test_a_feed_of_fixed_length_makes_room_for_a_line_that_grows():
    """A line of any impedance is matched when it is half a wave long."""
    feed, line = part("feed", length="5 mm"), part("line", z0=70, length="172 deg")
    path = design(feed, line, feed, top='[tolerance.limits]\nS11.max = "-26.5 dB"')
    result = tolerance(path, "--centre", "centred.toml")
    assert result["centred"]["yield_before"] < 0.7 < 0.95 < result["yield"]
    before, after = (artwork.build(x, x.stem, ["json"]) for x in (path, Path("centred.toml")))
    assert plate_of(after)["size_mm"] == plate_of(before)["size_mm"]
    assert parts_of(after)["line1"]["length_mm"] > parts_of(before)["line1"]["length_mm"]


def test_an_amplifier_on_a_ridge_is_centred_and_stays_stable():
    limits = '{ gain = { min = "13.05 dB" } }'
    result = tolerance("wefax", "--trials", 100, "--centre", "centred.toml", limits=limits)
    assert result["yield"] > result["centred"]["yield_before"]
    assert result["figures"]["mu"]["least"] >= 1
