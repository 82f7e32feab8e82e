"""Lange couplers, hairpin and interdigital filters, dividers, rings and attenuators.

Most of these run on the fast models. benchmarks/thin_film.py has the field solver's figures.
"""

import re
from pathlib import Path

import numpy as np
import pytest
import shapely
import skrf
from scipy import signal
from skrf.media import MLine

import artwork
from artwork.circuits import HairpinBandpass
from artwork.circuits.ring_resonator import resonance
from artwork.design.circuits import circuits
from artwork.fullwave.prediction import solved
from artwork.pipeline.corrections import Correction, as_tuned
from artwork.pipeline.make import make
from artwork.report.verdict import part_words
from synth import StripmaskError, dividers
from synth.network.response import Response
from tests.support import Sheet, s_at, shape

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

WET = {"substrate.height": "0.254 mm", "process.preset": "lab-wet-etch"}
LOSSLESS = {"substrate.metal_thickness": "0 um", "substrate.loss_tangent": 0}


def design(circuit, gigahertz, settings=None, **keys):
    plate = {"spec": {"circuit": circuit, **keys}}
    return artwork.load({"frequency": f"{gigahertz} GHz", "plates": {"p": plate}}, settings)


def built(design, *more):
    """The build, and its Touchstone file."""
    build = artwork.build(design, "out", ["s2p", "gds", *more])
    return build, next(path for path in build.files if re.fullmatch(r"\.s\dp", path.suffix))


def decibels(s):
    return 20 * np.log10(np.abs(s))


def half_power_band(x, level):
    fine = np.linspace(x[0], x[-1], 20001)
    level = np.interp(fine, x, level)
    return fine[level > level.max() - 3.01][[0, -1]]


@pytest.mark.parametrize(
    ("circuit", "order", "percent", "ends", "spurious"),
    [
        ("hairpin-bandpass", 5, 10, "tapped", 2),
        ("hairpin-bandpass", 3, 4, "coupled", 2),
        ("interdigital-bandpass", 4, 20, "tapped", 3),
        ("interdigital-bandpass", 3, 5, "coupled", 3),
    ],
)
def test_a_filter_follows_scipys_chebyshev(circuit, order, percent, ends, spurious):
    keys = {"order": order, "bandwidth": f"{percent} %", "ripple": "0.1 dB", "ends": ends}
    build, path = built(design(circuit, 3, LOSSLESS, **keys))
    network, half = skrf.Network(str(path))["2-4ghz"], percent / 200
    x, through = signal.freqs(*signal.cheby1(order, 0.1, 1, analog=True), np.linspace(-3, 3, 601))
    low, high = half_power_band(network.f / 3e9, network.s_db[:, 1, 0])
    assert (low + high) / 2 == pytest.approx(1, abs=0.005)
    assert high - low == pytest.approx(half * np.ptp(half_power_band(x, decibels(through))), 0.1)
    # A ripple of 0.1 dB is a return loss of 16.4 dB.
    assert network.s_db[np.abs(network.f / 3e9 - 1) < 0.9 * half, 0, 0].max() < -13.4
    [row] = (part for part in build.summary["plates"]["p"]["parts"] if "order" in part)
    assert row["first_spurious_hz"] == pytest.approx(spurious * 3e9, rel=0.2)
    assert "first spurious band, over -20 dB, from about" in part_words(row)
    assert len(row.get("vias_mm", ())) >= order * (spurious == 3)


def test_the_field_solver_finds_a_lange_to_be_a_quadrature_hybrid_with_its_wires():
    build, _ = built(lange := design("lange", 6), "assembly")
    plate, [drawing] = build.summary["plates"]["p"], make(lange).drawings
    [s] = solved(drawing.layout, np.array([6e9]), 6e9).s
    assert decibels(s[1:3, 0]) == pytest.approx([-3.01, -3.01], abs=0.3)
    assert np.angle(s[2, 0] / s[1, 0], deg=True) == pytest.approx(90, abs=2)
    assert decibels([*np.diag(s), s[3, 0]]).max() < -20
    metal = shape("out/p.gds", "FINISHED")
    assert len(plate["crossovers"]) >= 4
    for wire in plate["crossovers"]:
        assert wire["kind"] == "wire"
        assert all(metal.contains(shapely.Point(end)) for end in wire["ends_mm"])
    assert "wire" in "".join(sheet.text for sheet in Sheet.all("out/assembly.pdf")).lower()


