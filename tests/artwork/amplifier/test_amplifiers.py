"""Built amplifiers, judged from their files by scikit-rf."""

import json
from pathlib import Path

import numpy as np
import pytest
import skrf

import artwork
from artwork.design.templates import template
from tests.support import FEED, REFERENCE, build, design, part, polar, run, s_at

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

FET = template("lna-touchstone").with_name("example-fet.s2p")
POZAR = """s11 = "0.6 @ -60"\ns12 = "0.05∠26°"\ns21 = "1.9 @ 81"\ns22 = "0.25-j0.433"
gamma_opt = "0.62 @ 100"\nnf_min = "1.6 dB"\nrn = 20\n"""
BARE = POZAR.partition("gamma_opt")[0]


def write(keys, frequency):
    Path("amp.toml").write_text(
        f'frequency = "{frequency / 1e9} GHz"\n[amplifier]\n{keys}', "utf-8"
    )
    return "amp.toml"


def amplifier(keys, frequency=4e9):
    built = artwork.build(write(keys, frequency), "out", ["s2p", "json", "gds"])
    return built.folder, built.summary["amplifier"]


def data_file(path):
    return f"touchstone = {json.dumps(str(path))}\n"


def mu(s):
    (s11, s12), (s21, s22) = np.moveaxis(s, 0, -1)
    return (1 - abs(s11) ** 2) / (abs(s22 - (s11 * s22 - s12 * s21) * s11.conj()) + abs(s12 * s21))


def rows(network, frequencies):
    return network[[int(np.argmin(abs(network.f - f))) for f in frequencies]]


def assert_targets_are_met(folder, figures, frequency):
    assert s_at(folder / "input.s2p", frequency)[1, 1] == pytest.approx(
        polar(*figures["gamma_source"]), abs=0.01
    )
    assert s_at(folder / "output.s2p", frequency)[0, 0] == pytest.approx(
        polar(*figures["gamma_load"]), abs=0.01
    )


@pytest.mark.parametrize(
    ("path", "frequency"),
    [
        (FET, 8e9),
        (REFERENCE / "touchstone/BFP640_w_noise_VCE_3.0V_IC_20mA.s2p", 2.4e9),
        (REFERENCE / "touchstone/SAV_541_S2_3V_60mA.s2p", 2.4e9),
        (REFERENCE / "touchstone/BFU520_05V0_010mA_NF_SP.s2p", 1.3e9),
        (REFERENCE / "touchstone/BFP450_3V040M.s2p", 1.8e9),
        (REFERENCE / "touchstone/f360772a.s2p", 10e9),
    ],
    ids=["example", "BFP640", "SAV-541", "BFU520", "BFP450", "ATF-36077"],
)
def test_three_lines_give_a_stable_low_noise_amplifier(path, frequency):
    if not path.exists():
        pytest.skip("the vendors' files are not here")
    folder, figures = amplifier(data_file(path), frequency)
    assert_targets_are_met(folder, figures, frequency)

    device = skrf.Network(str(path))
    at = device.f[device.f <= 18e9]
    plates = [rows(skrf.Network(str(folder / f"{name}.s2p")), at).s for name in ("input", "output")]
    parts = [
        skrf.Network(f=at, s=s, f_unit="Hz") for s in (plates[0], device.s[: len(at)], plates[1])
    ]
    whole = skrf.network.cascade_list(parts)
    written = skrf.Network(str(folder / "amplifier.s2p"))
    np.testing.assert_allclose(rows(written, at).s, whole.s, atol=1e-5)
    assert mu(written.s).min() >= 1

    [s], [ours] = rows(device, [frequency]).s, rows(written, [frequency]).s
    noise = skrf.io.Touchstone(str(path)).noise
    nf_min, magnitude, degrees, _ = (np.interp(frequency, noise[:, 0], x) for x in noise.T[1:])
    source = polar(magnitude, degrees)
    back = s[1, 1] + s[0, 1] * s[1, 0] * source / (1 - s[0, 0] * source)
    associated = (
        (1 - magnitude**2) * abs(s[1, 0] / (1 - s[0, 0] * source)) ** 2 / (1 - abs(back) ** 2)
    )
    assert figures["gain_db"] == pytest.approx(20 * np.log10(abs(ours[1, 0])), abs=0.001)
    assert figures["gain_db"] > 10 * np.log10(min(associated, abs(s[1, 0] / s[0, 1]))) - 4
    assert nf_min < figures["noise_figure_db"] < nf_min + 0.5
    assert abs(ours[1, 1]) < 10**-0.5


