import errno
import json
import os
import threading
import time
import warnings
from itertools import count
from pathlib import Path

import pytest

import artwork
from artwork.export.folder import mend, publish
from synth import InputError, UnmakeableError
from tests.support import FEED, build, design, part, run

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
    ("method", "call"), [("write_bytes", 1), *(("replace", n) for n in range(7))]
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


OLD = {"a.gds": b"old a", "b.gds": b"old b", "stale.svg": b"old"}
NEW = {"a.gds": b"new a", "b.gds": b"new b", "fresh.svg": b"new"}
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")


def killed(job, step):
    """Run `job` in a process that dies outright before its `step`-th change. True if it did."""
    if not (child := os.fork()):
        steps = count()

        def dying(real):
            return lambda *a, **k: os._exit(9) if next(steps) == step else real(*a, **k)

        try:
            warnings.simplefilter("ignore")
            for name in ("write_bytes", "replace", "unlink"):
                setattr(Path, name, dying(getattr(Path, name)))
            job()
        finally:
            os._exit(0)
    return os.waitpid(child, 0)[1] != 0


def visible(folder):
    return {name: data for name, data in content(folder).items() if not name.startswith(".")}


@needs_fork
def test_a_build_killed_at_any_step_leaves_one_whole_build_or_is_mended_with_a_warning():
    mended = 0
    for step in count():
        publish(folder := Path(f"out{step}"), OLD)
        if not killed(lambda folder=folder: publish(folder, NEW), step):
            break
        left = visible(folder)
        assert left.items() <= OLD.items() or left.items() <= NEW.items()
        with warnings.catch_warnings(record=True, action="always") as said:
            mend(folder)
        assert visible(folder) in (OLD, NEW)
        assert said or visible(folder) == left
        mended += len(said)
        assert publish(folder, NEW) == []
        assert sorted(content(folder)) == [".stripmask", *NEW]
    assert mended >= 8


@needs_fork
@pytest.mark.filterwarnings("ignore:.*was killed")
def test_mending_may_itself_be_killed():
    for step in count():
        publish(folder := Path(f"out{step}"), OLD)
        assert killed(lambda folder=folder: publish(folder, NEW), 13)
        assert visible(folder) == {"a.gds": b"new a", "b.gds": b"new b"}
        (folder / "b.gds").write_bytes(b"mine")
        died = killed(lambda folder=folder: mend(folder), step)
        mend(folder)
        assert visible(folder) == OLD | {"b.gds.edited": b"mine"}
        if not died:
            break
    assert step > 5


@needs_fork
def test_diff_mends_a_folder_and_says_so():
    files = {"p.gds": build(FEED, output="whole").files[1].read_bytes()}
    publish(Path("out"), files)
    assert killed(lambda: publish(Path("out"), NEW), 9)
    assert not visible("out")
    result = run("diff", "out/p.gds", "whole/p.gds")
    assert (result.exit_code, "a build was killed" in result.stderr) == (0, True)


def test_builds_into_one_folder_take_turns(monkeypatch):
    real = Path.replace
    monkeypatch.setattr(Path, "replace", lambda *paths: time.sleep(0.002) or real(*paths))
    results = []
    threads = [
        threading.Thread(target=lambda files=files: results.append(publish(Path("out"), files)))
        for files in (OLD, NEW, OLD, NEW)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert results == [[]] * 4
    assert visible("out") in (OLD, NEW)
