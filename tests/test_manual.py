"""The manual's examples run, and its tables hold the presets."""

import os
import re
import shlex
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

import artwork.parts
import synth
from artwork.core.process import Process
from artwork.design.materials import PROCESS_PRESETS, ProcessTable
from artwork.design.templates import templates
from artwork.parts.kinds import part_kinds
from synth.substrate import PRESETS, Substrate
from tests.support import FEED, design, run

ROOT = Path(__file__).parent.parent
PAGES = {
    path.stem: path.read_text("utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}


def examples(language):
    return [
        pytest.param(block, id=f"{page}-{number}")
        for page, text in PAGES.items()
        for number, block in enumerate(re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL))
    ]


@pytest.mark.parametrize("text", examples("toml"))
@pytest.mark.filterwarnings("error::synth.ModelWarning")
def test_design_examples_pass_their_checks(text):
    if text.startswith(("format", "frequency")):
        Path("design.toml").write_text(text, "utf-8")
    else:
        design(FEED, top=text)
    assert artwork.check("design.toml") == ()


@pytest.mark.parametrize("text", [e for e in examples("sh") if "stripmask " in e.values[0]])
def test_command_examples_succeed(text):
    for words in (shlex.split(line, comments=True) for line in text.splitlines()):
        if words[0] == "stripmask":
            assert run(*words[1:]).exit_code == 0


@pytest.mark.parametrize("text", examples("python"))
def test_python_examples_run(text):
    Path("test_example.py").write_text(text, "utf-8")

    def status(*arguments, update=""):
        environment = os.environ | {"STRIPMASK_UPDATE_GOLDEN": update}
        return subprocess.run([sys.executable, *arguments], env=environment).returncode

    if "def test_" in text:
        assert [status("-m", "pytest", "-q", update=update) for update in ("", "1", "")] == [
            1,
            0,
            0,
        ]
    else:
        assert status("test_example.py") == 0


def test_every_preset_part_and_public_name_is_listed():
    for name, preset in PRESETS.items():
        row = re.search(rf"\| `{name}`[^|]*\| (.*?) \| (.*?) \| (.*?) \|", PAGES["design-file"])
        assert tuple(map(float, row.groups())) == (preset.er, preset.height, preset.loss_tangent)
    processes = [ProcessTable(preset=name).resolve(Substrate(height=1)) for name in PROCESS_PRESETS]
    for key in (field.name for field in fields(Process) if field.name != "via_diameter"):
        if len(set(values := [getattr(process, key) for process in processes])) > 1:
            row = re.search(rf"\| `{key}` \| (.*) \|", PAGES["design-file"])[1]
            assert [float(cell.removesuffix(" h")) for cell in row.split(" | ")] == values
    for name in part_kinds():
        assert f"`{name}`" in PAGES["design-file"]
    for name in [
        *artwork.__all__,
        *synth.__all__,
        *synth.amplifier.__all__,
        *artwork.parts.__all__,
    ]:
        assert f"`{name}" in PAGES["python"]


def test_links_lead_somewhere():
    for page, text in PAGES.items():
        folder = ROOT if page == "README" else ROOT / "docs"
        for target, anchor in re.findall(r'(?:\]\(|src=")([^)"#]*)#?([^)"]*)', text):
            assert (folder / target).exists()
            if anchor:
                headings = re.findall(r"^#+ (.*)", PAGES[Path(target).stem or page], re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings]
                assert anchor in anchors, f"{page}: {target}#{anchor}"


def test_the_gallery_has_every_template():
    """`python docs/make_gallery.py NAME` adds one."""
    assert re.findall(r"^## (.*)", PAGES["gallery"], re.MULTILINE) == sorted(templates())
