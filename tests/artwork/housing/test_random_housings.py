"""Over random plates, ports and frequencies, a housing is whole or is refused with a remedy."""

import os
import random
from importlib.util import find_spec

from tests.artwork.housing import whole
from tests.artwork.housing.plates import from_cam, housed, plate
from tests.artwork.housing.test_fit import assert_sound

COUNT = int(os.environ.get("STRIPMASK_RANDOM_HOUSINGS", 10))
CONNECTORS = ["sma-2-hole-tab", "sma-4-hole-tab", "sma-2-hole", "sma-bead", "2.92mm-bead"]


def random_housing(seed):
    dice = random.Random(seed)

    def along(side):
        return round(dice.choice([side / 2, dice.uniform(2.3, side - 2.3)]), 2)

    plates, count = [], dice.choice([1, 1, 2, 3])
    transistors = [False, *(dice.random() < 0.6 for _ in range(count - 1)), False]
    for index in range(count):
        length, width = (round(dice.uniform(7, dice.choice([20, 50])), 1) for _ in "xy")
        ends = [(0, along(width)), (length, along(width))]
        devices = [at for at, on in zip(ends, transistors[index:], strict=False) if on]
        ports = [at for at in ends if at not in devices]
        ports += [(along(length), y) for y in (0, width) if dice.random() < 0.2]
        pads = [(length / 2, 0.8 * width)] * (dice.random() < 0.3)
        plates.append(plate((length, width), *ports, devices=devices, pads=pads))
    box = dice.random() < 0.8
    return housed(
        plates,
        gigahertz=round(2 ** dice.uniform(0, 4.2), 1),
        substrate=dice.choice(["alumina-99.6", "alumina-99.6", "fused-silica", "duroid-5880"]),
        style="box" if box else "carrier",
        compartment=box and dice.random() < 0.25,
        threads=dice.choice(["metric", "metric", "inch"]),
        attach=dice.choice(["auto", "auto", "auto", "kovar"]),
        connector=dice.choice(CONNECTORS),
        connectors={"J2": dice.choice(CONNECTORS)},
    )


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
