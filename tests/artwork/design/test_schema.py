"""The JSON Schema, as another program reads it. `make golden` writes the shipped copy."""

import json
import os
import re
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft7Validator

import artwork
from artwork.cli.explain import markdown_table
from artwork.design.keys import sections
from artwork.design.templates import templates
from tests.support import run

SHIPPED = Path(artwork.__file__).with_name("stripmask.schema.json")
PAGE = Path(__file__).parents[3] / "docs" / "keys.md"
DESIGNS = [*templates().values(), *sorted((Path(__file__).parents[2] / "golden").glob("*/*.toml"))]


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(run("schema").stdout)
    Draft7Validator.check_schema(schema)
    return Draft7Validator(schema)


@pytest.mark.parametrize(("path", "command"), [(SHIPPED, "schema"), (PAGE, "explain --markdown")])
def test_the_shipped_schema_and_the_page_of_keys_are_current(path, command):
    text = run(*command.split()).stdout.rstrip("\n") + "\n"
    if os.environ.get("STRIPMASK_UPDATE_GOLDEN"):
        path.write_text(text, "utf-8")
    assert path.read_text("utf-8") == text


def test_the_manuals_tables_of_keys_are_current():
    """A table is written below each `<!-- keys of SECTION: KEY ... -->`."""
    known = {path: {k.name: k for k in each.keys} for each in sections() for path in each.paths}

    def table(match):
        keys = [known[match[2]][name] for name in match[3].split()]
        return f"{match[1]}\n\n{markdown_table(keys)}\n"

    tables = 0
    for path in PAGE.parent.glob("*.md"):
        pattern = r"(<!-- keys of (\S+): (.*) -->)\n(?:\n(?:\|.*\n)+)?"
        text, count = re.subn(pattern, table, path.read_text("utf-8"))
        if os.environ.get("STRIPMASK_UPDATE_GOLDEN") and count:
            path.write_text(text, "utf-8")
        assert path.read_text("utf-8") == text
        tables += count
    assert tables > 8


@pytest.mark.parametrize("path", DESIGNS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_real_designs_are_valid(validator, path):
    validator.validate(tomllib.loads(path.read_text("utf-8")))


@pytest.mark.parametrize(
    "fault",
    [
        {"substrate": {"hieght": "1 mm"}},
        {"plates": {"p": {"chain": [{"part": "stub", "end": "ajar"}]}}},
        {"plates": {"p": {"chain": [{"part": "gap", "z0": 50}]}}},
        {"plates": {"p": {"spec": {"circuit": "coupled-bandpass"}}}},
    ],
)
def test_faults_are_not(validator, fault):
    assert validator.is_valid({"frequency": "1 GHz"})
    assert not validator.is_valid({"frequency": "1 GHz"} | fault)
