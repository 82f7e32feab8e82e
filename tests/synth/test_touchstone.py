import json
from pathlib import Path

import numpy as np
import pytest
import skrf

from synth import InputError, ModelWarning
from synth.amplifier import read_touchstone
from synth.network.conversions import renormalise, to_s
from synth.network.touchstone import read_network
from tests.support import REFERENCE, polar, run

CASES = Path(__file__).parent / "touchstone"
ROWS = "1000 .800 -30 4 150 0.05 70 0.6 -20\n2000 0.7 -60 3 120 0.08 50 0.5 -40"
NOISE = "\n1000 0.5 0.4 30 0.2\n2000 0.7 0.3 60 0.2"
CLEAN = f"# MHz S MA R 50\n{ROWS}{NOISE}\n"
FIRST = polar([[0.8, 0.05], [4, 0.6]], [[-30, 70], [150, -20]])


def read(text, name="device.s2p", encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return read_touchstone(name)


@pytest.mark.filterwarnings("ignore::synth.ModelWarning")
@pytest.mark.parametrize(
    "path", sorted(REFERENCE.glob("touchstone/*.[st]*[ps]")), ids=lambda p: p.name
)
def test_vendor_files_match_scikit_rf(path):
    ours = read_touchstone(path)
    if path.name.startswith("hp_an967"):  # scikit-rf takes its noise row for an S row
        assert (abs(ours.s[0, 1, 0]), ours.noise.nf_min[0]) == pytest.approx((1.681, 2.5))
        return
    theirs = skrf.io.Touchstone(str(path))
    network = skrf.Network(f=theirs.f, s=theirs.s, z0=theirs.z0, f_unit="Hz")
    network.renormalize(50)
    np.testing.assert_allclose(ours.frequency, theirs.f)
    np.testing.assert_allclose(ours.s, network.s, atol=1e-6)
    noise = np.zeros((0, 5)) if theirs.noise is None else theirs.noise
    np.testing.assert_allclose(ours.noise.nf_min, noise[:, 1])
    np.testing.assert_allclose(ours.noise.gamma_opt, polar(noise[:, 2], noise[:, 3]), atol=1e-12)
    np.testing.assert_allclose(ours.noise.rn, noise[:, 4] * (1 if path.suffix == ".ts" else 50))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("# MHz S MA R 50", "# S MA MHz R 50"),
        CLEAN.replace("# MHz S MA R 50", "#mhz ma"),
        CLEAN.replace("# MHz S MA R 50", "#").replace("000", ""),
        CLEAN.replace("# MHz S MA R 50", "! é").replace("000", ""),
        CLEAN.replace(" ", "\t").replace("\n", " ! note\r\n").rstrip(),
        CLEAN.replace(" 0.05", "\n0.05").replace(" 0.08", "\n0.08"),
        CLEAN.replace(".", ","),
    ],
)
def test_the_same_data_in_every_form(text):
    device = read(text, "DEVICE.S2P", "latin-1")
    np.testing.assert_allclose(device.s_at(1e9), FIRST)
    assert (device.noise_at(2e9).nf_min, device.noise_at(2e9).rn) == (0.7, 10)


def test_decibels_and_impedance_parameters():
    assert read("#MHz S dB R 50\n1000 -20 0 20 90 -40 0 -6 0").s[0, 1, 0] == pytest.approx(10j)
    shunt = read("# Z RI R 25\n1 2 0 2 0 2 0 2 0")  # 50 Ω across the line
    np.testing.assert_allclose(shunt.s[0], np.array([[-1, 2], [2, -1]]) / 3)


@pytest.mark.filterwarnings("ignore:.*gain is in S12")
def test_version_2_has_its_own_order_references_and_ohms():
    head = "[Version] 2.0\n# MHz\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n"
    head += "[Reference]\n25\n75\n"
    device = read(f"{head}[Network Data]\n{ROWS}\n[Noise Data]\n1000 0.5 0 0 12\n[End]\n", "d.ts")
    network = skrf.Network(f=[1], s=[FIRST.T], z0=[[25, 75]], f_unit="GHz")
    network.renormalize(50)
    np.testing.assert_allclose(device.s[0], network.s[0], atol=1e-7)
    assert (device.noise.gamma_opt[0], device.noise.rn[0]) == pytest.approx((0, 12))


@pytest.mark.parametrize(
    ("noise", "known"),
    [
        ("\n2000 0.7 0.3 60 0.2\n4000 0.9 0.3 90 0.2", [False, True, True]),
        ("\n500 0.4 0.3 60 0.2\n1500 0.9 0.3 90 0.2", [True, False, False]),
        ("\n! f NFmin Gammaopt rn/50\n", [False, False, False]),
    ],
)
def test_noise_is_known_only_within_its_own_rows(noise, known):
    device = read(f"# MHz\n{ROWS}{noise}")
    assert len(device.frequency) == 2
    assert list(device.has_noise_at([1e9, 2e9, 3e9])) == known


