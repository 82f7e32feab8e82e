import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import run

PUBLISHED = [
    "--er",
    "10",
    "--height",
    "0.64 mm",
    "--metal-thickness",
    "0 um",
    "--frequency",
    "1 GHz",
]


def test_line_finds_a_width_and_a_length():
    answer = json.loads(
        run("line", "--z0", "85", "--length", "90 deg", *PUBLISHED, "--json").stdout
    )
    assert (answer["width_mm"], answer["length_mm"]) == pytest.approx((0.151, 30.13), rel=0.004)


def test_line_analyses_a_width():
    answer = json.loads(run("line", "--width", "0.58mm", *PUBLISHED, "--json").stdout)
    assert (answer["z0_ohm"], answer["eps_eff"]) == pytest.approx((51.207, 6.648), rel=0.005)
    assert "51.1" in run("line", "--width", "0.58mm", *PUBLISHED).stdout


def test_line_warns_on_standard_error():
    result = run("line", "--z0", "20", "--frequency", "45 GHz", "--json")
    assert json.loads(result.stdout)["z0_ohm"] == pytest.approx(20, rel=1e-5)
    assert "warning: a surface wave" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["line", "--z0", "300", "--frequency", "1 GHz"], 1, "Use 2."),
        (["line", "--frequency", "1 GHz"], 2, "either --z0 or --width"),
        (["line", "--z0", "50", "--frequency", "1"], 2, "frequency"),
        (["line", "--z0", "50", "--frequency", "1 GHz", "--substrate", "fr5"], 2, '"fr4"'),
        (["build", "wefax-as-publishd"], 2, '"wefax-as-published"'),
        (["build", "missing.toml"], 2, "no such file"),
        (["build", "etch-coupon", "--only", "gdss"], 2, '"gds"'),
        (["build", "etch-coupon", "--set", "er"], 2, "KEY=VALUE"),
        (["build", "etch-coupon", "--set", "frequency.x=1"], 2, "cannot set"),
        (["new", "nothing"], 2, "etch-coupon"),
        (["diff", "a.gds", "b.gds"], 2, "no such file"),
    ],
)
def test_mistakes_get_a_message_and_a_status(arguments, status, message):
    result = run(*arguments)
    assert result.exit_code == status
    assert message in result.stderr


def test_a_template_is_listed_copied_and_built():
    assert "wefax-as-published" in run("templates").stdout
    assert run("new", "wefax-as-published", "mine.toml").exit_code == 0
    assert run("new", "etch-coupon", "mine.toml").exit_code == 2
    result = run("build", "mine.toml", "--only", "gds,json", "--set", "frequency=2GHz")
    data = json.loads(Path("output/mine/design.json").read_text())
    assert data["frequency_hz"] == 2e9
    line = data["plates"]["input"]["parts"][2]
    figures = [f"{line[key]:.3f}" for key in ("width_mm", "mask_width_mm", "length_mm")]
    row = next(row for row in result.stdout.splitlines() if "transformer" in row)
    assert row.split()[3:6] == figures
    assert "input.gds" in result.stdout


def test_a_console_that_lacks_greek_letters_is_no_obstacle():
    command = [sys.executable, "-m", "artwork", "build", "wefax-as-published", "--only", "gds"]
    done = subprocess.run(
        command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")


def test_the_shortcuts_of_a_commands_process_change_no_behaviour():
    script = """
import atexit, sys
from artwork.cli import speed
speed.start_quickly()
with speed.ending_quickly():
    atexit.register(print, "handled", end="")
    print("written")
    sys.exit(2)
"""
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, env=buffered)
    assert (ended.returncode, ended.stdout.split()) == (2, [b"written", b"handled"])
