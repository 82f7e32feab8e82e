import subprocess
import sys
from itertools import takewhile
from pathlib import Path

import pytest

from tests.support import FEED, design, part, run, shape


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
def test_a_save_rebuilds_and_a_mistake_is_waited_out():
    def save(width):
        design(FEED, part("line", width=width, length="4 mm"), FEED, top='include = "lab.toml"')

    def until_watching():
        return "".join(takewhile(lambda line: not line.startswith("Watching"), child.stderr))

    def widest(layer):
        _, bottom, _, top = shape("out/p.gds", layer).bounds
        return top - bottom

    Path("lab.toml").write_text("")
    save("1 mm")
    command = ["build", "design.toml", "--watch", "--only=gds", "-o", "out"]
    child = subprocess.Popen(
        [sys.executable, "-m", "artwork", *command], stderr=subprocess.PIPE, text=True
    )
    try:
        until_watching()
        save("2")
        assert "has no unit" in until_watching()
        assert widest("FINISHED") == pytest.approx(1)
        save("1.5 mm")
        until_watching()
        Path("lab.toml").write_text('[process]\netch_compensation = "0.1 mm"')
        until_watching()
        assert widest("MASK") == pytest.approx(1.6)
        child.terminate()
        assert child.wait(30) == 130
    finally:
        child.kill()
        child.stderr.close()


def test_a_template_cannot_be_watched():
    result = run("build", "wefax", "--watch")
    assert (result.exit_code, "stripmask new" in result.stderr) == (2, True)
