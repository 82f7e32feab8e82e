from pathlib import Path

import numpy as np
import pytest
import skrf

from synth import InputError, ModelWarning
from synth.amplifier import read_touchstone
from tests.support import REFERENCE, polar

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


def test_version_2_has_its_own_order_references_and_ohms():
    head = "[Version] 2.0\n# MHz\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n"
    head += "[Reference]\n25\n75\n"
    device = read(f"{head}[Network Data]\n{ROWS}\n[Noise Data]\n1000 0.5 0 0 12\n[End]\n", "d.ts")
    network = skrf.Network(f=[1], s=[FIRST.T], z0=[[25, 75]], f_unit="GHz")
    network.renormalize(50)
    np.testing.assert_allclose(device.s[0], network.s[0], atol=1e-7)
    assert (device.noise.gamma_opt[0], device.noise.rn[0]) == pytest.approx((-1 / 3, 12))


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
    ],
)
def test_a_wrong_file_is_refused_with_its_line(text, cause):
    with pytest.raises(InputError, match=rf"device\.s2p: .*{cause}"):
        read(text)


def test_impossible_noise_rows_get_a_warning():
    with pytest.warns(ModelWarning, match="at 2 GHz break"):
        read(CLEAN.replace("0.7 0.3 60 0.2", "3 0.3 60 0.02"))
