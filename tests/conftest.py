import os

# The matrices are small, and the tests already run in parallel.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

import artwork
from artwork.design import circuits

# Field solves take seconds each, so a test that wants them says solver = "auto" or "field".
circuits.USUAL_SOLVER = "fast"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Builds a template once for all the tests that only read it."""
    builds = {}

    def get(name):
        if name not in builds:
            builds[name] = artwork.build(name, tmp_path_factory.mktemp(name))
        return builds[name]

    return get


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """No test finds a result of an earlier run, or leaves one in its user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STRIPMASK_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
