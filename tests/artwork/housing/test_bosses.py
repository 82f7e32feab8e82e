"""Bosses under the lid, and the grounded strips that they stand on."""

from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
import shapely

import artwork
from artwork.core.geometry import Layer
from artwork.mask.metal import draw
from artwork.pipeline.make import make
from artwork.pipeline.solving import field_sweep
from synth.errors import InputError
from tests.artwork.housing import whole
from tests.artwork.housing.plates import from_cam, housed, plate, warnings_of

STUB = [{"part": "feed"}, {"part": "stub", "z0": 50, "length": "20 deg"}, {"part": "feed"}]


def thru(length, width):
    return [plate((length, width), (0, width / 2), (length, width / 2))]


def design(**keys):
    plates = {"p": {"size": ["32 mm", "20 mm"], "chain": STUB}}
    return artwork.load({"frequency": "6 GHz", "plates": plates, "housing": keys})


@pytest.mark.parametrize(
    ("size", "key", "gigahertz"), [((25.4, 25.4), "boss", 10.860), ((32, 20), "partition", 11.347)]
)
def test_the_resonance_is_that_of_the_chambers(size, key, gigahertz):
    """The expected values are openEMS's, from benchmarks/housing_cavity.py."""
    housing, _ = housed(thru(*size), resonance_above="9 GHz", **{key: True})
    assert housing.resonance == pytest.approx(gigahertz * 1e9, rel=0.03)
    assert not housing.absorbers


def test_a_passive_plate_gets_no_vias_unasked_but_is_told_of_them():
    housing, _ = housed(thru(32, 20), 6)
    assert not housing.bosses
    assert "housing.partition = true" in warnings_of(housing)
    assert not warnings_of(housed(thru(32, 20), 6, partition=True)[0])


def test_each_boss_of_the_lid_stands_over_a_strip_with_vias_and_clear_of_the_circuit():
    product = make(design(partition=True))
    housing, [drawing] = product.housing, product.drawings
    lid, seat = from_cam(housing.pieces[1]), housing.seats[0]
    metal = shapely.get_parts(shapely.affinity.translate(drawing.layers[Layer.FINISHED], *seat.at))
    vias = shapely.points([seat.point(via.at) for via in drawing.layout.vias])
    circuit = max(metal, key=lambda shape: shape.length)
    assert not product.failed
    assert len(lid.islands) == len(metal) - 1 >= 2
    for boss in housing.bosses:
        block = shapely.box(*boss.bounds)
        assert lid.is_metal(np.array([[*block.centroid.coords[0], 0.1]])).all()
        assert min(block.hausdorff_distance(metal)) < 1e-3
        assert block.contains(vias).sum() >= 3
        assert block.distance(circuit) > 1.8
    # The elastomer is pressed by a fifth between the boss and the plate.
    gap = housing.spec.depth - 0.05 - 0.635 - (lid.size[2] - 2)
    assert gap / housing.elastomers[0].thickness == pytest.approx(0.8, abs=0.02)
    if find_spec("OCP"):
        from artwork.export.step import housing_step

        whole.assert_same_piece(whole.read_step(housing_step(housing))["lid"], lid)


def test_a_frozen_design_keeps_its_bosses_and_their_strips():
    first = design(boss=True)
    products = [make(first), make(artwork.load(artwork.freeze(first, "frozen.toml")))]
    assert "partitions" in Path("frozen.toml").read_text()
    ours, theirs = (product.drawings[0].layers for product in products)
    assert all((ours[layer] ^ theirs[layer]).area < 1e-6 for layer in (Layer.MASK, Layer.VIA))
    assert products[0].housing.resonance == pytest.approx(products[1].housing.resonance)


def test_a_boss_that_is_placed_on_the_circuit_is_a_finding():
    across = {"plate": "p", "start": ["8 mm", "1 mm"], "end": ["8 mm", "19 mm"]}
    assert any("partitions[0]" in str(f) for f in make(design(partitions=[across])).failed)


@pytest.mark.parametrize(
    ("size", "keys", "words"),
    [((8, 5), {}, "no plate has bare room"), ((32, 20), {"depth": "2.2 mm"}, "too low for a boss")],
)
def test_a_boss_with_no_room_is_refused(size, keys, words):
    with pytest.raises(InputError, match=words):
        housed(thru(*size), boss=True, **keys)


def test_a_transistor_on_a_plate_gets_a_partition_over_it_unasked():
    data = str(Path(__file__).parents[3] / "templates" / "example-fet.s2p")
    chain = [{"part": "feed"}, {"part": "transistor", "touchstone": data}, {"part": "feed"}]
    plates = {"p": {"size": ["32 mm", "20 mm"], "chain": chain}}
    product = make(artwork.load({"frequency": "6 GHz", "plates": plates, "housing": {}}))
    housing, [device] = product.housing, product.drawings[0].layout.devices
    assert housing.resonance > 9e9
    assert housing.spec.resonance_above > 9e9  # its gain goes on beyond the band
    assert any(abs(boss.ends[0][0] - device.outline.centroid.x) < 2 for boss in housing.bosses)


def test_a_solved_plate_is_predicted_with_the_strips_that_are_drawn_on_it():
    """A grounded strip just beyond a stub's open end lengthens the stub."""
    stub = {"part": "stub", "width": "0.6 mm", "length": "3 mm", "side": "up"}
    plate = {"size": ["8 mm", "10 mm"], "chain": [STUB[0], stub, STUB[0]]}
    plate["ports"] = [{"y": "4 mm"}, {"y": "4 mm"}]
    strip = {"plate": "p", "start": ["2.5 mm", "8.3 mm"], "end": ["5.5 mm", "8.3 mm"]}
    keys = {"frequency": "6 GHz", "solver": "field", "plates": {"p": plate}}
    keys["housing"] = {"partitions": [strip]}
    [ours] = make(artwork.load(keys)).plates
    at, layout = np.array([6e9]), ours.drawing.layout
    bare = draw(replace(layout, circuit=replace(layout.circuit, extra=())))
    assert ours.response.at(at).s == pytest.approx(field_sweep(ours.drawing, at), abs=0.001)
    assert np.abs(ours.response.at(at).s - field_sweep(bare, at)).max() > 0.003


def test_a_strip_close_to_a_plate_of_the_fast_models_is_warned_of():
    across = {"plate": "p", "start": ["8 mm", "1 mm"], "end": ["8 mm", "9.4 mm"]}
    assert "is not in the prediction" in " ".join(make(design(partitions=[across])).warnings)
