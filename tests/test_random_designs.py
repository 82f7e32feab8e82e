"""For any chain and plate: a build that passes every check as asked, or a clear refusal."""

import json
import random

import pytest
import shapely

import artwork
from artwork.testing import assert_same_geometry
from synth import UnmakeableError
from tests.support import BLOCK, FEED, design, part, region, shape

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")


def random_design(seed):
    """Returns the file, and the physical lengths that it asks for by name."""
    r, lengths = random.Random(seed), {}

    def strip(kind, **keys):
        name = f"s{r.getrandbits(32)}"
        if r.random() < 0.5:
            return part(kind, z0=r.randint(28, 90), length=f"{r.randint(15, 110)} deg", **keys)
        lengths[name] = round(r.uniform(2, 22), 3)
        width = f"{r.uniform(0.1, 1.2):.3f} mm"
        return part(kind, name=name, width=width, length=f"{lengths[name]} mm", **keys)

    chain = [FEED]
    for _ in range(r.randint(1, 3)):
        chain += r.choice(
            [
                lambda: [strip("stub", end=r.choice(["open", "short", "bypass"]))],
                lambda: [strip("stub", side=r.choice(["up", "down"]))],
                lambda: [part("bias", end=r.choice(["bypass", "radial"]))],
                lambda: [
                    r.choice([BLOCK, part("taper", length="2 mm"), part("gap", length="0.1 mm")])
                ],
                list,
            ]
        )()
        chain.append(strip("line"))
    top = f'[substrate]\npreset = "{r.choice(["alumina-99.6", "alumina-96", "ro4003c"])}"\n'
    top += f'[process]\npreset = "{r.choice(["default", "foundry", "lab-wet-etch"])}"'
    size = f'size = ["{r.randint(14, 40)} mm", "{r.randint(12, 30)} mm"]' * (r.random() < 0.85)
    frequency = f"{r.choice([1.5, 2.4, 4, 6])} GHz"
    return design(
        *chain, *[FEED] * r.randint(0, 1), frequency=frequency, top=top, plate=size
    ), lengths


@pytest.mark.parametrize("seed", range(60))
def test_a_random_design_is_built_as_asked_or_refused_clearly(seed):
    path, lengths = random_design(seed)
    try:
        built = artwork.build(path, "out", ["gds", "json"])
    except UnmakeableError as refusal:
        failed = {finding.rule for finding in getattr(refusal, "findings", ())}
        assert "It fits with size" in str(refusal) or failed == {"dc-ground"}
        return

    data = json.loads((built.folder / "design.json").read_text())
    plate, process, gds = data["plates"]["p"], data["process"], built.folder / "p.gds"
    metal = shape(gds, "FINISHED")
    for entry in plate["parts"]:
        axis = shapely.LineString(entry["centre_line_mm"])
        assert axis.length == pytest.approx(
            lengths.get(entry["name"], entry["length_mm"]), abs=1e-6
        )
        assert "z0_ohm" not in entry or metal.buffer(2e-6).covers(axis)
    assert (plate["delta_s"] or 0) <= 0.02 or any("cannot absorb" in w for w in data["warnings"])
    assert metal.bounds[2] == pytest.approx(plate["size_mm"][0] - process["setback_mm"])
    finished, mask = region(gds, "FINISHED"), region(gds, "MASK")
    assert finished.width_check(round(process["min_width_mm"] * 1e6)).is_empty()
    assert finished.space_check(round(process["min_gap_mm"] * 1e6), ignore_angle=45).is_empty()
    assert mask.count() == finished.count()
    if seed % 4 == 0:
        frozen = artwork.build(artwork.freeze(path), "frozen", ["gds"])
        assert_same_geometry(frozen.folder / "p.gds", gds, tolerance=2e-6, update=False)
