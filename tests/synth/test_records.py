import dataclasses
import importlib
from dataclasses import dataclass, field, replace

import numpy as np
import pytest

import artwork
from synth.records import public_record, record


def define(decorator):
    @decorator
    class Strip:
        width: float
        length: float = 1.0
        note: str = field(default="", compare=False, repr=False)

    @decorator
    class Stub(Strip):
        end: str = "open"

    @decorator
    class Rows:
        values: np.ndarray
        first: int = 0
        last: int = -1

    return Strip, Stub, Rows


def behaviour(decorator):
    strip, stub, rows = define(decorator)
    array = np.arange(3)
    values = [strip(1), strip(1, 1, "a"), strip(2), stub(1), replace(stub(1), end="via"), (1, 1.0)]
    equal = [[a == b for a in values] for b in values]
    return equal, list(map(hash, values)), list(map(repr, values)), rows(array) == rows(array)


@pytest.mark.parametrize("decorator", [record, public_record])
def test_a_record_compares_hashes_and_prints_as_a_frozen_dataclass_does(decorator):
    assert behaviour(decorator) == behaviour(dataclass(frozen=True))


@pytest.mark.parametrize("decorator", [record, dataclass(frozen=True)])
def test_a_record_takes_its_arguments_as_a_dataclass_does(decorator):
    rows = define(decorator)[2]
    assert vars(rows("v", last=5)) == {"values": "v", "first": 0, "last": 5}
    for wrong, words in (({}, "missing .* 'values'"), ({"values": 0, "frist": 1}, "'frist'")):
        with pytest.raises(TypeError, match=rf"Rows.__init__\(\) .*{words}"):
            rows(**wrong)


def test_users_cannot_change_a_public_value_and_can_extend_its_class():
    names = (
        "artwork artwork.parts synth synth.amplifier synth.coupled synth.microstrip synth.planar"
    )
    modules = map(importlib.import_module, names.split())
    public = [getattr(module, name) for module in modules for name in module.__all__]
    classes = [each for each in public if dataclasses.is_dataclass(each)]
    classes.remove(artwork.Netlist)  # which is built up part by part
    assert len(classes) > 20
    for each in classes:
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(object.__new__(each), dataclasses.fields(each)[0].name, 0)
        dataclass(frozen=True)(type("Own", (each,), {}))