def test_rows_are_interpolated_and_never_extrapolated():
    device = read(CLEAN)
    assert device.s_at(1.5e9)[1, 0] == pytest.approx(polar(3.5, 135))
    assert device.noise_at(1.5e9).nf_min == pytest.approx(0.6)
    for ask in (device.s_at, device.noise_at):
        with pytest.raises(InputError, match="only at 1 GHz to 2 GHz"):
            ask(2.1e9)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            f"# MHz\n{ROWS}\n1500 0.7 -60 3 120 0.08 50 0.5 -40",
            "line 4: the frequency 1500 is out of order",
        ),
        (
            f"# MHz\n{ROWS}\n1500 0.7 -60 3 120\n0.08 50 0.5 -40",
            "line 4: the frequency 1500 is out of order",
        ),
        (f"# MHz\n{ROWS[:-4]}", "line 3: a row"),
        (CLEAN.replace("0.08", "nan"), "line 3: 'nan'"),
        (CLEAN.replace("0.4 30", "1.4 30"), "line 4: a noise row"),
        (CLEAN.replace("MA", "XX"), "option line"),
        (CLEAN.replace("R 50", "R 0"), "reference"),
        (f"[Version] 2.0\n[Number of Frequencies] 3\n[Network Data]\n{ROWS}", "declares 3"),
        ("[Version] 2.0\n[Number of Ports] 4", "not a two-port"),
        ("! nothing", "no data"),
        ("# MHz\n1 0.5 10\n2 0.5 20\n3 0.5 30", "rows of a one-port"),
        (CLEAN.replace("0.05", "-26"), "negative magnitudes"),
        (f"[Version] 2.0\n[Referense] 25 25\n{ROWS}", "line 2: .*Did you mean .reference"),
        (f"{ROWS}\n! Port Impedance 0 377 0 377", "line 3: .*below cut-off"),
        ((CASES / "order-word.ts").read_text(), "Write 12_21 or 21_12"),
        ((CASES / "several-biases.mdf").read_text(), "MDIF.*Vce = 2.*one bias"),
    ],
)
def test_a_wrong_file_is_refused_with_its_line(text, cause):
    with pytest.raises(InputError, match=rf"device\.s2p: .*{cause}"):
        read(text)


def test_impossible_noise_rows_get_a_warning():
    with pytest.warns(ModelWarning, match="at 2 GHz break"):
        read(CLEAN.replace("0.7 0.3 60 0.2", "3 0.3 60 0.02"))


def test_port_impedances_in_a_simulators_comments():
    """A quarter wave of 25 Ω, between 50 Ω ends."""
    s = read_touchstone(CASES / "port-impedance.s2p").s[0]
    np.testing.assert_allclose(s, [[-0.6, -0.8j], [-0.8j, -0.6]], atol=1e-7)


@pytest.mark.parametrize(
    "comment",
    [
        "! Port Impedance{0} 2 40 -3",
        "! Gamma ! 0 9\n!  0 9\n! Port Impedance {0} 2\n!  40 -3",
        "! Port Impedance {0} 2 0 0\n!  0 0 40 -3",
    ],
)
def test_complex_port_impedances_that_change_with_frequency(comment):
    first, second = ROWS.split("\n")
    device = read(f"# MHz S MA\n{first}\n{comment.format(25)}\n{second}\n{comment.format(28)}\n")
    theirs = skrf.Network("device.s2p")
    theirs.renormalize(50)
    np.testing.assert_allclose(device.s, theirs.s, atol=1e-9)


@pytest.mark.parametrize("ports", [1, 2, 3, 5])
def test_conversions_of_any_number_of_ports_match_scikit_rf(ports):
    random = np.random.default_rng(ports)
    matrix = random.normal(size=(4, ports, ports, 2)) @ [0.3, 0.3j]
    old = random.uniform(20, 80, (4, ports)) + 1j * random.uniform(-20, 20, (4, ports))
    for waves in ("power", "pseudo", "traveling"):
        theirs = skrf.network.renormalize_s(matrix, old, 50, waves)
        np.testing.assert_allclose(renormalise(matrix, 50, old, waves), theirs, atol=1e-9)
    ohms = np.tile(old[0].real, (4, 1))
    np.testing.assert_allclose(to_s(50 * matrix, "z", ohms[0]), skrf.network.z2s(50 * matrix, ohms))
    np.testing.assert_allclose(to_s(matrix / 50, "y", ohms[0]), skrf.network.y2s(matrix / 50, ohms))


def test_a_misspelt_kind_of_matrix_is_refused():
    with pytest.raises(InputError, match='Did you mean "y"'):
        to_s(np.eye(2), "Y")


def test_the_option_line_gives_the_reference_for_noise():
    noise = read_touchstone(CASES / "noise-reference.ts").noise_at(3e9)
    assert (noise.gamma_opt, noise.rn) == pytest.approx((polar(0.58, 47), 16))
    noise = read(f"# MHz R 25\n{ROWS}\n1000 0.5 0 0 0.4").noise
    assert (noise.gamma_opt[0], noise.rn[0]) == pytest.approx((-1 / 3, 10))


