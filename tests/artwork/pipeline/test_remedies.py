"""Each message is provoked, its remedy is read from its own words and applied, and it is gone."""

import copy
import json
import re

import pytest

import artwork
from artwork.pipeline.make import make
from synth.errors import StripmaskError

FEED = {"part": "feed"}
THIN = {"substrate": {"height": "0.254 mm"}}
TIGHT = {"circuit": "coupler", "coupling": "6 dB"}
WEFAX = artwork.load("wefax").document
VALUE = r'"[^"]*"|\[[^\]]*\]|[\d.]*\d'


def plate(gigahertz=3, top=(), **keys):
    return {"frequency": f"{gigahertz} GHz", **dict(top), "plates": {"p": keys}}


def chain(*parts, **keys):
    return plate(chain=[FEED, *parts, FEED], **keys)


def circuit(*parts, **keys):
    return plate(circuit=[FEED | {"from": "port1"}, *parts, FEED | {"to": "port2"}], **keys)


def line(**keys):
    return {"part": "line", "length": "5 mm", **keys}


def radial(**keys):
    return {"part": "bias", "end": "radial", "z0": 90, **keys}


def four_port(part, **top):
    parts = [part | {"from": "port1", "to": ["port2", "port3", "port4"]}]
    return plate(4, THIN | top, circuit=parts)


def amplifier(side=(), **keys):
    table = WEFAX["amplifier"] | keys | {"input": WEFAX["amplifier"]["input"] | dict(side)}
    return WEFAX | {"amplifier": table, "housing": {"style": "none"}}


COUPLED = {"part": "coupled", "coupling": "10 dB", "ends": "diagonal"}
CHIP = {"part": "capacitor", "shape": "chip", "value": "10 pF"}
CASES = [
    # A chain or a circuit: the user wrote the part.
    ("Ω line is", chain(line(z0=140))),
    ("Ω line is", circuit(line(z0=140))),
    ("heights wide", chain(line(z0=12))),
    ("heights wide", circuit(line(width="4 mm"))),
    ("it is too short", chain(COUPLED | {"length": "0.1 mm"})),
    ("a gap is", chain(CHIP, top={"process": {"min_gap": "0.45 mm"}})),
    ("around a via", chain({"part": "bias"}, top={"process": {"via_ring": "0.01 mm"}})),
    ("does not fit", chain(line(z0=50, length="40 mm"), size=["6 mm", "4 mm"])),
    ("first higher mode", chain(line(z0=20), sweep={"start": "1 GHz", "stop": "60 GHz"})),
    (
        "first higher mode",
        chain(sweep={"start": "1 GHz", "stop": "200 GHz"}, top={"substrate": {"er": 2.2}}),
    ),
    ("first higher mode", chain(sweep={"start": "1 GHz", "stop": "200 GHz"})),
    ("radius is too small", chain(radial(radius="0.1 mm"))),
    ("too small for its neck", chain(radial(z0=20), gigahertz=6)),
    ("frequency takes it to 6 GHz", chain(radial(radius="6 mm"), gigahertz=6)),
    ("sweep takes it to 6 GHz", chain(radial(), sweep={"start": "2 GHz", "stop": "6 GHz"})),
    ("hold_at takes it to 6 GHz", circuit(radial(), hold_at=["6 GHz"])),
    # A spec, as a plate, as a part and as a block.
    ("need a gap", plate(4, THIN, spec=TIGHT)),
    ("need a gap", four_port({"part": "coupler", "coupling": "6 dB"})),
    ("need a gap", four_port({"part": "block", "use": "b"}, blocks={"b": {"spec": TIGHT}})),
    ("Ω line is", plate(4, spec={"circuit": "branch-line", "coupling": "10 dB"})),
    ("Ω line is", chain({"part": "stepped-lowpass", "order": 3, "z_high": 140})),
    ("misses", plate(10, THIN, spec={"circuit": "wilkinson", "resistor": "chip"})),
    ("cannot absorb", plate(4, spec={"circuit": "wilkinson", "resistor": "chip"})),
    ("fitted up to", plate(14, spec={"circuit": "branch-line"})),
    # An amplifier.
    ("no stub-transformer", amplifier({"pad_z0": 160})),
    ("does not fit", amplifier({"size": ["8 mm", "8 mm"]})),
    ("joins lettering", amplifier({"lettering": [{"text": "AB", "at": ["5 mm", "12 mm"]}]})),
]


def messages(document, overrides=None):
    try:
        product = make(artwork.load(document, overrides))
    except StripmaskError as error:
        return [str(error).removeprefix("design: ")], False
    return [*map(str, product.failed), *product.warnings], not product.failed


def remedy_in(message):
    """The overrides that a reader of the message would try."""
    where = re.match(r"[^:]+", message)[0]
    if pairs := re.findall(rf"([\w.\[\]]+) = ({VALUE})", message):
        return {key if "." in key else f"{where}.{key}": json.loads(x) for key, x in pairs}
    if found := re.search(r"Use at most (\d+) Ω", message):
        return {f"{where}.z0": int(found[1])}
    if found := re.search(r'Leave out "(\w+)"', message):
        return {f"{where}.{found[1]}": None}
    if found := re.search(r"minimum of ([\d.]+ mm).*Raise (process\.\w+)", message, re.S):
        return {found[2]: found[1]}
    if 'larger "package"' in message:
        return {f"{where}.package": "0603"}
    low, high, key = re.search(r"range is (.*) to (.*), but.*Keep (\S+) in", message).groups()
    return {key: {"start": low, "stop": high} if key.endswith("sweep") else [low, high]}


@pytest.mark.parametrize(("words", "document"), CASES, ids=[words for words, _ in CASES])
def test_following_a_remedy_ends_its_message(words, document):
    [message, *_] = [text for text in messages(document)[0] if words in text]
    document, overrides = copy.deepcopy(document), remedy_in(message)
    for key in [key for key, value in overrides.items() if value is None]:
        del overrides[key], document["plates"]["p"]["chain"][1][key.rpartition(".")[2]]
    left, made = messages(document, overrides)
    assert made, (message, left)
    assert not [text for text in left if words.partition(" to ")[0] in text], message


def test_a_radial_stub_at_its_own_frequency_does_not_warn():
    blocked = chain(CHIP, line(z0=50), radial(), line(z0=50), CHIP, hold_at=["2 GHz", "4 GHz"])
    assert not [text for text in messages(blocked)[0] if "radial" in text]
