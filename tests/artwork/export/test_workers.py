import os
import signal
import subprocess
import sys

import pytest

import artwork
from artwork.export.workers import beside
from tests.support import FEED, design

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="forks on Linux alone"
)


@pytest.fixture(autouse=True)
def as_if_alone(monkeypatch):
    """The test runner may have a thread of its own."""
    monkeypatch.setattr("threading.active_count", lambda: 1)


def test_a_job_runs_in_a_process_that_is_then_gone():
    with beside(os.getpid) as result:
        child = result()
    assert child != os.getpid()
    with pytest.raises(ChildProcessError):
        os.waitpid(child, os.WNOHANG)


def test_the_job_of_a_process_that_dies_is_done_here():
    def job():
        if os.getpid() != parent:
            os.kill(os.getpid(), signal.SIGKILL)
        return "done"

    parent = os.getpid()
    with beside(job) as result:
        assert result() == "done"


def test_a_jobs_error_is_raised_here():
    with beside(lambda: 1 / 0) as result, pytest.raises(ZeroDivisionError):
        result()


def test_two_processes_write_the_same_bytes_as_one():
    alone = artwork.build(path := design(FEED, top='solver = "fast"'), "alone")
    subprocess.run([sys.executable, "-m", "artwork", "build", path, "-o", "two"], check=True)
    for file in alone.files:
        assert file.read_bytes() == (file.parents[1] / "two" / file.name).read_bytes(), file