def test_a_reference_for_each_port_in_the_option_line():
    theirs = skrf.Network(CASES / "reference-per-port.s2p")
    theirs.renormalize(50)
    np.testing.assert_allclose(read_touchstone(CASES / "reference-per-port.s2p").s, theirs.s)


@pytest.mark.parametrize(
    ("kind", "row"),
    [("Y", "1 0 -1 0 -1 0 1 0"), ("H", "1 0 -1 0 1 0 0 0"), ("G", "0 0 1 0 -1 0 1 0")],
)
def test_a_series_resistor_in_other_parameters(kind, row):
    s = read(f"# {kind} RI R 100\n1 {row}").s[0]
    np.testing.assert_allclose(s, np.full((2, 2), 0.5), atol=1e-6)


@pytest.mark.parametrize("ports", [1, 3, 5])
@pytest.mark.parametrize("version", ["1.0", "2.0"])
def test_any_number_of_ports_as_scikit_rf_writes_them(ports, version):
    s = np.random.default_rng(ports).uniform(-0.3, 0.3, (3, ports, ports, 2)) @ [1, 1j]
    network = skrf.Network(f=[1, 2, 3], s=s, z0=75, f_unit="GHz", name="any")
    Path(name := f"any.s{ports}p").write_text(
        network.write_touchstone(return_string=True, version=version)
    )
    network.renormalize(50)
    np.testing.assert_allclose(read_network(name).s, network.s, atol=1e-9)


@pytest.mark.parametrize("half", ["Lower", "Upper"])
def test_half_of_a_symmetric_matrix(half):
    head = f"[Version] 2.0\n# RI\n[Number of Ports] 2\n[Matrix Format] {half}\n[Network Data]\n"
    assert read(f"{head}1 0.1 0 0.2 0 0.3 0").s[0].tolist() == [[0.1, 0.2], [0.2, 0.3]]


@pytest.mark.parametrize(
    ("text", "unmeasured"),
    [
        ("# DB\n1 -3 -50 12 145 0 0 0 0", ("S12", "S22")),
        ("# DB\n1 -3 -50 12 145 -200 0 -inf 0", ("S12", "S22")),
        ("# MA\n1 0.8 -50 4 145 4 145 0.8 -50", ("S12", "S22")),
        ("# MA\n1 0.8 -50 4 145 0 0 0.5 -20", ("S12",)),
        ("# RI\n1 0 0 0 0 0.1 0.1 0.5 0.2", ("S11", "S21")),
        ("# MA\n1 0.8 -50 0 0 0 0 0 0", ("S12", "S21", "S22")),
        ("# MA\n1 0 0 1 -90 1 -90 0 0", ()),
        ("# DB\n1 -200 0 0 0 0 0 -200 0", ()),
        ("# MA\n1 1 0 0 0 0 0 1 0", ()),
    ],
)
def test_placeholders_are_told_from_ideal_parts(text, unmeasured):
    Path("data.s2p").write_text(text)
    assert read_network("data.s2p").unmeasured == unmeasured


def test_a_one_path_measurement_claims_no_stability_or_output_match():
    result = run("device", CASES / "one-path.s2p", "--frequency", "1 GHz", "--json")
    answer = json.loads(result.stdout)
    assert "S12 and S22 were not measured" in result.stderr
    assert answer["s21"] == [9.5, 120]
    known = {key for key, value in answer.items() if value is not None}
    assert known == {"frequency_hz", "s11", "s21", "gamma_source", "unmeasured"}


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (f"! # MHz S MA R 50\n{ROWS}", "no option line"),
        (f"# MHz\n# GHz\n{ROWS}", "several option lines"),
        (f"! freq S11 S12 S21 S22\n# MHz\n{ROWS}", "S12 comes before S21"),
        (f"!Data is not renormalized\n# MHz\n{ROWS}", "gives no port impedances"),
        (f"[Two-Port Data Order] 12_21\n# MHz\n{ROWS}", "gain is in S12"),
    ],
)
def test_a_file_that_seems_to_mean_something_else_gets_a_warning(text, doubt):
    with pytest.warns(ModelWarning, match=doubt):
        read(text)


def test_an_amplifier_from_a_one_path_measurement_claims_neither():
    amplifier = f"[amplifier]\ngoal = 'gain'\ntouchstone = '{CASES / 'one-path.s2p'}'"
    Path("amp.toml").write_text(f"frequency = '1.5 GHz'\n{amplifier}", "utf-8")
    result = run("build", "amp.toml", "--only", "json", "-o", "out")
    figures = json.loads(Path("out/design.json").read_text("utf-8"))["amplifier"]
    assert (figures["least_mu"], figures["output_return_loss_db"]) == (None, None)
    assert "not known to be stable: S12 and S22 not measured" in result.stdout
    assert "unconditionally stable" not in result.output