def test_wefax(built):
    folder, figures = built("wefax").folder, built("wefax").summary["amplifier"]
    assert figures["noise_figure_db"] < 2.0
    assert figures["gain_db"] > 12.7
    assert figures["gamma_source"] == [0.352, 76.5]
    assert figures["gamma_load"] == pytest.approx([0.6804, 41.04], abs=0.005)
    assert figures["bias"]["resistors_ohm"] == {"RB": 10e3, "RB1": 15e3, "RB2": 1.8e3, "RC": 560}
    assert_targets_are_met(folder, figures, 1.6801e9)


def test_the_noise_figure_counts_the_losses_of_both_plates():
    folder, figures = amplifier(f"{POZAR}[substrate]\npreset = 'fr4'\nheight = '0.8 mm'")
    device = polar([[0.6, 0.05], [1.9, 0.5]], [[-60, 26], [81, -60]])
    factor, gain, source = 1, 1, 0
    for s in (s_at(folder / "input.s2p", 4e9), device, s_at(folder / "output.s2p", 4e9)):
        back = s[1, 1] + s[0, 1] * s[1, 0] * source / (1 - s[0, 0] * source)
        own_gain = (
            (1 - abs(source) ** 2)
            * abs(s[1, 0] / (1 - s[0, 0] * source)) ** 2
            / (1 - abs(back) ** 2)
        )
        best = polar(0.62, 100)
        excess = 4 * 0.4 * abs((source - best) / (1 + best)) ** 2 / (1 - abs(source) ** 2)
        own = 10**0.16 + excess if s is device else 1 / own_gain
        factor, gain, source = factor + (own - 1) / gain, gain * own_gain, back
    assert figures["noise_figure_db"] == pytest.approx(10 * np.log10(factor), abs=0.001)
    _, nf_min, magnitude, degrees, rn = map(
        float, (folder / "amplifier.s2p").read_text().split()[-5:]
    )
    at_50_ohm = (
        10 ** (nf_min / 10) + 4 * rn * magnitude**2 / abs(1 + polar(magnitude, degrees)) ** 2
    )
    assert at_50_ohm == pytest.approx(factor, rel=1e-3)


@pytest.mark.parametrize("network", ["stub-transformer", "open-stub", "short-stub"])
def test_each_network_presents_given_terminations(network):
    keys = f'{POZAR}gamma_source = "0.53 @ 75"\ngamma_load = "0.5 @ 60"\n'
    folder, figures = amplifier(f'{keys}input.network = "{network}"\noutput.network = "{network}"')
    assert (figures["gamma_source"], figures["gamma_load"]) == ([0.53, 75], [0.5, 60])
    assert set(figures["networks"].values()) == {network}
    assert 8.36 - 0.5 < figures["gain_db"] < 8.36
    assert_targets_are_met(folder, figures, 4e9)


def test_the_goals_trade_noise_for_gain():
    goals = [
        '"noise"',
        '"cascade"\nsecond_stage = "8 dB"',
        '"gain"\nnoise_limit = "2.2 dB"',
        '"gain"',
    ]
    results = [amplifier(f"{POZAR}goal = {goal}")[1] for goal in goals]
    for key in ("gain_db", "noise_figure_db"):
        assert [r[key] for r in results] == sorted(r[key] for r in results)
    assert 2.1 < results[2]["noise_figure_db"] <= 2.2


def test_conditional_stability_adds_no_resistor_and_names_the_unsafe_bands():
    path = write(data_file(FET) + 'stability = "conditional"', 6e9)
    result = run("build", path, "-o", "out", "--only", "s2p,json")
    data = json.loads(Path("out/design.json").read_text())
    assert {chip["part"] for p in data["plates"].values() for chip in p["mounted"]} == {"capacitor"}
    written = skrf.Network("out/amplifier.s2p")
    named = [any(a <= f <= b for a, b in data["amplifier"]["unsafe_bands_hz"]) for f in written.f]
    assert any(named)
    assert named == list(mu(written.s) < 1)
    assert "can make it oscillate at" in result.stderr


