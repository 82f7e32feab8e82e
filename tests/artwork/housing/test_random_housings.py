"""Over random plates, ports and frequencies, a housing is whole or is refused with a remedy."""

import os
from importlib.util import find_spec

import artwork
from artwork.pipeline.make import make
from tests.artwork.housing import whole
from tests.artwork.housing.plates import from_cam, random_housing
from tests.artwork.housing.test_fit import assert_sound

COUNT = int(os.environ.get("STRIPMASK_RANDOM_HOUSINGS", 10))


def assert_whole(housing):
    body = from_cam(housing.body)
    whole.assert_whole_launches(body, len(housing.jacks))
    assert_sound(body)
    if housing.spec.is_box:
        walls, spacing = whole.lid_screws(body)
        assert walls == 4
        assert housing.seal.kind == "gasket" or spacing <= 149.9e9 / 1.25 / housing.spec.frequency
        whole.assert_located(body, from_cam(housing.pieces[1]))
        assert housing.resonance >= 1.5 * housing.spec.frequency or housing.absorbers
    if find_spec("OCP"):
        from artwork.export.step import housing_step

        whole.assert_same_piece(whole.read_step(housing_step(housing))["body"], body)


def test_every_housing_is_whole_or_refused_with_a_remedy():
    made = 0
    for seed in range(COUNT):
        housing, findings = random_housing(seed)
        assert all(finding.remedy for finding in findings), seed
        if all(finding.advisory and finding.rule == "cutter-too-slender" for finding in findings):
            print("seed", seed)
            assert_whole(housing)
            made += 1
    assert made >= 0.75 * COUNT


def test_imported_artwork_gets_the_housing_of_the_plate_that_it_was_drawn_from():
    keys = {"frequency": "3 GHz", "housing": {}}
    drawn = artwork.load(keys | {"plates": {"p": {"spec": {"circuit": "wilkinson"}}}})
    file = artwork.build(drawn, "out", ["gds"]).folder.absolute() / "p.gds"
    table = {"artwork": {"file": str(file), "layer": 2, "outline_layer": 20}}
    housing = make(artwork.load(keys | {"plates": {"p": table}})).housing
    assert_whole(housing)
    assert len(housing.jacks) == 3
    assert housing.body.size == make(drawn).housing.body.size
