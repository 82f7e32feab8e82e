"""The two promises, held against a record of format 1 that is never made again.

`released/` was written by commit 8557caa. Its corrections are that release's `verify --tune`
files: `tuned` from openEMS, and the others from small random matrices in place of a solve.
"""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import artwork
from artwork.testing import assert_same_geometry
from tests.arithmetic import rounds_as_recorded
from tests.released import interface

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

RELEASED = Path(__file__).parent / "released"
RECORD = json.loads((RELEASED / "interface.json").read_text("utf-8"))
TUNED = [path for path in sorted(RELEASED.glob("tuned/*.toml")) if ".tuning" not in path.name]


def stem(path):
    return path.stem


@pytest.mark.parametrize("path", sorted(RELEASED.glob("frozen/*.toml")), ids=stem)
def test_a_frozen_design_gives_the_same_metal(path):
    built = artwork.build(path, "out", ["gds"])
    assert_same_geometry(built, path.with_suffix(""), tolerance=2e-6, update=False)


@pytest.mark.parametrize("path", TUNED, ids=stem)
def test_saved_corrections_give_the_same_metal(path):
    built = artwork.build(path, "out", ["gds"])
    assert all(plate["tuned"] for plate in built.summary["plates"].values())
    # The release itself draws this filter 0.1 µm differently from one processor to another.
    drifts = path.stem == "chebyshev-lowpass" and not rounds_as_recorded()
    tolerance = 2e-4 if drifts else 2e-5
    assert_same_geometry(built, path.with_suffix(""), tolerance=tolerance, update=False)


def test_public_names_still_take_their_arguments():
    now = interface.public_names()
    assert not RECORD["names"].keys() - now.keys()
    for name, then in RECORD["names"].items():
        by_position = [parameter for parameter in then if "positional" in parameter]
        assert now[name][: len(by_position)] == by_position, name
        assert set(then) <= set(now[name]), name
        added = set(now[name]) - set(then)
        assert not [new for new in added if new.endswith("required") and " var_" not in new], name


def test_commands_still_take_their_flags():
    now = interface.commands()
    for name, flags in RECORD["commands"].items():
        assert set(flags) <= set(now[name]), name


@pytest.mark.parametrize("template", RECORD["builds"])
def test_a_build_still_has_its_files_and_json_keys(template, built):
    then, now = RECORD["builds"][template], built(template)
    assert set(then["files"]) <= {path.name for path in now.files}
    data = json.loads((now.folder / "design.json").read_text("utf-8"))
    assert set(then["keys"]) <= interface.json_keys(data)


@pytest.mark.parametrize("path", sorted(RELEASED.glob("programs/*.py")), ids=stem)
def test_the_programs_of_the_released_manual_still_run(path):
    assert subprocess.run([sys.executable, path]).returncode == 0
