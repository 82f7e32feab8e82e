"""The verdict, held against scikit-rf's reading of the Touchstone file."""

import re
import tomllib
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import skrf

import artwork
from artwork.sheets.parts_list import parts_list
from synth import StripmaskError
from tests.support import Sheet, run

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

CASES = Path(__file__).parent / "verdicts"


def case(name):
    return CASES / f"{name}.toml"


def spec(frequency, substrate=None, **keys):
    plates = {"p": {"spec": keys}}
    return artwork.load({"frequency": frequency, "substrate": substrate or {}, "plates": plates})


def build(design, *more):
    return artwork.build(design, "out", ["s2p", *more])


def margin(keys, hertz, network):
    """The least dB by which a response keeps the figures that the manual says its spec implies."""
    x, db = network.f / hertz, network.s_db
    [at] = db[np.isclose(x, 1)]
    if keys["circuit"] == "wilkinson":
        return min(
            -20 - max(*np.diag(at), at[2, 1]), 0.2 - abs(at[1, 0] - at[2, 0]), at[1, 0] + 4.01
        )
    if keys["circuit"] == "branch-line":
        return min(
            -20 - max(at[0, 0], at[3, 0]), 0.5 - abs(at[1, 0] - at[2, 0]), at[1:3, 0].min() + 4.01
        )
    if keys["circuit"] == "coupler":
        asked = -float(keys["coupling"].split()[0])
        return min(0.5 - abs(at[2, 0] - asked), -20 - at[0, 0], asked - at[3, 0])
    if keys["circuit"] == "match":
        load = skrf.Network(
            frequency=network.frequency,
            s=np.full(len(x), (keys["load"] - 50) / (keys["load"] + 50)),
        )
        return float(-(network**load).s_db[np.isclose(x, 1), 0, 0][0] - 20)
    # A ripple of 0.1 dB is a return loss of 16.4 dB.
    half = 0.9 * float(keys["bandwidth"].split()[0]) / 200 if "bandwidth" in keys else None
    band = abs(x - 1) <= half * 1.001 if half else x <= 0.9001
    through = db[band, 1, 0]
    middle = at[1, 0] if half else db[np.isclose(x, 0.5), 1, 0][0]
    return min(-13.43 - db[band, 0, 0].max(), 1.1 - np.ptp(through), middle + 3.1)


def test_any_specification_is_refused_with_a_remedy_or_judged_rightly(monkeypatch):
    monkeypatch.setattr(
        "artwork.pipeline.remedies.remedy", lambda *_, **__: "Use another."
    )  # tried below
    random, seen = np.random.default_rng(15), Counter()
    filters = {"order": 3, "ripple": "0.1 dB"}
    for number in range(30):
        keys = [
            {"circuit": "wilkinson", "resistor": random.choice(["film", "chip"])},
            {"circuit": "branch-line"},
            {"circuit": "coupler", "coupling": f"{random.integers(8, 25)} dB"},
            {"circuit": "match", "load": complex(*random.integers([8, -90], [150, 90]))},
            {"circuit": "stepped-lowpass", **filters},
            {"circuit": "coupled-bandpass", "bandwidth": f"{random.integers(4, 14)} %", **filters},
        ][number % 6]
        gigahertz = float(random.choice([1.5, 2.4, 6, 10, 18]))
        slab = [{}, {"height": "0.254 mm"}, {"preset": "ro4003c"}][random.integers(3)]
        try:
            built = build(spec(f"{gigahertz} GHz", slab, **keys))
        except StripmaskError as error:
            assert re.search(r"\b(Use|Ask|Give|Lower|Make|Widen)\b", str(error)), error
            seen["refused"] += 1
            continue
        verdict = built.summary["verdict"]
        kept = margin(keys, gigahertz * 1e9, skrf.Network(str(built.files[0])))
        if abs(kept) > 0.1:  # the file's rows and the goals' are not all the same
            assert (verdict == "misses") == (kept < 0), (keys, gigahertz, slab, kept)
        seen[verdict] += 1
    assert seen["ready"] >= 10
    assert seen["misses"] >= 3
    assert seen["refused"] <= 4


def test_a_loose_coupler_is_tuned_to_its_coupling():
    assert build(case("coupler-misses")).summary["verdict"] == "ready"


