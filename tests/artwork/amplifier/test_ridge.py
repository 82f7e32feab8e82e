"""What can be soldered on a ridge, and how its common leads are formed."""

import json
from pathlib import Path

import numpy as np
import pytest

import artwork
from artwork.amplifier.ridge import Arch
from tests.support import REFERENCE, Sheet, run

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

# Pozar, Microwave Engineering, example 12.5.
TYPED = """frequency = "4 GHz"
[amplifier]
s11 = "0.6 @ -60"
s21 = "1.9 @ 81"
s12 = "0.05 @ 26"
s22 = "0.5 @ -60"
gamma_opt = "0.62 @ 100"
nf_min = "1.6 dB"
rn = 20
stability = "conditional"
"""
# The frequency, the file and the further keys of two designs that once built in silence.
CASES = {
    "sot-on-ridge": ("2.4 GHz", "BFP640_w_noise_VCE_3.0V_IC_20mA.s2p", {}),
    "lead-inductance": (
        "1420.4 MHz",
        "SAV_541_S2_3V_60mA.s2p",
        {"common_lead_inductance": "0.5 nH"},
    ),
}


def typed(keys, top=""):
    Path("amp.toml").write_text(f"{top}\n{TYPED}{keys}")
    return "amp.toml"


def case(name, **more):
    frequency, file, keys = CASES[name]
    if not (path := REFERENCE / "touchstone" / file).exists():
        pytest.skip("the vendors' files are not here")
    table = {"touchstone": str(path), "package": "sot-343", **keys, **more}
    return artwork.load({"frequency": frequency, "amplifier": table})


@pytest.mark.parametrize(
    "keys", ['package = "sot-343"', 'package = "sot-143"', 'package = "die"', 'pins = "GDSS"']
)
def test_what_cannot_be_soldered_on_a_ridge_is_a_finding(keys):
    result = run("build", typed(keys), "-o", "out")
    assert result.exit_code == 1
    assert "[amplifier:Q1:ridge]" in result.output
    assert 'mount = "plate"' in result.output
    assert not Path("out").exists()


def test_that_finding_can_be_waived_and_a_frozen_design_still_builds():
    waiver = 'waive = [{ finding = "amplifier:Q1:ridge", reason = "on a shim" }]'
    frozen = artwork.freeze(typed('package = "sot-343"', waiver))
    assert artwork.check(frozen) == ()
    with pytest.warns(UserWarning, match="cannot be soldered"):
        assert artwork.check(artwork.load(frozen, {"waive": []})) == ()


def test_the_case_sot_on_ridge_is_a_finding():
    assert [finding.name for finding in artwork.check(case("sot-on-ridge"))] == [
        "amplifier:Q1:ridge"
    ]


def test_the_case_lead_inductance_is_drawn_and_dimensioned_on_a_plate():
    built = artwork.build(case("lead-inductance", mount="plate"), "out", ["json", "assembly"])
    found = json.loads((built.folder / "design.json").read_text())
    assert found["amplifier"]["common_lead_inductance_h"] == pytest.approx(5e-10, rel=0.02, abs=0)
    assert found["amplifier"]["least_mu"] >= 1
    plate = found["plates"]["amplifier"]
    [pins] = (each["pins"] for each in plate["mounted"] if each["part"] == "transistor")
    [vias] = (each["vias_mm"] for each in plate["parts"] if each["name"] == "Q1")
    for foot in (pin["at_mm"] for pin in pins if pin["role"] == "common"):
        length = min(np.hypot(*np.subtract(via, foot)) for via in vias)
        assert length > 1.5  # the least is 0.83 mm
        assert f"{length:.2f}" in Sheet.all(built.folder / "assembly.pdf")[-1].text


def test_on_a_ridge_the_common_lead_is_a_dimensioned_arch():
    built = artwork.build(typed('common_lead_inductance = "0.5 nH"'), "out", ["json", "assembly"])
    lead = json.loads((built.folder / "design.json").read_text())["amplifier"]["common_lead"]
    text = Sheet.all(built.folder / "assembly.pdf")[-1].text
    assert all(f"{size:.2f}" in text for size in lead.values())
    arch = Arch(1.02, lead["height_mm"], lead["span_mm"])
    assert arch.inductance == pytest.approx(5e-10, rel=0.03, abs=0)


# Width, height and span in mm, and the field solver's nH, from benchmarks/devices.py.
@pytest.mark.parametrize(
    ("sizes", "solved"),
    [((0.51, 0.25, 0.8), 0.137), ((1.02, 0.5, 1.3), 0.237), ((1.02, 1, 0.8), 0.291)],
)
def test_an_arch_has_the_field_solvers_inductance(sizes, solved):
    assert Arch(*sizes).inductance * 1e9 == pytest.approx(solved, rel=0.04)


@pytest.mark.parametrize("asked", ["0.01 nH", "2 nH"])
def test_an_inductance_that_no_arch_gives_is_a_finding_whose_remedy_works(asked):
    [finding] = artwork.check(typed(f'common_lead_inductance = "{asked}"'))
    assert finding.name == "amplifier:Q1:common-lead"
    value = finding.remedy.split('"')[1]
    assert artwork.check(typed(f'common_lead_inductance = "{value}"')) == ()
