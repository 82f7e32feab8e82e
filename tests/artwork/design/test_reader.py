from pathlib import Path

import pytest

import artwork
from synth import Substrate
from tests.support import FEED, design, part, run

GOOD = 'frequency = "2 GHz"\n# 5 µm, 45°\n[plates.p]\nchain = [{ part = "feed" }]\n'


def chain(entry):
    return f'frequency = "2 GHz"\n[plates.p]\nchain = [{FEED}, {entry}, {FEED}]\n'


BAD = [
    ("", "frequency: is missing"),
    ("frequency = 2 GHz", "line 1, column 15). Put text, or a value with a unit, in quotes"),
    (f"```toml\n{GOOD}```", "Remove the ``` lines"),
    ("frequency = “2 GHz”", "straight quotes"),
    ('frequency = "2 GHz\n', "Close the quotes"),
    ('frequency = "1 GHz"\n' + GOOD, "given twice"),
    ('revision = "A\\B"\n' + GOOD, "backslash twice"),
    (GOOD + "[substrate]\ner = 9,8", "with a point"),
    (GOOD + "[mask]\nmirror = True", "lower case"),
    (GOOD.replace("plates.p", "plates.entrée"), "other letters in quotes"),
    (chain(f"{FEED} {FEED}"), "missing comma"),
    ('frequency = "2 GHz"\n[amplifier]\ntouchstone = "C:\\Users\\fet.s2p"', "fet.s2p: cannot be"),
    (GOOD.replace('"2 GHz"', "2"), 'frequency: "2" has no unit'),
    (GOOD.replace("frequency", "frequncy"), 'Did you mean "frequency"?'),
    ("format = 2\n" + GOOD, "Upgrade stripmask"),
    ('name = "../up"\n' + GOOD, "name: '../up' is not a plain file name"),
    (GOOD.replace("plates.p", 'plates."a/b"'), "not a plain file name"),
    (GOOD.replace("plates.p", "plates.aux"), "not a plain file name"),
    (GOOD + '[plates.P]\nchain = [{ part = "feed" }]', "differ only in case"),
    (GOOD + "[substrate]\nheight = 0.153", 'substrate.height: "0.153" has no unit'),
    (GOOD + '[substrate]\nheight = "-1 mm"', "substrate.height"),
    (GOOD + "[substrate]\ner = nan", "substrate.er"),
    (GOOD + "[substrate]\ner = 0.5", "substrate: er is 0.5"),
    (GOOD + '[substrate]\npreset = "alumina"', 'Did you mean "alumina-96"?'),
    (GOOD + '[process]\npreset = "fondry"', 'Did you mean "foundry"?'),
    (GOOD + '[mask]\ntone = "positive"', "'dark' or 'clear'"),
    (GOOD + "[mask]\nscales = 10", "mask.scales: should be a list"),
    (GOOD + '[mask]\nmirror = "yes"', "true or false"),
    (GOOD + '[mask]\nresist = "negative"', '"resist" needs "reversals"'),
    (GOOD + '[mask]\nresist = "negative"\nreversals = 0\ntone = "dark"', 'need tone = "clear"'),
    (GOOD + '[mask]\ncalibration = { x = "200 mm", y = "150 mm" }', "which line is which"),
    (GOOD + '[export]\nalso = ["oasis"]', 'export.also: unknown format "oasis"'),
    (GOOD + 'size = ["25 mm"]', "plates.p.size[1]: is missing"),
    (GOOD + 'ports = [{ y = "3 mm" }, "device"]', "plate of known size"),
    ('include = "nowhere.toml"\n' + GOOD, "include: nowhere.toml: cannot be read"),
    ("a = " + "[" * 5000, "design.toml"),
    (chain('"line"'), 'chain[1]: each entry needs a "part"'),
    (chain(part("stab")), 'chain[1]: unknown part "stab". Did you mean "stub"?'),
    (chain(part("line", z0=50, lenght="1 mm")), 'Did you mean "length"?'),
    (chain(part("line", z0=50)), 'chain[1]: a line needs "length"'),
    (chain(part("line", length="1 mm")), 'needs "z0" or "width"'),
    (chain(part("line", z0=50, width="1 mm", length="1 mm")), "Give only one"),
    (chain(part("line", z0=50, length=90)), 'chain[1].length: "90" has no unit'),
    (chain(part("line", z0=-50, length="1 mm")), "chain[1].z0"),
    (chain(part("line", z0=50, length="lambda/0")), "divides by zero"),
    (chain(part("line", z0=50, route=["up 1 mm"])), 'with "right"'),
    (chain(part("line", z0=50, length="9 mm", route=["right", "up", "right"])), "as many"),
    (chain(part("stub", z0=50, length="9 mm", route=["up 2 mm", "down"])), "at most 150°"),
    (chain(part("stub", z0=50, length="45 deg", route=["up 2 mm"])), "whatever"),
    (chain(part("stub", z0=50, length="1 mm", end="shorted")), "chain[1].end"),
    (chain(part("stub", z0=50, length="2 mm", capacitor="1 pF")), 'belongs to end = "bypass"'),
    (chain(part("capacitor", shape="chip", value=22)), '"22" has no unit'),
    (chain(part("capacitor", value="1 pF", shape="chip", bus="1 mm")), 'a chip has no "bus"'),
    ('frequency = "2 GHz"', "there is no circuit"),
    (chain(part("feed", z0=75)), "a feed is 50 Ω"),
]