@pytest.mark.parametrize("name", ["lowpass-misses", "wilkinson-chip-loop"])
def test_following_the_remedy_meets_the_specification(name):
    summary = build(case(name)).summary
    assert summary["verdict"] == "misses"
    key, value = re.search(r"It is met with (.*) = (.*)\.$", summary["warnings"][0]).groups()
    overrides = {key: tomllib.loads(f"value = {value}")["value"]}
    assert all(goal["met"] for goal in build(artwork.load(case(name), overrides)).summary["goals"])


def test_a_miss_stands_in_the_console_the_report_and_the_sheets():
    result = run("build", case("bandpass-lossy"), "-o", "out", "--only", "html,pdf,drawing")
    assert result.exit_code == 0
    assert re.search(r"lose too much|substrate\.height", result.stderr)
    for text in (result.stdout, Path("out/report.html").read_text("utf-8")):
        assert "It misses its specification." in text
        assert re.search(r"transmission\s+is\s+-(9|1\d)\.\d+\s+dB", text)
    for sheet in ("p-10x.pdf", "p-drawing.pdf"):
        assert "misses" in Sheet.all(Path("out", sheet))[-1].text.lower()


def test_a_match_is_judged_with_its_load_over_its_band():
    built = build(case("match-not-shown"))
    goal, network = built.summary["goals"][0], skrf.Network(str(built.files[0]))["2.04-2.76ghz"]
    load = skrf.Network(
        frequency=network.frequency, s=np.full(len(network), (-47 - 5j) / (53 - 5j))
    )
    assert goal["band_hz"] == pytest.approx([2.04e9, 2.76e9])
    assert goal["worst_db"] == pytest.approx(-(network**load).s_db.max(), abs=0.05)
    assert not goal["met"]


def test_a_specification_that_is_a_part_is_judged_between_its_own_ports():
    parts = [{"part": "coupler", "coupling": "20 dB", "name": "tap", "from": "port1"}]
    parts[0]["to"] = ["port2", "port3", "port4"]
    design = artwork.load({"frequency": "10 GHz", "plates": {"p": {"circuit": parts}}})
    alone = build(case("coupler-misses")).summary["goals"][0]
    for each in (design, artwork.freeze(design)):
        goal = build(each).summary["goals"][0]
        assert goal == alone | {
            "figure": "p:tap/S31",
            "worst_db": pytest.approx(alone["worst_db"], abs=0.01),
        }


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("wide-steps", "25 substrate heights wide.*from 0.04 to 5"),
        ("sweep-past-cutoff", "19.5 GHz"),
    ],
)
def test_the_models_say_where_they_end(name, words):
    summary = build(case(name)).summary
    assert summary["verdict"] == "warnings"
    assert re.search(words, " ".join(summary["warnings"]))


@pytest.mark.parametrize(("frequency", "passes"), [("3 GHz", False), ("15 GHz", True)])
def test_a_touchstone_file_says_which_rows_are_past_the_first_higher_mode(frequency, passes):
    # TE1 starts at c / (4 h √(εr − 1)), which is 40 GHz on the default alumina (Pozar, 3.8).
    chain = [{"part": "line", "z0": 50, "length": "360 deg"}]
    built = build(artwork.load({"frequency": frequency, "plates": {"p": {"chain": chain}}}))
    assert ("first higher mode, at 39." in built.files[0].read_text()) == passes


@pytest.mark.parametrize("gigahertz", [1, 1.2, 2, 3])
def test_a_wilkinson_on_a_thin_slab_has_no_slit_at_its_resistor(gigahertz):
    assert not artwork.check(spec(f"{gigahertz} GHz", {"height": "0.254 mm"}, circuit="wilkinson"))


@pytest.mark.parametrize(
    "source", [case("frozen-loses-warning"), case("sweep-past-cutoff"), "wefax", "lna-touchstone"]
)
def test_a_frozen_design_has_the_verdict_prediction_and_parts_of_its_source(source):
    first = artwork.build(source, only=["s2p"])
    again = artwork.build(artwork.freeze(source), only=["s2p"])
    assert again.folder != first.folder
    for key in ("verdict", "goals"):
        assert again.summary[key] == first.summary[key]
    assert len(again.summary["warnings"]) == len(first.summary["warnings"])
    assert parts_list(again._product) == parts_list(first._product)
    for name, plate in first.summary["plates"].items():
        assert again.summary["plates"][name]["delta_s"] == pytest.approx(plate["delta_s"], abs=1e-4)
    for old, new in zip(first.files, again.files, strict=True):
        np.testing.assert_allclose(skrf.Network(str(new)).s, skrf.Network(str(old)).s, atol=1e-4)
