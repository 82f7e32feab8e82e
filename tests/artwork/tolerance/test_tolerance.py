"""`stripmask tolerance`, against plates that are built with the error in them."""

import json

import numpy as np
import pytest

import artwork
from artwork.pipeline.make import make
from artwork.tolerance.surface import estimate
from artwork.tolerance.variation import Errors, varied_sweep
from tests.support import FEED, IDEAL_ALUMINA, build, design, part, run, s_at

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

NONE = {"er": 0, "height": "0 %", "etch": "0 um", "metal_thickness": "0 %", "reduction": "0 %"}
LINE = part("line", z0=50, length="360 deg")


def tolerance(path, *options, **keys):
    settings = [
        word for key, value in keys.items() for word in ("--set", f"tolerance.{key}={value}")
    ]
    result = run("tolerance", path, "--json", *settings, *options)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def chain(scale=1.0, etch=0.0):
    def line(kind, width, length, **keys):
        return part(kind, width=f"{width * scale + etch} mm", length=f"{length * scale} mm", **keys)

    return [
        line("line", 0.6, 4),
        line("stub", 0.3, 5),
        line("line", 0.1, 7),
        part("taper", length=f"{2 * scale} mm"),
        line("line", 1.5, 5),
        part("gap", length=f"{0.1 * scale - etch} mm"),
        line("line", 1.5, 3),
    ]


@pytest.mark.parametrize(
    ("errors", "substrate", "drawn"),
    [
        (Errors(0.5, 0, 0, 0, 0), "er = 10.3", {}),
        (Errors(0, 0.05, 0, 0.004, 0), 'height = "0.685 mm"\nmetal_thickness = "9 um"', {}),
        (Errors(0, 0, 0.02, 0, 0), "", {"etch": 0.02}),
        (Errors(0, 0, 0, 0, 0.03), "", {"scale": 1.03}),
    ],
    ids=["er", "height", "etch", "reduction"],
)
def test_an_error_acts_as_a_plate_that_is_drawn_with_it(errors, substrate, drawn):
    [nominal] = make(artwork.load(design(*chain(), frequency="4 GHz"))).drawings
    built = build(*chain(**drawn), frequency="4 GHz", top=f"[substrate]\n{substrate}", only=["s2p"])
    expected, at = s_at(built.folder / "p.s2p", 4e9), np.array([4e9])
    assert varied_sweep(nominal.layout, errors, at)[0] == pytest.approx(expected, abs=5e-4)
    assert np.abs(varied_sweep(nominal.layout, Errors(0, 0, 0, 0, 0), at) - expected).max() > 0.01


def test_a_wrong_reduction_leaves_a_chip_its_value():
    block = part("capacitor", shape="chip", value="10 pF")
    [drawing] = make(artwork.load(design(FEED, block, FEED, frequency="100 MHz"))).drawings
    s = varied_sweep(drawing.layout, Errors(0, 0, 0, 0, 0.1), np.array([1e8]))
    assert abs(s[0, 1, 0]) == pytest.approx(100 / abs(100 - 159.15j), abs=0.003)


def test_the_yield_of_a_line_follows_from_its_phase():
    """A wavelength that is a share e too long moves S21 by 2πe. With e uniform within 1 %,
    half of all lie within 0.0314; with 1 % as three deviations, 86.6 % do."""
    path = design(LINE, top=f"{IDEAL_ALUMINA}\n[tolerance.limits]\ndelta_s.max = 0.0314")
    keys = NONE | {"reduction": "1 %"}
    uniform = tolerance(path, "--trials", 4000, distribution="uniform", **keys)
    assert uniform["yield"] == pytest.approx(0.5, abs=0.04)
    assert uniform["matters_most"] == "reduction"
    low, high = uniform["yield_interval"]
    assert high - low == pytest.approx(2 * 1.96 * 0.5 / 4000**0.5, rel=0.02)
    assert tolerance(path, "--trials", 4000, **keys)["yield"] == pytest.approx(0.866, abs=0.03)


def test_the_seed_decides_the_trials():
    path = design(LINE)
    assert tolerance(path, "--seed", 5) == tolerance(path, "--seed", 5)
    assert tolerance(path, "--seed", 5)["figures"] != tolerance(path)["figures"]


def test_solving_every_trial_gives_the_same_yield():
    path = design(LINE, top="[tolerance.limits]\ndelta_s.max = 0.02")
    fitted, exact = (tolerance(path, "--trials", 150, *flag) for flag in ([], ["--exact"]))
    assert fitted["solves"]["p"] < 150 < exact["solves"]["p"]
    assert 0.1 < exact["yield"] < 0.9
    assert fitted["yield"] == pytest.approx(exact["yield"], abs=0.02)


