"""What the report holds, read without a browser."""

import html
import importlib
import re
from pathlib import Path

import pytest

from artwork.export import format_names
from artwork.report.deliveries import RECIPIENTS
from tests.support import FEED, build, design, part, run

STUB = part("stub", z0=50, length="40 deg")


def page_of(built):
    return html.unescape((built.folder / "report.html").read_text("utf-8"))


@pytest.mark.parametrize("template", ["coupled-bandpass", "wilkinson", "wideband-match"])
def test_each_goal_is_plotted_with_its_limit_over_its_band(built, template):
    marks = re.findall(r'data-band="(\S+) (\S+)" data-words="([^"]*)"', page_of(built(template)))
    goals = built(template).summary["goals"]
    assert goals
    for goal in goals:
        limit = next(value for key, value in goal.items() if key[:3] in ("min", "max"))
        assert any(
            [float(low) * 1e9, float(high) * 1e9] == pytest.approx(goal["band_hz"])
            and abs(float(re.search(r"-?[\d.]+", words)[0]) - limit) < 0.051
            for low, high, words in marks
        )


def test_it_names_the_solver_and_shows_a_solved_plates_current():
    fast = page_of(build(FEED, STUB, FEED, only=["html"]))
    assert "From the fast models." in fast
    assert "Surface current" not in fast
    solved = build(FEED, STUB, FEED, frequency="6 GHz", top='solver = "field"', only=["html"])
    assert "From the field solver" in (page := page_of(solved))
    assert f"{solved.summary['plates']['p']['radiated_share']:.1%} of a port's power" in page
    assert re.search(r'<img src="data:image/png[^"]{9999,}" alt="The surface current on p"', page)


def test_every_format_says_whom_it_goes_to():
    for name in set(format_names()) - {"html"}:
        module = importlib.import_module(f"artwork.export.formats.{name}")
        assert module.GOES_TO[0] in RECIPIENTS


@pytest.mark.parametrize(("only", "file"), [("html,gds", "report.html"), ("gds", "p.gds")])
def test_the_console_ends_with_the_verdict_and_the_file_to_open(only, file):
    lines = run("build", design(FEED), "-o", "out", "--only", only).stdout.splitlines()
    assert (lines[-3], lines[-1]) == ("Ready to etch.", f"Open {Path('out', file)}")


def test_no_curve_is_drawn_between_the_sweep_and_a_band_beyond_it():
    goal = '[goals]\nS21 = { min = "-9 dB", band = ["9 GHz", "10 GHz"] }'
    page = page_of(build(FEED, top=goal, only=["html"]))
    for path in re.findall(r'data-label="S21"[^>]* d="([^"]*)"', page) or [""]:
        pieces = [[float(x) for x in re.findall(r"([\d.]+),", each)] for each in path.split("M")]
        assert any(9 in piece for piece in pieces)
        assert not any(piece[0] <= 6 < piece[-1] for piece in pieces if piece)