@pytest.mark.parametrize(("text", "message"), BAD, ids=range(len(BAD)))
def test_bad_input_exits_2_and_names_the_file_the_key_and_a_remedy(text, message):
    Path("design.toml").write_text(text, encoding="utf-8")
    result = run("build", "design.toml")
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith("design.toml: ")
    assert message in result.stderr
    assert not Path("output").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_as_editors_save_them(encoding, newline):
    text = GOOD + '[substrate]\nmetal_thickness =\u00a0"7 µm"\n'
    Path("saved.toml").write_bytes(text.replace("\n", newline).encode(encoding))
    assert artwork.load("saved.toml").substrate.metal_thickness == 0.007


def test_defaults():
    loaded = artwork.load(design(FEED, name="my amp (2)"))
    assert loaded.name == "my amp _2_"
    assert loaded.substrate == Substrate(9.8, 0.635, 0.005, 0.0002)
    process = loaded.process
    assert (process.min_width, process.min_gap, process.min_mask_gap) == (0.025, 0.025, 0.02)
    assert process.etch_compensation == 0


def test_a_shared_file_gives_the_process_and_the_design_overrides_it():
    Path("lab").mkdir()
    shared = '[substrate]\ner = 10\nheight = "0.5 mm"\n[process]\npreset = "lab-wet-etch"'
    Path("lab/ours.toml").write_text(shared)
    path = design(FEED, top='include = "ours.toml"\n[substrate]\ner = 9.6', name="lab/amp")
    loaded = artwork.load(path)
    assert (loaded.substrate.er, loaded.substrate.height) == (9.6, 0.5)
    assert loaded.process.etch_compensation == 0.05


def test_overrides_reach_tables_and_parts():
    changes = {
        "substrate.er": 9.8,
        "plates.input.chain.transformer.z0": 60,
        "plates.input.chain[4].z0": 35,
    }
    loaded = artwork.load("wefax-as-published", changes)
    assert loaded.substrate.er == 9.8
    assert [loaded.plates["input"].chain[n].z0 for n in (2, 4)] == [60, 35]


def test_a_table_in_braces_may_run_over_several_lines():
    path = design('{ part = "line",  # the transformer\n  z0 = 35, length = "10 mm",\n}')
    assert artwork.load(path).plates["p"].chain[0].z0 == 35


@pytest.mark.parametrize("written", [r'"lab\new\fr4.toml"', r'".\lab\new\fr4.toml"'])
def test_a_path_may_have_single_backslashes(written):
    Path("lab/new").mkdir(parents=True)
    Path("lab/new/fr4.toml").write_text("[substrate]\ner = 4.4")
    assert artwork.load(design(FEED, top=f"include = {written}")).substrate.er == 4.4
