"""Chips that come with their maker's Touchstone file. scikit-rf writes those files."""

from pathlib import Path

import numpy as np
import pytest
import skrf

import artwork
from tests.support import FEED, build, design, part, plate_of, run, s_at

ROWS = skrf.Frequency(0.05, 10, 41, "GHz")
# 10 pF with 0.8 nH and 2 Ω, which is far from the typical 0402.
OHMS = 2 + 2j * np.pi * ROWS.f * 0.8e-9 + 1 / (2j * np.pi * ROWS.f * 10e-12)


def measured(fixture="series"):
    media = skrf.media.DefinedGammaZ0(ROWS, z0=50)
    grounded = media.resistor(OHMS) ** media.short()
    network = {"series": media.resistor(OHMS), "shunt": media.shunt(grounded), "end": grounded}
    pad = media.shunt_capacitor(0.05e-12)
    network["pads"] = pad ** network["series"] ** pad
    network[fixture].write_touchstone("vendor")
    return f"vendor.s{network[fixture].nports}p"


def chip(kind="capacitor", fixture="series", **keys):
    return part(kind, shape="chip", touchstone=measured(fixture), **keys)


@pytest.mark.parametrize(
    ("fixture", "solver"), [("series", "fast"), ("shunt", "fast"), ("end", "field")]
)
def test_a_chip_has_the_impedance_of_its_file(fixture, solver):
    options = {"frequency": "5 GHz", "top": f'solver = "{solver}"', "only": ["s2p", "json"]}
    built = build(FEED, chip(fixture=fixture), FEED, **options)
    z = 2 + 2j * np.pi * 5e9 * 0.8e-9 + 1 / (2j * np.pi * 5e9 * 10e-12)
    s = abs(s_at(built.folder / "p.s2p", 5e9))
    assert s[:, 0] == pytest.approx([abs(z / (z + 100)), abs(100 / (z + 100))], abs=0.03)
    assert plate_of(built)["mounted"][0]["value_f"] == pytest.approx(10e-12, rel=0.01, abs=0)


def test_in_a_line_a_chip_reflects_as_a_file_with_its_own_pads_does():
    built = build(FEED, chip(fixture="pads"), FEED, frequency="5.025 GHz", only=["s2p"])
    ours, theirs = (abs(s_at(file, 5.025e9)) for file in (built.folder / "p.s2p", "vendor.s2p"))
    assert ours == pytest.approx(theirs, abs=0.03)


def test_a_frozen_design_carries_the_file():
    path = design(FEED, chip(connection="shunt"), FEED)
    before = artwork.build(path, "before", ["s2p"]).folder
    frozen = artwork.freeze(path)
    Path("vendor.s2p").unlink()
    after = artwork.build(frozen, "after", ["s2p"]).folder
    assert s_at(after / "p.s2p", 2e9) == pytest.approx(s_at(before / "p.s2p", 2e9), abs=1e-4)


@pytest.mark.parametrize(
    ("keys", "frequency", "status", "words"),
    [
        ({"value": "22 pF"}, "2 GHz", 0, "holds 10 pF"),
        ({"kind": "inductor"}, "2 GHz", 2, "is no inductor"),
        ({"q": 100}, "2 GHz", 2, 'Remove "q"'),
        ({}, "12 GHz", 2, "none are extrapolated"),
    ],
    ids=range(4),
)
def test_a_file_that_does_not_suit_its_chip_is_named(keys, frequency, status, words):
    result = run("check", design(FEED, chip(**keys), FEED, frequency=frequency))
    assert result.exit_code == status
    assert words in result.output