def test_limits_hold_across_a_band():
    """An open quarter wave passes about -16 dB at 5 % from its notch."""
    stub = part("stub", z0=50, length="90 deg")
    path = design(FEED, stub, FEED, top='[tolerance.limits]\n"p:S21" = { max = "-20 dB" }')
    assert tolerance(path)["yield"] == 1
    assert tolerance(path, band='["1.9 GHz", "2.1 GHz"]')["yield"] == 0


def test_an_amplifier(built):
    result, nominal = tolerance("wefax"), built("wefax").summary["amplifier"]
    for name in ("gain", "noise_figure", "input_return_loss", "output_return_loss"):
        figure = result["figures"][name]
        assert figure["nominal_db"] == pytest.approx(nominal[f"{name}_db"], abs=0.051)
        assert figure["least_db"] < figure["nominal_db"] < figure["most_db"]
    assert result["figures"]["mu"]["nominal"] == pytest.approx(nominal["least_mu"], abs=1e-4)
    assert result["figures"]["noise_figure"]["least_db"] > nominal["nf_min_db"]
    assert max(result["solves"].values()) < 150
    assert "C1" in result["not_etched"]["input"]


def test_the_surface_agrees_with_solving_every_trial():
    [drawing] = make(artwork.load(design(*chain(), frequency="4 GHz"))).drawings

    def solve(trial):
        errors = Errors(*(trial * (0.2, 0.025, 0.005, 0.001, 0.002)))
        return varied_sweep(drawing.layout, errors, np.array([4e9]))

    trials = np.clip(np.random.default_rng(3).normal(0, 1 / 3, (1000, 5)), -1, 1)
    fit = estimate(solve, trials)
    assert fit.solves < 120
    assert np.abs(fit.values[-120:] - [solve(trial) for trial in trials[-120:]]).max() < 0.002


def test_a_response_that_no_polynomial_follows_is_solved_for_every_trial():
    trials = np.random.default_rng(0).uniform(-1, 1, (500, 2))
    fit = estimate(lambda trial: np.array([1 / (1 + 40j * trial.sum())]), trials)
    assert fit.solves == 500
    assert fit.values[:, 0] == pytest.approx(1 / (1 + 40j * trials.sum(axis=1)))


def test_steps_in_a_model_are_smoothed_and_their_size_is_known():
    trials = np.random.default_rng(0).uniform(-1, 1, (1000, 3))
    fit = estimate(lambda trial: np.array([np.floor(trial[0] * 10) / 100 + 0j]), trials)
    assert fit.solves < 100
    assert 0.002 < fit.error < 0.02


def test_etch_opens_the_gaps_of_a_printed_capacitor():
    def comb(width, gap):
        keys = {"fingers": 6, "length": "1 mm", "width": f"{width} mm", "gap": f"{gap} mm"}
        return [FEED, part("capacitor", shape="interdigital", **keys), FEED]

    [drawing] = make(artwork.load(design(*comb(0.06, 0.04)))).drawings
    errors = (Errors(0, 0, etch, 0, 0) for etch in (0, -0.02))
    nominal, etched = (
        abs(varied_sweep(drawing.layout, e, np.array([2e9]))[0, 1, 0]) for e in errors
    )
    expected = abs(s_at(build(*comb(0.04, 0.06), only=["s2p"]).folder / "p.s2p", 2e9)[1, 0])
    assert etched == pytest.approx(expected, rel=0.01)
    assert etched < 0.9 * nominal


def test_etch_moves_the_coupling_of_a_four_port():
    """Edges that stand further apart couple less, and every port is reported."""
    result = tolerance("coupled-line-coupler", **NONE | {"etch": "10 um"})
    assert len([name for name in result["figures"] if ":S" in name]) == 10
    assert result["not_etched"] == {"coupler": []}
    [drawing] = make(design := artwork.load("coupled-line-coupler")).drawings
    errors, at = (Errors(0, 0, etch, 0, 0) for etch in (-0.01, 0.01)), np.array([design.frequency])
    thin, fat = (abs(varied_sweep(drawing.layout, each, at)[0, 2, 0]) for each in errors)
    assert thin + 0.005 < 10**-0.5 < fat - 0.005


def test_the_table_for_people():
    result = run("tolerance", design(LINE), "--trials", 3)
    assert "p:S21, dB" in result.stdout
    assert "matters most is" in result.stdout
    assert tolerance(design(LINE), **NONE)["matters_most"] is None


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("height=0.02", "has no unit"),
        ("height=1 mm", "over half of 0.635"),
        ("reduction=0.01", 'like "2 %"'),
        ("etch=0.9 mm", "takes away a strip"),
        ("limits.gain.min=3 dB", 'no figure "gain"'),
        ("limits.S21={ min = 0, max = -3 }", "min is above max"),
        ("limits.S21=-3", "should be a table"),
    ],
)
def test_wrong_input(setting, message):
    result = run("tolerance", design(LINE), "--set", f"tolerance.{setting}")
    assert result.exit_code == 2
    assert message in result.stderr
