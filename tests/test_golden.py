"""Every template and every kind of part against its golden file. `make golden` updates them."""

from pathlib import Path

import pytest

import artwork
from artwork.design.templates import templates
from artwork.parts.kinds import part_kinds
from artwork.testing import assert_same_geometry
from tests.arithmetic import rounds_as_recorded
from tests.support import FEED, INCH_PLATE, LAYERS, build, design, part, region

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

GOLDEN = Path(__file__).parent / "golden"
DESIGNS = {name: name for name in templates()}
DESIGNS |= {kind: GOLDEN / "parts" / f"{kind}.toml" for kind in part_kinds()}
# These end where a search ends. On every machine, other tests hold them to their goals.
SEARCHED = {"coupled-bandpass", "lna-sot343", "lna-two-stage", "lna-x-band-die"}


def assert_identical(first, second):
    plates = sorted(first.folder.glob("*.gds"))
    assert plates
    for path in plates:
        for layer in LAYERS:
            assert (region(path, layer) ^ region(second.folder / path.name, layer)).is_empty()


@pytest.mark.parametrize("path", sorted(GOLDEN.glob("frozen/*.toml")), ids=lambda path: path.stem)
def test_files_frozen_by_a_release_still_build_their_metal(path):
    """Never updated: users hold files like these."""
    built = artwork.build(path, "out", ["gds"])
    assert_same_geometry(built, path.with_suffix(""), tolerance=2e-6, update=False)


@pytest.mark.parametrize("name", DESIGNS)
def test_geometry_is_unchanged_and_freezes_whatever_the_models_say(name):
    original = artwork.build(DESIGNS[name], "original", ["gds"])
    if name not in SEARCHED or rounds_as_recorded():
        assert_same_geometry(
            original, GOLDEN / ("templates" if name in templates() else "parts") / name
        )
    frozen = artwork.freeze(DESIGNS[name], "elsewhere/frozen.toml")
    other_physics = {
        "substrate.er": 6,
        "substrate.metal_thickness": "20 um",
        "frequency": "2.2 GHz",
        "goals": {},
    }
    assert_identical(
        original, artwork.build(artwork.load(frozen, other_physics), "frozen", ["gds"])
    )


def test_a_frozen_design_needs_no_other_file():
    build(part("line", width="1 mm", length="3 mm"), output="logo")
    Path("lab.toml").write_text('[process]\npreset = "lab-wet-etch"')
    extra = 'extra = [{ file = "logo/p.gds", layer = 2, at = ["3 mm", "20 mm"] }]'
    plate = f'{INCH_PLATE}\n{extra}\nlettering = [{{ text = "A1" }}]'
    plate += '\nports = [{ y = "8 mm" }, { y = "11 mm" }]'
    path = design(
        FEED, part("line", z0=70, length="200 deg"), FEED, top='include = "lab.toml"', plate=plate
    )
    original, frozen = artwork.build(path, "original", ["gds"]), artwork.freeze(path)
    Path("lab.toml").unlink()
    Path("logo/p.gds").unlink()
    assert frozen == Path("design-frozen.toml")
    assert_identical(original, artwork.build(frozen, "frozen", ["gds"]))
