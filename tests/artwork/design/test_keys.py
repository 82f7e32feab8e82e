"""Every key is described, and `stripmask explain` finds it."""

import json

import pytest

from artwork.design.keys import sections
from tests.support import run


def test_every_key_and_every_kind_has_a_description_that_is_a_sentence():
    texts = {section.paths[0]: section.description for section in sections()}
    texts |= {f"{s.paths[0]}.{key.name}": key.description for s in sections() for key in s.keys}
    assert len(texts) > 400
    assert [key for key, text in texts.items() if not text.endswith(".")] == []


def test_the_schema_has_no_key_that_explain_lacks():
    known, schema = (
        {key.name for s in sections() for key in s.keys},
        json.loads(run("schema").stdout),
    )
    for table in [schema, *schema["definitions"].values()]:
        for option in table.get("anyOf", [table]):
            assert set(option["properties"]) <= known


@pytest.mark.parametrize(
    ("key", "present", "absent"),
    [
        ("panel.street", ['Default: "0.25 mm"', "a length", "kerf"], "margin"),
        ("height", ["substrate", "tolerance", "lettering"], "loss_tangent"),
        ("substrate.height", ["thickness of the substrate"], "tolerance"),
        ("plates.p.chain[2].z0", ["line", "stub", "ohms"], "terminates"),
        ("plates.p.ports[1].z0", ["terminates"], "stub"),
        ("plates.p.spec.load", ["match", "one-port"], "z0"),
        ("stub", ['"open", "short"', "tuning_pads", "z0"], "z_even"),
        ("[housing]", ["connector", "wall"], "z0"),
        ("from", ["joint"], "heading"),
    ],
)
def test_explain_finds_a_key_by_its_name_or_its_place(key, present, absent):
    result = run("explain", key)
    text = " ".join(result.stdout.split())
    assert result.exit_code == 0
    assert [words for words in present if words not in text] == []
    assert absent not in text


def test_explain_suggests_a_key_and_lists_what_there_is():
    result = run("explain", "hieght")
    assert (result.exit_code, 'Did you mean "height"' in result.stderr) == (2, True)
    assert all(name in run("explain").stdout for name in ("substrate", "taper", "wilkinson"))
