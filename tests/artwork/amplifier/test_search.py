"""Amplifiers that choose their own networks, judged from their files by scikit-rf."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import skrf

import artwork
from artwork.amplifier.search.catalogue import Catalogue
from artwork.amplifier.search.instability import why_unstable
from artwork.amplifier.search.run import search
from artwork.amplifier.spec import amplifier_spec
from artwork.design.templates import template
from artwork.simulate.prediction import sweep
from tests.artwork.amplifier.test_amplifiers import FET, POZAR, data_file, mu, rows
from tests.support import REFERENCE, polar, run, s_at

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

NPN = template("lna-sot343").with_name("example-npn.s2p")
FIGURES = ("gain", "gain_ripple", "noise_figure", "input_return_loss", "output_return_loss")
# The band in GHz and the limits of FIGURES. Ideal lines with alumina's loss do 0.5 to 1 dB better
# in gain, and 0.1 dB in noise figure.
BFP640 = ("BFP640_w_noise_VCE_3.0V_IC_20mA", (2.3, 2.5), (14.5, 1, 1.35, 12, 14))
SAV541 = ("SAV_541_S2_3V_60mA", (1.40, 1.44), (30, 1, 0.70, 12, 14))
BFU520 = ("BFU520_05V0_010mA_NF_SP", (1.15, 1.61), (21, 2, 1.60, 10, 12))


def vendor_file(name):
    if not (path := REFERENCE / "touchstone" / f"{name}.s2p").exists():
        pytest.skip("the vendors' files are not here")
    return path


def write(keys, band, limits, top=""):
    goals = (
        f'{figure} = {{ {way} = "{limit} dB" }}'
        for figure, way, limit in zip(
            FIGURES, ["min", "max", "max", "min", "min"], limits, strict=True
        )
        if limit is not None
    )
    head = f'frequency = "{sum(band) / 2:g} GHz"\n{top}\n[amplifier]\n{keys}\n[goals]\n'
    edges = f'band = ["{band[0]} GHz", "{band[1]} GHz"]\n'
    Path("amp.toml").write_text(head + edges + "\n".join(goals), "utf-8")
    return "amp.toml"


def in_band(network, band):
    inside = (network.f > band[0] * 0.999999e9) & (network.f < band[1] * 1.000001e9)
    assert network.f[inside][[0, -1]] == pytest.approx(np.multiply(band, 1e9))
    return inside


def assert_meets(s, noise_figure, limits):
    levels = 20 * np.log10(abs(s))
    gain, ripple, noise, first, second = limits
    assert levels[:, 1, 0].min() >= gain
    assert np.ptp(levels[:, 1, 0]) <= ripple
    assert noise_figure.max() <= noise
    assert -levels[:, 0, 0].max() >= first
    assert -levels[:, 1, 1].max() >= second


def assert_file_meets(path, band, limits):
    whole = skrf.Network(str(path))
    inside = in_band(whole, band)
    assert mu(whole.s).min() >= 1
    assert_meets(whole.s[inside], 10 * np.log10(whole[inside].nf(50).real), limits)
    return whole


@pytest.mark.parametrize(
    ("row", "package", "stages"),
    [(BFP640, "sot-343", 1), (SAV541, "sot-343", 2), (BFU520, "sot-143", 2)],
    ids=["BFP640", "SAV-541", "BFU520"],
)
def test_one_plate_comes_close_to_ideal_lines(row, package, stages):
    name, band, limits = row
    keys = f'mount = "plate"\npackage = "{package}"\nstages = {stages}\n'
    design = write(data_file(path := vendor_file(name)) + keys, band, limits)
    built = artwork.build(design, "out", ["s2p"])
    whole = assert_file_meets(built.folder / "amplifier.s2p", band, limits)
    assert whole.f[[0, -1]] == pytest.approx(skrf.Network(str(path)).f[[0, -1]])


def test_two_plates_and_the_vendors_file_in_cascade_meet_the_goals():
    """The common lead, the cascade and its noise are all worked out here."""
    name, band, limits = BFP640
    built = artwork.build(write(data_file(path := vendor_file(name)), band, limits), "out", ["s2p"])
    henries = artwork.load(artwork.freeze("amp.toml")).amplifier.common_lead_inductance or 0
    first, last = (skrf.Network(str(built.folder / f"{n}.s2p")) for n in ("input", "output"))
    bare = skrf.Network(str(path))
    at = rows(first, bare.f).frequency
    assert at.f == pytest.approx(bare.f)

    def on_its_lead(device):
        lead = 2j * np.pi * device.f[:, None, None] * henries
        return skrf.Network(frequency=device.frequency, s=skrf.network.z2s(device.z + lead))

    assert mu((rows(first, at.f) ** on_its_lead(bare) ** rows(last, at.f)).s).min() >= 1

    first, last = (plate[in_band(plate, band)] for plate in (first, last))
    bare = bare.interpolate(first.frequency, coords="polar")
    device = on_its_lead(bare)
    # A lossless lead leaves the noise voltages at the open ports as they are.
    to_z, to_chain = np.zeros((2, len(bare), 2, 2), complex)
    to_z[:, 0, 0], to_z[:, :, 1] = 1, -bare.z[:, :, 0]
    to_chain[:, 0, 0], to_chain[:, :, 1] = 1, -device.a[:, :, 0]
    moved = to_chain @ to_z
    device.noise, device.noise_freq = moved @ bare.n @ moved.conj().mT, device.frequency

    def available_gain(network):
        return abs(network.s[:, 1, 0]) ** 2 / (1 - abs(network.s[:, 1, 1]) ** 2)

    ahead, behind, whole = map(available_gain, (first, first**device, first**device**last))
    source = 50 * (1 + first.s[:, 1, 1]) / (1 - first.s[:, 1, 1])
    factor = device.nf(source).real / ahead + (behind / whole - 1) / behind
    assert_meets((first**device**last).s, 10 * np.log10(factor), limits)


def test_a_transistor_that_its_vias_make_unstable_is_explained():
    keys = data_file(vendor_file("f360772a")) + 'mount = "plate"'
    spec = amplifier_spec(artwork.load(write(keys, (3.7, 4.2), (13, None, None, None, None))))
    message = why_unstable(Catalogue(spec))
    assert "Q1 reflects" in message
    assert "substrate.height" in message


@pytest.mark.parametrize(
    ("name", "plate", "band", "limits"),
    [
        ("lna-sot343", "amplifier", (2.3, 2.5), (16, 1, 1.4, 12, 14)),
        ("lna-two-stage", "amplifier", (1.2, 1.6), (32, 2.5, 1.3, 10, 10)),
        ("lna-x-band-die", "amplifier", (8.1, 8.7), (10, 1, 1.2, 10, 10)),
        ("balanced-amplifier", "balanced", (2.1, 2.7), (16, 1.5, 1.6, 15, 15)),
    ],
)
def test_the_templates_meet_their_goals(name, plate, band, limits):
    built = artwork.build(name, "out", ["s2p", "json"])
    assert built.summary["verdict"] == "ready"
    assert_file_meets(built.folder / f"{plate}.s2p", band, limits)


def test_a_frozen_amplifier_is_only_checked_against_its_goals():
    frozen = artwork.freeze("lna-sot343", "frozen.toml")
    goals = artwork.build(frozen, "out", ["json"]).summary["goals"]
    assert [(goal["figure"], goal["met"]) for goal in goals] == [(each, True) for each in FIGURES]
    [finding] = artwork.check(artwork.load(frozen, {"goals.gain.min": "25 dB"}))
    assert finding.name == "amplifier:goals:gain"
    assert "frozen" in finding.remedy


def test_a_goal_out_of_reach_is_explained_gives_way_and_can_be_waived():
    keys, band, limits = data_file(NPN), (2.3, 2.5), (30, None, 1.5, 10, None)
    result = run("build", write(keys, band, limits), "--only", "json", "-o", "out")
    assert result.exit_code == 1
    assert not Path("out").exists()
    device = skrf.Network(str(NPN))["2.2-2.6ghz"]
    assert f"NFmin is {np.interp(2.5e9, device.f, device.nfmin_db):.2f} dB" in result.output
    assert "the maximum gain is" in result.output
    assert "With no other goal, these networks reach" in result.output

    waiver = 'waive = [{ finding = "amplifier:goals:gain", reason = "it will do" }]'
    summary = artwork.build(write(keys, band, limits, waiver), "out", ["json"]).summary
    assert summary["verdict"] == "misses"
    assert [goal["met"] for goal in summary["goals"]] == [False, True, True]
    assert summary["goals"][0]["worst_db"] > 10 * np.log10(device.max_gain.min()) - 2.5


def test_goals_need_no_noise_data():
    Path("bare.s2p").write_text(NPN.read_text().partition("! GHz   NFmin")[0])
    design = write(data_file("bare.s2p"), (2.4, 2.4), (16, None, None, 12, 12))
    s = s_at(artwork.build(design, "out", ["s2p"]).folder / "amplifier.s2p", 2.4e9)
    assert abs(s[1, 0]) > 10 ** (16 / 20)
    assert abs(s.diagonal()).max() < 10 ** (-12 / 20)


def test_the_search_ends_on_the_metal_as_its_solver_finds_it(monkeypatch):
    """The solver here is the fast models on a slab of another permittivity."""
    monkeypatch.setenv("STRIPMASK_CACHE", "cache")
    band, limits = (5.7, 5.9), (10, None, None, 15, 18)
    spec = amplifier_spec(artwork.load(write(data_file(FET), band, limits, 'solver = "field"')))
    slab = replace(spec.design.substrate, er=11.5)

    def solver(table, circuit, layout):
        seen.append(layout)
        return sweep(layout.on(slab), spec.frequencies)

    seen = []
    drawn = search(spec, solver).drawn

    def return_loss(layouts):
        frequency = skrf.Frequency.from_f(f := np.multiply(band, 1e9), unit="Hz")
        first, last = (sweep(layout.on(slab), f) for layout in layouts)
        each = (first, drawn.spec.device.s_at(f), last)
        whole = skrf.network.cascade_list([skrf.Network(frequency=frequency, s=s) for s in each])
        return -whole.s_db[:, 1, 1].max()

    assert return_loss(seen[:2]) < 18 <= return_loss(drawn.layouts)


def test_plates_beside_a_ridge_are_tuned_and_predicted_by_the_field_solver():
    keys = f'{POZAR}stability = "conditional"'
    Path("amp.toml").write_text(f'frequency = "4 GHz"\n[amplifier]\n{keys}', "utf-8")
    design = artwork.load("amp.toml", {"solver": "field", "housing.style": "none"})
    built = artwork.build(design, "out", ["s2p", "json"])
    assert {plate["solver"] for plate in built.summary["plates"].values()} == {"field"}
    first, last = (s_at(built.folder / f"{name}.s2p", 4e9) for name in ("input", "output"))
    assert first[1, 1] == pytest.approx(polar(0.62, 100), abs=0.01)
    device = polar([[0.6, 0.05], [1.9, 0.5]], [[-60, 26], [81, -60]])
    each = [skrf.Network(f=[4e9], s=[s], f_unit="Hz") for s in (first, device, last)]
    gain = skrf.network.cascade_list(each).s_db[0, 1, 0]
    assert built.summary["amplifier"]["gain_db"] == pytest.approx(gain, abs=0.01)