def test_a_lange_on_a_thick_slab_is_matched_by_its_leads():
    s = decibels(s_at(built(design("lange", 12))[1], 12e9))
    assert max(*np.diag(s), s[3, 0]) < -25


def test_a_band_that_is_too_wide_misses_however_much_it_loses():
    spec = HairpinBandpass(order=3, bandwidth="4 %", ripple="0.1 dB")
    prototype = signal.cheby1(3, 0.1, 1, analog=True)
    for percent, met in ((4, True), (5, False)):
        for goal in (goal for goal in spec.goals(1e9) if "skirt" in goal.figure):
            through = signal.freqs(*prototype, (goal.frequencies / 1e9 - 1) * 200 / percent)[1]
            s = 0.5 * through[:, None, None] * np.ones((2, 2))
            assert (goal.margins(goal.level(Response(goal.frequencies, s))).min() > 0) == met


def test_two_sections_are_cohns():
    """Cohn 1968, for a band of 2 to 1, in units of 50 Ω."""
    both = dividers.steps(50, 25, 2)
    assert np.array(both) * 2 / 50 == pytest.approx([1.6398, 1.2197], rel=0.003)
    loads = dividers.odd_mode_loads(both, 25)
    assert np.array(loads) * 4 / 50 == pytest.approx([1.9602, 4.8204], rel=0.03)


@pytest.mark.parametrize("split", [3, -6])
def test_an_unequal_wilkinson_splits_as_asked(split):
    s = decibels(s_at(built(design("wilkinson", 3, split=f"{split} dB"))[1], 3e9))
    assert s[1, 0] - s[2, 0] == pytest.approx(split, abs=0.2)
    assert max(*np.diag(s), s[2, 1]) < -20


def test_two_sections_cover_an_octave():
    db = skrf.Network(str(built(design("wilkinson", 6, sections=2))[1]))["4-8ghz"].s_db
    assert db[:, [0, 1, 2, 2], [0, 1, 2, 1]].max() < -20


def test_four_ways_are_equal_and_in_phase_in_a_box():
    build, path = built(design("wilkinson", 3, {"housing.style": "box"}, ways=4))
    s = s_at(path, 3e9)
    assert decibels(s[1:, 0]) == pytest.approx([-6.2] * 4, abs=0.2)
    assert np.abs(np.angle(s[1:, 0] / s[1, 0], deg=True)).max() < 1
    assert decibels(s[1:, 1:]).max() < -20
    assert len(build.summary["housing"]["connectors"]) == 5


def test_corrections_of_the_first_release_get_a_wilkinson_with_no_further_lines():
    plain = design("wilkinson", 12)
    saved = {"p": Correction.model_construct(conductor_loss="hammerstad")}
    counts = [len(next(iter(circuits(each))).parts) for each in (as_tuned(plain, saved), plain)]
    assert counts == [6, 8]  # three feeds, two arms and a resistor; and two lines to tune


@pytest.mark.parametrize("outline", ["round", "folded"])
def test_a_rat_race_gives_sum_and_difference(outline):
    s = s_at(built(design("rat-race", 4, shape=outline))[1], 4e9)
    assert decibels(s[1:3, [0, 3]]).ravel() == pytest.approx([-3.1] * 4, abs=0.15)
    assert s[1, 0] / s[2, 0] == pytest.approx(1, abs=0.05)
    assert s[1, 3] / s[2, 3] == pytest.approx(-1, abs=0.05)
    assert decibels([s[3, 0], s[2, 1]]).max() < -25


