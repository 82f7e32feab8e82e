import errno
import json
from pathlib import Path

import pytest

import artwork
from synth import InputError, UnmakeableError
from tests.support import FEED, build, design, part

WIDE = part("feed", width="1 mm")


def content(folder="out"):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_stale_files_go_and_the_users_stay():
    build(FEED, only=["gds", "svg", "json"])
    Path("out/notes.svg").write_text("mine")
    build(WIDE, only=["gds"])
    assert sorted(content()) == [".stripmask", "notes.svg", "p.gds"]


@pytest.mark.parametrize("formats", [["gds"], ["svg"]])
def test_an_old_file_that_was_edited_is_kept(formats):
    build(FEED, only=["svg"])
    Path("out/p.svg").write_text("annotated")
    with pytest.warns(UserWarning, match="edited"):
        artwork.build(design(FEED), "out", formats)
    assert content()["p.svg.edited"] == b"annotated"


def test_a_users_file_of_the_same_name_is_not_overwritten():
    Path("out").mkdir()
    Path("out/p.gds").write_text("mine")
    with pytest.raises(InputError, match="did not write it"):
        build(FEED)
    assert content() == {"p.gds": b"mine"}


def test_what_a_killed_build_left_is_cleared():
    Path("out/.stripmask-abc").mkdir(parents=True)
    Path("out/.stripmask-abc-0").write_text("half")
    build(FEED, only=["gds"])
    assert sorted(content()) == [".stripmask", "p.gds"]


def test_a_forged_record_removes_nothing_outside_the_folder():
    build(FEED)
    Path("precious.gds").write_bytes(content()["p.gds"])
    digest = json.loads(content()[".stripmask"])["p.gds"]
    Path("out/.stripmask").write_text(json.dumps({"../precious.gds": digest}))
    build(FEED)
    assert Path("precious.gds").exists()


def test_a_failed_build_leaves_earlier_output_untouched():
    build(FEED)
    before = content()
    with pytest.raises(UnmakeableError):
        build(part("feed", width="0.001 mm"))
    assert content() == before


@pytest.mark.parametrize(
    ("method", "call"), [("write_bytes", 1), *(("replace", n) for n in range(6))]
)
@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left")])
def test_an_interruption_or_a_full_disk_leaves_it_untouched(monkeypatch, method, call, failure):
    build(FEED, only=["gds", "svg"])
    before, real, calls = content(), getattr(Path, method), iter(range(99))

    def failing(*arguments):
        result = real(*arguments)
        if next(calls) == call:
            raise failure
        return result

    monkeypatch.setattr(Path, method, failing)
    with pytest.raises((KeyboardInterrupt, InputError)):
        build(WIDE, only=["gds", "json"])
    assert content() == before


def test_an_output_path_that_is_a_file_is_refused():
    Path("out").write_text("mine")
    with pytest.raises(InputError, match="cannot be written"):
        build(FEED)
