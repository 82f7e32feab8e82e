"""Loads and matches, judged by scikit-rf from the Touchstone files that are written."""

import json
from pathlib import Path

import numpy as np
import pytest
import skrf

import artwork
from artwork.circuits import Match
from synth.errors import InputError
from synth.filters import transformer_reflection
from synth.ladder import MatchingProblem, fewest_sections
from synth.network.load import Load
from tests.support import run

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

HERTZ = np.linspace(1.5e9, 3.5e9, 201)
BAND = {"band": ["2.1 GHz", "2.7 GHz"]}


def resonator(ohms, q, frequencies=HERTZ):
    return ohms * (1 + 1j * q * (frequencies / 2.4e9 - 2.4e9 / frequencies))


def write_load(path, ohms):
    frequency = skrf.Frequency.from_f(HERTZ, unit="Hz")
    Path(path).parent.mkdir(exist_ok=True)
    skrf.Network(frequency=frequency, s=(ohms - 50) / (ohms + 50)).write_touchstone(path)


def design(goals=None, **plate):
    return artwork.load({"frequency": "2.4 GHz", "plates": {"p": plate}, "goals": goals})


def between(built, band, *loads):
    """|S| in dB between two terminations, each an impedance or a function of frequency."""
    network = skrf.Network(str(built.folder / "p.s2p"))[band]
    ohms = [load(network.f) if callable(load) else np.full(len(network), load) for load in loads]
    network.renormalize(np.column_stack(ohms), s_def="power")
    return network.s_db


def test_a_measured_load_is_matched_over_the_band_of_the_goals_and_freezes_without_its_file():
    write_load("job/antenna.s1p", resonator(35, 3.5))
    Path("job/d.toml").write_text(
        'frequency = "2.4 GHz"\n[plates.p.spec]\ncircuit = "match"\nload = "antenna.s1p"\n'
        '[goals]\nband = ["2.1 GHz", "2.7 GHz"]\ninput_return_loss = { min = "15 dB" }'
    )
    built = artwork.build("job/d.toml", "out", ["s2p"])
    worst = -between(built, "2.1-2.7ghz", 50, lambda f: resonator(35, 3.5, f))[:, 0, 0].max()
    assert worst >= 15
    assert built.summary["goals"][0]["worst_db"] == pytest.approx(worst, abs=0.1)
    frozen = artwork.freeze("job/d.toml", "frozen.toml")
    Path("job/antenna.s1p").unlink()
    again = artwork.build(frozen, "again", ["s2p"]).summary
    assert again["goals"] == built.summary["goals"]
    assert again["plates"]["p"]["geometry"] == built.summary["plates"]["p"]["geometry"]


@pytest.mark.parametrize(("source", "load"), [(75, 20 + 15j), (30 - 20j, 90 + 0j)])
def test_a_match_takes_the_terminations_of_its_ports(source, load):
    ports, spec = [{"load": source}, {"load": load}], {"circuit": "match", "bandwidth": "25 %"}
    built = design(ports=ports, spec=spec).build("out", ["s2p"])
    assert between(built, "2.1-2.7ghz", source, load)[:, 0, 0].max() <= -20


def test_goals_of_a_chain_hold_between_its_terminations_and_its_file_stays_at_50_ohms():
    chain = [{"part": "line", "z0": 60, "length": "70 deg"}]
    goals = BAND | {"gain": {"min": "-9 dB"}, "S22": {"max": "-1 dB"}}
    built = design(goals, chain=chain, ports=[{"z0": 75}, {"load": "20-j30"}]).build("out", "s2p")
    db = between(built, "2.1-2.7ghz", 75, 20 - 30j)
    worst = [goal["worst_db"] for goal in built.summary["goals"]]
    assert worst == pytest.approx([db[:, 1, 0].min(), db[:, 1, 1].max()], abs=0.01)
    assert (skrf.Network("out/p.s2p").z0 == 50).all()


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_a_resistance_takes_no_more_sections_than_a_chebyshev_transformer(count):
    allowed = 1.2 * transformer_reflection(2.5, count, 0.8)
    band = tuple(np.linspace(0.6, 1.4, 25))
    problem = MatchingProblem(Load(), Load((20,)), 1, band, (allowed,) * 25, (18, 100), 10)
    assert len(fewest_sections(problem)) == count


def test_the_bode_fano_limit_is_that_of_the_textbook_loads_behind_any_line():
    """∫ ln(1/|Γ|) dω is at most π/RC for R and C in parallel, and πR/L for R and L in series."""
    omega, band = 2 * np.pi * HERTZ, (2e9, 2.88e9)
    span = 2 * np.pi * (band[1] - band[0])
    loads = {100 * 2e-12: 1 / (1 / 100 + 2e-12j * omega), 4e-9 / 20: 20 + 4e-9j * omega}
    loads[5 / (2 * np.pi * 2.4e9)] = resonator(65, 5)
    for seconds, ohms in loads.items():
        for delay in (0, 0.7e-9):
            gamma = (ohms - 50) / (ohms + 50) * np.exp(-1j * omega * delay)
            found = Load.of_reflections(HERTZ, gamma).bode_fano(band)
            assert found == pytest.approx(8.686 * np.pi / (seconds * span), rel=0.03)
    assert Load((20,)).bode_fano(band) is None


def test_a_goal_past_the_bode_fano_limit_is_a_finding_that_states_the_limit():
    write_load("sharp.s1p", resonator(50, 12))
    spec = {"circuit": "match", "load": "sharp.s1p", "sections": 2}
    design(BAND | {"S11": {"max": "-15 dB"}}, spec=spec).save("d.toml")
    result = run("check", "d.toml", "--json")
    assert result.exit_code == 1
    assert "Bode-Fano limit of this load over this band is 9.0 dB" in result.stderr
    goal = json.loads(result.stdout)["goals"][0]
    assert -goal["worst_db"] < goal["bode_fano_db"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"load": "antenna.s1p", "bandwidth": "150 %"}, "is known at 1.5 GHz to 3.5 GHz"),
        ({"load": "absent.s1p"}, "absent.s1p"),
        ({"load": "antenna"}, "is no load"),
        ({"load": "-5+j3"}, "no resistance"),
        ({"load": [["3 GHz", "5"], ["2 GHz", "6"]]}, "do not rise"),
        ({"load": ["2 GHz", 5]}, "not pairs"),
        ({}, "load: is missing"),
    ],
)
def test_a_wrong_load_is_named(keys, words):
    write_load("antenna.s1p", resonator(35, 3))
    with pytest.raises(InputError, match=words):
        artwork.check(design(spec={"circuit": "match"} | keys))


def test_a_load_given_in_python_is_saved():
    artwork.plate(Match(load=60 - 80j), 3e9).save("d.toml")
    assert artwork.load("d.toml").plates["plate"].spec.load == Load((60 - 80j,))