@pytest.mark.parametrize(
    ("keys", "status", "message"),
    [
        ('s11 = "0.5 @ 10"', 2, "add s21, s12, s22"),
        ('touchstone = "none.s2p"', 2, "cannot be read"),
        (POZAR.replace("0.62 @ 100", "1.2 @ 100"), 2, "under 1"),
        (POZAR.replace("0.6 @ -60", "big"), 2, "not a complex number"),
        (BARE, 2, "no noise data"),
        (BARE + 'goal = "gain"\nnoise_limit = "1 dB"\ngamma_source = "0"', 2, "no noise data"),
        (
            POZAR + 'bias = { supply = "5 V", vce = "3 V", ic = "5 mA", hfe = 90, vbb = "0 V" }',
            1,
            "VBB",
        ),
        (POZAR + 'goal = "cascade"', 2, "second_stage"),
        (POZAR + 'package = "sot343"', 2, '"sot-343"'),
        (POZAR + 'bias = { supply = "5 V", vce = "3 V" }', 2, "vce, ic and hfe"),
        (POZAR + '[plates.input]\nchain = [{ part = "feed" }]', 2, "Rename yours"),
        (POZAR + 'goal = "gain"\nnoise_limit = "1 dB"', 1, "more than NFmin"),
        (POZAR + 'size = ["3 mm", "3 mm"]', 1, "It fits with size"),
        (
            POZAR + 'bias = { supply = "2 V", vce = "3 V", ic = "5 mA", hfe = 90 }',
            1,
            "Raise the supply",
        ),
        (data_file(FET) + 'goal = "gain"\nstability = "conditional"', 1, "no conjugate match"),
    ],
    ids=range(15),
)
def test_refusals(keys, status, message):
    result = run("check", write(keys, 4e9))
    assert result.exit_code == status
    assert message in result.stderr


def test_scikit_rf_reads_an_amplifier_of_one_frequency(built):
    written = skrf.Network(str(built("wefax").folder / "amplifier.s2p"))
    figures = built("wefax").summary["amplifier"]
    assert written.s_db[0, 1, 0] == pytest.approx(figures["gain_db"], abs=1e-3)
    assert 10 * np.log10(written.nf(50)[0]) == pytest.approx(figures["noise_figure_db"], abs=1e-3)


def test_the_drains_resistor_leaves_the_supply_enough_voltage():
    bias = 'bias = { supply = "2.2 V", vds = "2 V", id = "15 mA", vgs = "-0.4 V" }'
    figures = amplifier(data_file(FET) + bias, 5.8e9)[1]
    assert figures["least_mu"] >= 1
    assert figures["bias"]["vds_v"] == pytest.approx(2, abs=0.02)


@pytest.mark.parametrize("stability", ["conditional", "unconditional"])
def test_the_source_for_highest_gain_suits_a_given_load(stability):
    figures = amplifier(f'{BARE}goal = "gain"\ngamma_load = "0"\nstability = "{stability}"')[1]
    assert figures["gamma_source"] == pytest.approx([0.6, 60], abs=0.05)


@pytest.mark.parametrize(
    "keys",
    [
        POZAR + 'gamma_source = "0.93 @ 100"',
        's11 = "1"\ns21 = "-2"\ns12 = "0"\ns22 = "0.5"\ngoal = "gain"\n'
        'common_lead_inductance = "0.1 nH"',
        'touchstone = "coupled.s2p"\ngoal = "gain"',
    ],
    ids=["a large source", "an ideal gate", "no gain at 0 Hz"],
)
def test_extreme_but_sound_data_are_built(keys):
    row = "0.6 -60 1.9 81 0.05 26 0.5 -60"
    Path("coupled.s2p").write_text(f"0 1 0 0 0 0 0 1 0\n3 {row}\n5 {row}\n")
    assert_targets_are_met(*amplifier(keys), 4e9)


@pytest.mark.parametrize(
    ("keys", "options", "warning"),
    [
        (POZAR, ["--set", "frequency=4.5 GHz"], "typed data hold at 4 GHz"),
        (POZAR.replace("rn = 20", "rn = 0.4"), [], "not divided by 50"),
        (POZAR.replace("1.9 @", "0.1 @"), [], "s21 against s12"),
    ],
    ids=range(3),
)
def test_implausible_data_get_a_warning(keys, options, warning):
    assert warning in run("check", write(keys, 4e9), *options).stderr


def test_the_device_command():
    network = skrf.Network(str(FET))["8ghz"]
    answer = json.loads(run("device", FET, "--frequency", "8 GHz", "--json").stdout)
    assert answer["k"] == pytest.approx(network.stability[0], abs=1e-5)
    assert polar(*answer["s21"]) == pytest.approx(network.s[0, 1, 0], abs=1e-4)
    assert answer["noise_figure_db"] == answer["nf_min_db"]
    assert "not known" in run("device", FET, "--frequency", "500 MHz").stdout
    assert run("device", FET, "--frequency", "19 GHz").exit_code == 2


def test_a_new_design_brings_its_data_file():
    assert run("new", "lna-touchstone", "mine/amp.toml").exit_code == 0
    assert Path("mine/example-fet.s2p").read_bytes() == FET.read_bytes()


def test_designs_and_builds_show_themselves_in_a_notebook():
    for shown in (artwork.load(design(FEED)), build(FEED)):
        assert shown._repr_html_().count("<img ") == 1
    assert (
        "cannot be made" in artwork.load(design(part("line", z0=300, length="1 mm")))._repr_html_()
    )
