"""Circuits put together from typed parts."""

import numpy as np
import pytest
import shapely
import skrf

import artwork
import synth
from artwork.circuits import Match, Wilkinson
from artwork.parts import (
    Angle,
    Bias,
    Capacitor,
    Cell,
    CustomPart,
    Feed,
    Length,
    Line,
    Pin,
    Pose,
    Straight,
    Stub,
    Turn,
)
from artwork.testing import assert_same_geometry
from synth import InputError
from tests.support import shape

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")


def assert_same_build(first, second):
    builds = [artwork.build(each, name, ["gds"]) for each, name in ((first, "a"), (second, "b"))]
    assert_same_geometry(*builds, tolerance=2e-6, update=False)


def test_numbers_give_what_a_file_gives():
    typed = [Feed(), Capacitor(value=47e-12, shape="chip"), Line(z0=70, length=Angle(90))]
    typed += [Stub(width=0.254, length=3), Feed()]
    written = [{"part": "feed"}, {"part": "capacitor", "value": "47 pF", "shape": "chip"}]
    written += [{"part": "line", "z0": 70, "length": "lambda/4"}]
    written += [{"part": "stub", "width": "10 mil", "length": "3 mm"}, {"part": "feed"}]
    content = {"frequency": "2 GHz", "substrate": {"er": 9.4, "height": "0.5 mm"}}
    content["plates"] = {"plate": {"chain": written, "size": ["30 mm", "20 mm"]}}
    slab = synth.Substrate(er=9.4, height=0.5)
    assert_same_build(
        artwork.plate(typed, 2e9, substrate=slab, size=(30, 20)), artwork.load(content)
    )


def nested():
    bend = [Straight(1), Turn(30, radius=2), Turn(-30, radius=2), Straight(1)]
    stage = artwork.Netlist.chain(
        Line(width=0.3, route=bend),
        Bias(capacitor=22e-12, length=4),
        Line(z0=60, length="20 deg"),
        Feed(),
    )
    net = artwork.Netlist()
    divider = net.add(Wilkinson())
    net.port(divider["input"])
    for number, output in enumerate(divider.pins[1:]):
        added = net.add(stage, name=f"stage{number + 1}", mirrored=bool(number))
        net.connect(output, added["port1"])
        net.port(added["port2"])
    return artwork.plate(net, "3 GHz", process={"etch_compensation": 0.01}, bend_radius=0.5)


@pytest.mark.parametrize("make", [nested, lambda: artwork.plate(Match(load=20 - 45j), 2.4e9)])
def test_a_saved_design_builds_the_same(make):
    design = make()
    assert_same_build(design, design.save("saved.toml"))
    assert_same_build(design, artwork.freeze(design))


def test_a_simulation_agrees_with_scikit_rfs_microstrip():
    slab = synth.Substrate(er=9.8, height=0.635, metal_thickness=0, loss_tangent=0)
    design = artwork.plate([Line(width=0.3, length=20)], 3e9, substrate=slab)
    network = design.simulate(np.linspace(1e9, 6e9, 11)).network()
    media = skrf.media.MLine(
        network.frequency,
        z0_port=50,
        w=0.3e-3,
        h=0.635e-3,
        t=None,
        ep_r=9.8,
        rho=0,
        tand=0,
        rough=0,
    )
    np.testing.assert_allclose(network.s, media.line(20, "mm").s, atol=0.01)
    assert "<img" in design._repr_html_()


class Elbow(CustomPart):
    """Its pins are at a right angle, and it is not drawn from the origin."""

    side: Length

    def cell(self, context):
        middle = self.side / 2
        pins = [
            Pin("input", Pose(5 + middle, 0, -90), 0.6),
            Pin("output", Pose(5, middle, 180), 0.6),
        ]
        return Cell.drawn(pins, [shapely.box(5, 0, 5 + self.side, self.side)])

    def nport(self, context, medium):
        return [[0, 0], [0.5, 0]]


del CustomPart.kinds["elbow"]  # other tests list the kinds


def test_a_part_of_ones_own_is_placed_by_its_pins_and_predicted(monkeypatch):
    monkeypatch.setitem(CustomPart.kinds, "elbow", Elbow)
    net = artwork.Netlist()
    first, elbow, last = net.add(Feed()), net.add(Elbow(side=2)), net.add(Feed(), heading="up")
    net.connect(first["output"], elbow["input"])
    net.connect(elbow["output"], last["input"])
    net.port(first["input"], last["output"])
    design = artwork.plate(net, 1e9)
    ports = design.build("out", ["gds"]).summary["plates"]["plate"]["ports"]
    assert [port["facing"] for port in ports] == ["-x", "+y"]
    corner = shapely.Point(ports[1]["at_mm"][0], ports[0]["at_mm"][1]).buffer(
        0.999, cap_style="square"
    )
    assert shape("out/plate.gds", "FINISHED").contains(corner)
    assert np.abs(design.simulate([1e9]).s[0]) == pytest.approx(
        np.array([[0, 0], [0.5, 0]]), abs=0.01
    )
    assert_same_build(design, design.save("elbow.toml"))


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda: Line(z0=50, lenght=3), 'Line: unknown key "lenght". Did you mean "length"'),
        (lambda: Line(z0=50, length=-3), "Line: length: .* out of range"),
        (lambda: Line(z0=50, length=float("nan")), "out of range"),
        (lambda: artwork.plate([Feed()], 2.4), "frequency: .* 1 MHz to 300 GHz"),
        (lambda: artwork.plate(Feed(), 1e9), "a list of parts"),
        (lambda: artwork.Netlist().add(Feed())["in"], "Use one of: input, output"),
        (lambda: artwork.Netlist().port(artwork.Netlist().add(Feed())["input"]), "no pin of this"),
        (lambda: artwork.plate([Feed()], 1e9).simulate([1, 2]), "in hertz"),
        (lambda: artwork.load("wefax-as-published").simulate(), "input, output"),
    ],
)
def test_slips_are_explained(slip, words):
    with pytest.raises(InputError, match=words):
        slip()
