from pathlib import Path

import pytest

from artwork.testing import assert_same_geometry
from tests.support import FEED, INCH_PLATE, build, part


def stub(length, **options):
    return build(FEED, part("stub", z0=50, length=length), FEED, plate=INCH_PLATE, **options)


def test_a_missing_golden_file_fails_and_is_not_made():
    with pytest.raises(AssertionError, match="is missing"):
        assert_same_geometry(stub("3 mm").folder / "p.gds", "golden/p.gds")
    assert not Path("golden").exists()


def test_golden_files_are_updated_only_on_purpose(monkeypatch):
    assert_same_geometry(stub("3 mm"), "golden", update=True)
    assert_same_geometry(stub("3 mm"), "golden")
    with pytest.raises(AssertionError, match=r"2\.0 µm thick at \(12\.700, 15\.701\)"):
        assert_same_geometry(stub("3.002 mm"), "golden")
    assert_same_geometry("out", "golden", tolerance=0.005)
    monkeypatch.setenv("STRIPMASK_UPDATE_GOLDEN", "1")
    assert_same_geometry("out", "golden")
    assert Path("golden/p.gds").read_bytes() == Path("out/p.gds").read_bytes()


def test_a_golden_folder_notices_new_and_lost_plates_but_not_new_formats():
    assert_same_geometry(stub("3 mm", only=["gds", "dxf", "shop"]), "golden", update=True)
    assert [path.name for path in Path("golden").iterdir()] == ["p.gds"]
    assert_same_geometry("out", "golden")
    Path("out/p.gds").rename("out/q.gds")
    with pytest.raises(AssertionError, match=r"(?s)p\.gds was not built.*q\.gds is missing"):
        assert_same_geometry("out", "golden")


@pytest.mark.parametrize("layers", ["VIA", ["via", 20], 3])
def test_layers_limit_the_comparison_even_to_one_that_is_empty(layers):
    assert_same_geometry(stub("3 mm", output="a"), stub("4 mm", output="b"), layers=layers)
    with pytest.raises(AssertionError, match="MASK"):
        assert_same_geometry("a", "b", layers="MASK")