def test_a_ring_is_one_wavelength_of_scikit_rfs_line_round():
    build, path = built(design("ring-resonator", 3, {"substrate.metal_thickness": "0 um"}))
    [ring] = (part for part in build.summary["plates"]["p"]["parts"] if "radius_mm" in part)
    slab = design("ring-resonator", 3).substrate
    sizes = {"w": ring["width_mm"] / 1e3, "h": slab.height / 1e3}
    line = MLine(skrf.Frequency(3, 3, 1, "GHz"), **sizes, ep_r=slab.er, disp="kirschningjansen")
    # The two probes load it, so it is a little shorter than the bare line.
    assert 0.99 < ring["radius_mm"] / 1e3 * line.beta.item() < 1
    network = skrf.Network(str(path))["2.9-3.1ghz"]
    assert network.f[network.s_db[:, 1, 0].argmax()] == pytest.approx(3e9, rel=0.003)


def test_a_faint_resonance_is_tuned_on_the_field_solver():
    [plate] = make(design("ring-resonator", 12, {"plates.p.solver": "field"})).plates
    peak = plate.field.frequencies[np.abs(plate.field.s[:, 1, 0]).argmax()]
    assert peak == pytest.approx(12e9, rel=0.003)
    assert decibels(plate.field.s[:, 1, 0]).max() < -15  # the leads hardly load it


def test_a_resonance_is_found_between_the_rows():
    f = np.linspace(2.9e9, 3.1e9, 9)
    s = (0.05 / (1 + 400j * (f / 3.012e9 - 1)) + 0.001)[:, None, None] * np.ones((2, 2))
    assert resonance(Response(f, s)) == pytest.approx(3.012e9, rel=1e-5)


@pytest.mark.parametrize(
    ("loss", "gigahertz", "resistor"), [(1, 10, "film"), (20, 4, "film"), (6, 2, "chip")]
)
def test_an_attenuator_is_flat_and_matched(loss, gigahertz, resistor):
    _, path = built(design("attenuator", gigahertz, loss=f"{loss} dB", resistor=resistor))
    db = skrf.Network(str(path))[f"0-{gigahertz}ghz"].s_db
    assert np.abs(db[:, 1, 0] + loss).max() < 0.2
    assert db[:, [0, 1], [0, 1]].max() < -20


def test_they_are_parts_of_a_larger_circuit_which_freezes():
    hairpin = {"part": "hairpin-bandpass", "order": 2, "bandwidth": "10 %"}
    parts = [
        hairpin | {"from": "port1", "to": "a"},
        {"part": "attenuator", "loss": "3 dB", "from": "a", "to": "b"},
        {"part": "rat-race", "from": "b", "to": ["port2", "port3", "port4"]},
    ]
    whole = artwork.load({"frequency": "5 GHz", "plates": {"p": {"circuit": parts}}})
    s = decibels(s_at(built(whole)[1], 5e9))
    assert s[1:3, 0] == pytest.approx([-6.6, -6.6], abs=0.5)
    artwork.build(artwork.freeze(whole, Path("frozen.toml")), "frozen", ["gds"])
    assert (shape("out/p.gds", "FINISHED") ^ shape("frozen/p.gds", "FINISHED")).area < 1e-6


@pytest.mark.parametrize(
    ("circuit", "settings", "keys", "words"),
    [
        ("lange", WET, {}, "fingers = 6|process.preset|substrate.height"),
        (
            "hairpin-bandpass",
            WET,
            {"order": 2, "bandwidth": "20 %", "ends": "coupled"},
            'a gap under.*ends = "tapped"',
        ),
        (
            "interdigital-bandpass",
            {"process.ground": "edge"},
            {"order": 2, "bandwidth": "10 %"},
            'process.ground = "via"',
        ),
        ("wilkinson", {}, {"ways": 4, "split": "3 dB"}, "between two outputs"),
        ("ring-resonator", {}, {"width": "5 mm"}, 'narrower "width"'),
    ],
)
def test_what_cannot_be_made_is_refused_in_the_specs_own_keys(circuit, settings, keys, words):
    with pytest.raises(StripmaskError, match=words):
        built(design(circuit, 6, settings, **keys))
