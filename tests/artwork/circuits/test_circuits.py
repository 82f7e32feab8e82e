"""Circuits with loops and many ports, and those made from a specification."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
import shapely
import skrf

import artwork
from synth import InputError, UnmakeableError
from tests.support import part, run, s_at, shape

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

OTHERS = [{}, {"frequency": "6 GHz"}, {"frequency": "1.2 GHz", "substrate.preset": "ro4003c"}]
RING = re.search(
    r"```toml\n(frequency[^`]*plates\.ring[^`]*)```",
    (Path(__file__).parents[3] / "docs" / "circuits.md").read_text("utf-8"),
)[1]


def decibels(s):
    return 20 * np.log10(np.abs(s))


def built(source, overrides=None):
    """The Touchstone file, and the design frequency."""
    design = artwork.load(source, overrides)
    files = artwork.build(design, "out", ["s2p", "gds", "json"]).files
    return next(path for path in files if re.fullmatch(r"\.s\dp", path.suffix)), design.frequency


def circuit(*entries, plate=""):
    text = f'frequency = "4 GHz"\n[plates.p]\n{plate}\ncircuit = [{", ".join(entries)}]'
    Path("c.toml").write_text(text)
    return "c.toml"


def wired(kind, start=None, end=None, **keys):
    return part(kind, **{key: x for key, x in (("from", start), ("to", end)) if x}, **keys)


def strip(start, end, length="5 mm", **keys):
    return wired("line", start, end, width="0.4 mm", length=length, **keys)


@pytest.mark.parametrize("overrides", OTHERS)
def test_a_wilkinson_divides_equally_and_isolates(overrides):
    s = decibels(s_at(*built("wilkinson", overrides)))
    assert s[1:, 0] == pytest.approx([-3.1, -3.1], abs=0.1)
    assert max(*np.diag(s), s[2, 1]) < -25


@pytest.mark.parametrize("overrides", [*OTHERS, {"plates.hybrid.spec.port_spacing": "20 mm"}])
def test_a_branch_line_divides_in_quadrature(overrides):
    s = s_at(*built("branch-line", overrides))[:, 0]
    assert decibels(s[1:3]) == pytest.approx([-3.15, -3.15], abs=0.15)
    assert np.angle(s[1] / s[2], deg=True) == pytest.approx(90, abs=0.5)
    assert decibels(s[[0, 3]]).max() < -30


@pytest.mark.parametrize("overrides", OTHERS)
def test_a_coupler_couples_what_was_asked(overrides):
    overrides = overrides | {"plates.coupler.spec.coupling": "14 dB"}
    s = decibels(s_at(*built("coupled-line-coupler", overrides)))
    # The corners at its ends couple a little too.
    assert -14.2 < s[2, 0] < -13.3
    assert s[0, 0] < -22


@pytest.mark.parametrize("overrides", OTHERS)
def test_a_lowpass_is_butterworth_up_to_its_cut_off(overrides):
    path, cut_off = built("stepped-lowpass", overrides | {"substrate.metal_thickness": "0 um"})
    network = skrf.Network(str(path))
    x = network.f / cut_off
    wanted = -10 * np.log10(1 + x**10)
    assert network.s_db[x < 1.01, 1, 0] == pytest.approx(wanted[x < 1.01], abs=0.25)
    assert network.s_db[(x > 1.6) & (x < 2), 1, 0].max() < -13


def test_a_chebyshev_lowpass_keeps_its_ripple():
    keys = {"response": "chebyshev", "ripple": "0.2 dB"}
    overrides = {f"plates.filter.spec.{key}": value for key, value in keys.items()}
    path, cut_off = built("stepped-lowpass", overrides | {"substrate.metal_thickness": "0 um"})
    assert skrf.Network(str(path))[f"0-{cut_off}hz"].s_db[:, 1, 0].min() == pytest.approx(
        -0.2, abs=0.07
    )


@pytest.mark.parametrize("overrides", OTHERS)
def test_a_bandpass_is_centred_and_as_wide_as_asked(overrides):
    path, centre = built("coupled-bandpass", overrides)
    network = skrf.Network(str(path))
    x = np.linspace(0.8, 1.2, 2001)
    level = np.interp(x, network.f / centre, network.s_db[:, 1, 0])
    low, high = x[level > level.max() - 3][[0, -1]]
    assert (low + high) / 2 == pytest.approx(1, abs=0.005)
    # A third-order 0.5 dB Chebyshev is 1.168 times as wide at 3 dB.
    assert high - low == pytest.approx(0.1168, rel=0.1)


@pytest.mark.parametrize("load", [60 - 80j, 12 + 5j, 150, 20 - 45j, 49 + 2j, 50])
@pytest.mark.parametrize(
    ("template", "keys"),
    [("stub-match", {}), ("stub-match", {"end": "short"}), ("transformer-match", {"sections": 2})],
)
def test_any_load_is_matched(template, keys, load):
    keys = keys | {"load": f"{load.real}{load.imag:+}j ohm"}
    s = s_at(*built(template, {f"plates.match.spec.{key}": x for key, x in keys.items()}))
    gamma = (load - 50) / (load + 50)
    assert abs(s[0, 0] + s[0, 1] * s[1, 0] * gamma / (1 - s[1, 1] * gamma)) < 0.03


def test_the_manuals_rat_race_is_a_sum_and_difference_hybrid():
    Path("ring.toml").write_text(RING, "utf-8")
    s = s_at(*built("ring.toml"))
    ratios = np.array([s[0, 1] / s[2, 1], -s[1, 0] / s[3, 0]])
    assert np.abs(decibels(ratios)).max() < 0.3
    assert np.abs(np.angle(ratios, deg=True)).max() < 8  # its feeds' planes are left free
    assert decibels(s[2, 0]) < -30
    metal = shape("out/ring.gds", "FINISHED")
    assert len(metal.interiors) == 1
    plate = json.loads(Path("out/design.json").read_text())["plates"]["ring"]
    for port in plate["ports"]:
        assert port["at_mm"][0] == (0 if port["facing"] == "-x" else plate["size_mm"][0])
        assert metal.distance(shapely.Point(port["at_mm"])) < 1e-6


def test_physical_lengths_hold_in_a_loop_and_ports_go_where_they_are_put():
    path = circuit(
        wired("feed", "port1", "a"),
        strip("a", "b", "6 mm"),
        strip("a", "b", "13 mm", route=["down", "right", "up"]),
        wired("feed", "b", "port2", heading="up"),
        plate='size = ["20 mm", "15 mm"]\nports = [{ y = "9 mm" }, { x = "14 mm" }]',
    )
    built(path)
    plate = json.loads(Path("out/design.json").read_text())["plates"]["p"]
    assert plate["parts"][2]["centre_line_mm"] == [[8, 9], [8, 5.5], [14, 5.5], [14, 9]]
    assert [port["at_mm"] for port in plate["ports"]] == [[0, 9], [14, 15]]
    assert shape("out/p.gds", "FINISHED").bounds[::3] == (0, 15)


def test_a_one_port_and_a_loop_that_was_not_asked_for():
    assert (
        built(
            circuit(wired("feed", "port1"), part("stub", z0=50, length="90 deg", heading="right"))
        )[0].suffix
        == ".s1p"
    )
    crossing = strip("a", "b", "19 mm", route=["right 5 mm", "up 3 mm", "left 3 mm", "down 8 mm"])
    path = circuit(
        wired("feed", "port1", "a"), crossing, wired("feed", "b", "port2", heading="down")
    )
    assert [finding.rule for finding in artwork.check(path)] == ["loop"]


IN, OUT = wired("feed", "port1", "a"), wired("feed", "b", "port2")
AROUND = {"route": ["down 3 mm", "right 6 mm", "up 3 mm"]}


@pytest.mark.parametrize(
    ("entries", "error", "words"),
    [
        ([IN, strip("a", "c"), OUT], InputError, 'at "c" it meets nothing'),
        (
            [IN, strip("a", "c", heading="right"), strip("c", "b", heading="up"), OUT],
            InputError,
            "meet at a corner",
        ),
        ([IN, *[strip("a", "b", heading="right")] * 2, OUT], InputError, "run the same way"),
        ([IN, wired("feed", "a", "port3")], InputError, "name its ports"),
        ([IN, wired("coupled", "a", "b", coupling="10 dB"), OUT], InputError, "a list of 2 joints"),
        ([IN, strip("a", "b", heading="north"), OUT], InputError, 'Use "right"'),
        (
            [IN, strip("a", "b"), strip("a", "b", "12 mm", **AROUND), OUT],
            UnmakeableError,
            "does not close",
        ),
        (
            [
                IN,
                strip("a", "b", route=["right 5 mm"]),
                strip("a", "b", "4 mm", route=["down", "right", "up"]),
                OUT,
            ],
            UnmakeableError,
            "closes only if",
        ),
        (
            [wired("feed", "port1", "port2"), wired("feed", "port3", "port4")],
            UnmakeableError,
            "in pieces",
        ),
    ],
)
def test_faulty_circuits_are_explained(entries, error, words):
    with pytest.raises(error, match=words):
        artwork.check(circuit(*entries))


@pytest.mark.parametrize(
    ("template", "setting", "status", "words"),
    [
        ("coupled-line-coupler", "plates.coupler.spec.coupling=4 dB", 1, "Ask for looser coupling"),
        ("branch-line", 'plates.hybrid.size=["4 mm", "30 mm"]', 1, "does not fit its plate"),
        ("coupled-bandpass", "plates.filter.spec.bandwidth=10", 2, 'like "10 %"'),
        ("wilkinson", "plates.divider.spec.circuit=wilkinsen", 2, 'Did you mean "wilkinson"'),
        ("stub-match", "plates.match.spec.load=0.1", 2, "it reflects over"),
    ],
)
def test_faulty_specifications_are_explained(template, setting, status, words):
    result = run("check", template, "--set", setting)
    assert (result.exit_code, words in result.stderr) == (status, True)


def test_the_calculator_finds_a_reference_pair():
    slab = ["--er=10", "--height=0.64mm", "--metal-thickness=0um", "--frequency=1MHz", "--json"]
    answer = json.loads(run("coupled", "--z-even=64.747", "--z-odd=34.884", *slab).stdout)
    assert (answer["width_mm"], answer["gap_mm"]) == pytest.approx((0.58, 0.2), rel=0.003)


@pytest.mark.parametrize("template", ["wilkinson", "branch-line", "coupled-line-coupler"])
def test_a_box_takes_a_connector_at_every_port(template):
    assert artwork.check(artwork.load(template, {"housing.style": "box"})) == ()
