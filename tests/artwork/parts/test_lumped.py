"""Built parts, read back from GDSII and solved again by plain methods of their own."""

import json
import random
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import shapely
from scipy import sparse
from scipy.sparse.linalg import spsolve

import artwork
from synth import InputError, UnmakeableError
from tests.support import (
    BLOCK,
    FEED,
    IDEAL_ALUMINA,
    Sheet,
    build,
    design,
    part,
    parts_of,
    polar,
    run,
    s_at,
    shape,
)

LAB = '[process]\npreset = "lab-wet-etch"'
THIN = '[substrate]\nmetal_thickness = "1 um"'
HEIGHT, ER, EPSILON_0 = 0.635, 9.8, 8.854e-15


def alone(kind, top="", frequency="0.2 GHz", **keys):
    """The part's entry, its file, and the window that it spans."""
    built = build(FEED, part(kind, name="x", **keys), FEED, top=top, frequency=frequency)
    entry = parts_of(built)["x"]
    (left, y), (right, _) = entry["centre_line_mm"][0], entry["centre_line_mm"][-1]
    return entry, built.folder / "p.gds", shapely.box(left, y - 1.9, right, y + 1.9)


def neumann(points, radius):
    """Of a round wire over the ground plane, as a sum over short pieces."""
    line = shapely.LineString(points)
    p = shapely.get_coordinates(line.interpolate(np.linspace(0, line.length, 1500)))
    p = p @ (1, 1j)
    run_, apart = np.diff(p), np.abs(np.subtract.outer(*[(p[1:] + p[:-1]) / 2] * 2))
    kernel = 1 / np.hypot(apart, radius) - 1 / np.hypot(apart, 2 * HEIGHT)
    return 1e-10 * (run_ @ kernel @ run_.conj()).real


def moments(combs, cell):
    """Even charge on rectangles between the outlines' own edges, finer towards each."""
    corners = shapely.get_coordinates(combs)

    def lines(edges):
        edges = np.unique(edges.round(6))
        pieces = [
            a + (b - a) * np.sin(np.linspace(0, np.pi / 2, 5 + int((b - a) / cell))) ** 2
            for a, b in pairwise(edges)
        ]
        return np.unique(np.concatenate(pieces).round(9))

    xs, ys = lines(corners[:, 0]), lines(corners[:, 1])
    x, y = (m.ravel() for m in np.meshgrid((xs[1:] + xs[:-1]) / 2, (ys[1:] + ys[:-1]) / 2))
    a, b = (m.ravel() / 2 for m in np.meshgrid(np.diff(xs), np.diff(ys)))
    on = np.array([shapely.contains_xy(comb, x, y) for comb in combs])
    x, y, a, b, on = (v[..., on.any(axis=0)] for v in (x, y, a, b, on))
    dx, dy = x[:, None] - x, y[:, None] - y

    def corner(u, v):
        return u * np.arcsinh(v / np.abs(u)) + v * np.arcsinh(u / np.abs(v))

    direct = sum(i * j * corner(dx + i * a, dy + j * b) for i in (1, -1) for j in (1, -1))
    k, table = (1 - ER) / (1 + ER), np.linspace(0, 10, 500)
    images = sum(k**n / np.hypot(table, 2 * (n + 1) * HEIGHT) for n in range(80))
    green = direct / (4 * a * b) - (1 - k) * np.interp(np.hypot(dx, dy), table, images)
    return -1 * on[1] @ np.linalg.solve(green, on[0] * 2 * np.pi * EPSILON_0 * (1 + ER))


def squares(film, left, right, cell):
    """Laplace's equation on a grid of unit conductances."""
    _, bottom, _, top = film.bounds
    x, y = np.meshgrid(
        np.arange(left + cell / 2, right, cell), np.arange(bottom + cell / 2, top, cell)
    )
    inside = shapely.contains_xy(film, x, y)
    number = np.cumsum(inside).reshape(inside.shape) - 1
    pairs = np.concatenate(
        [
            np.c_[n[1:][m[1:] & m[:-1]], n[:-1][m[1:] & m[:-1]]]
            for n, m in ((number, inside), (number.T, inside.T))
        ]
    )
    rows = np.repeat(np.arange(len(pairs)), 2)
    links = sparse.csr_array((np.tile([1.0, -1], len(pairs)), (rows, pairs.ravel())))
    first, last = ((x[inside] == x[0, end]) * 2.0 for end in (0, -1))
    volts = spsolve((links.T @ links + sparse.diags_array(first + last)).tocsc(), first)
    return 1 / (last @ volts)


@pytest.mark.parametrize("form", ["loop", "round", "square"])
def test_a_drawn_inductor_has_its_value(form):
    entry, gds, _ = alone("inductor", LAB, "1 GHz", value="4 nH", shape=form)
    path, metal = shapely.LineString(entry["centre_line_mm"]), shape(gds, "FINISHED")
    assert (metal | shape(gds, "BRIDGE")).buffer(1e-5).covers(path)
    width = (metal & shapely.LineString([(path.coords[0][0] + 0.05, y) for y in (0, 99)])).length
    # Between the radii of an even current and of one in the skin alone.
    assert neumann(path.coords, 0.25 * (width + 0.005)) == pytest.approx(4e-9, rel=0.03)


def test_a_drawn_interdigital_capacitor_has_its_value():
    _, gds, window = alone("capacitor", f"{THIN}\n{LAB}", value="0.25 pF")
    combs = sorted(shapely.get_parts(shape(gds, "FINISHED") & window), key=lambda c: c.bounds)
    assert moments(combs, 0.1) == pytest.approx(0.25e-12, rel=0.03)


def test_a_drawn_overlay_capacitor_has_its_value():
    top = '[process]\ndielectric_er = 7\ndielectric_thickness = "0.5 um"'
    _, gds, _ = alone("capacitor", top, value="10 pF", shape="overlay")
    plates = shape(gds, "FINISHED") & shape(gds, "DIELECTRIC") & shape(gds, "BRIDGE")
    assert EPSILON_0 * 7 * plates.area / 0.0005 == pytest.approx(10e-12, rel=0.01)


@pytest.mark.parametrize(("ohms", "folds"), [(100, 0), (3000, 1)])
def test_a_drawn_resistor_has_its_value(ohms, folds):
    entry, gds, window = alone("resistor", "[process]\nsheet_resistance = 100", value=ohms)
    film = (shape(gds, "RESISTOR") & window) - shape(gds, "FINISHED")
    assert (entry["dimensions"]["folds"] > 0) == folds
    cell = entry["dimensions"]["width_mm"] / 20
    assert 100 * squares(film, *film.bounds[::2], cell) == pytest.approx(ohms, rel=0.02)


@pytest.mark.parametrize(
    ("kind", "value", "susceptance"),
    [("capacitor", "1 pF", 2e-3 * 2 * np.pi), ("inductor", "5 nH", -1 / (10 * 2 * np.pi))],
)
def test_the_line_sees_a_shunt_part_as_its_value(kind, value, susceptance):
    built = build(
        FEED, part(kind, value=value, connection="shunt"), FEED, top=IDEAL_ALUMINA, only=["s2p"]
    )
    s21 = abs(s_at(built.folder / "p.s2p", 2e9)[1, 0])
    assert np.sqrt(1 / s21**2 - 1) / 25 == pytest.approx(abs(susceptance), rel=0.02)


def test_fixed_dimensions_are_drawn_as_given_and_the_rest_is_chosen():
    entry, *_ = alone("inductor", value="6 nH", shape="square", radius="0.5 mm", width="40 um")
    sizes = entry["dimensions"]
    assert (sizes["radius_mm"], sizes["width_mm"]) == (0.5, 0.04)
    assert entry["solved_h"] == pytest.approx(6e-9, rel=0.005)


def test_the_solved_value_follows_the_geometry():
    def solved(*options):
        common = ["--shape=round", "--radius=0.7mm", "--gap=50um", "--frequency=1GHz", "--json"]
        return json.loads(run("inductor", *common, *options).stdout)["solved_h"]

    assert solved("--turns=2", "--width=90um") < solved("--turns=2", "--width=50um")
    assert solved("--turns=2", "--width=50um") < solved("--turns=3", "--width=50um")


def test_the_calculator_shows_the_closed_form_and_draws_the_part():
    options = ["--fingers=13", "--length=3.46mm", "--width=62.5um", "--gap=62.5um", "--bus=0.2mm"]
    slab = ["--er=10", "--height=0.64mm", "--metal-thickness=0um", "--frequency=10MHz"]
    said = run("capacitor", *options, *slab, "--draw=c.gds").stdout
    assert "solved value          1.92" in said
    assert "closed form (Alley)   2.056 pF" in said
    assert len(shape("c.gds", "FINISHED").geoms) == 2


@pytest.mark.parametrize(
    ("entry", "error", "words"),
    [
        (part("inductor", value="40 nH", shape="loop"), UnmakeableError, "range is about 3"),
        (part("inductor", radius="900 mm", width="1 mm", turns=0.75), UnmakeableError, "too large"),
        (
            part("inductor", shape="round", radius="0.1 mm", width="1 mm", gap="1 mm", turns=3),
            UnmakeableError,
            "do not fit",
        ),
        (
            part("inductor", shape="loop", value="2 nH", crossing="wire"),
            InputError,
            'no "crossing"',
        ),
        (part("capacitor", fingers=9), InputError, 'needs "value"'),
        (part("capacitor", value="1 pF", fingers=500), InputError, "less than or equal to 40"),
        (part("inductor", value="2 nH", end="bypass"), InputError, "in shunt"),
    ],
)
def test_refusals_name_a_cause_and_a_remedy(entry, error, words):
    with pytest.raises(error, match=words):
        build(FEED, entry, FEED)


def test_a_part_near_its_resonance_is_warned_of():
    built = build(FEED, part("inductor", value="15 nH", shape="round"), FEED, frequency="2.4 GHz")
    assert 2.4e9 < parts_of(built)["L1"]["self_resonance_hz"] < 3.6e9
    assert "it resonates at" in built.summary["warnings"][0]


def test_a_chip_has_the_q_and_the_resonance_that_it_is_given():
    chip = part("inductor", shape="chip", value="10 nH", q=20, self_resonance="4 GHz")
    path = build(FEED, chip, FEED, only=["s2p"]).folder / "p.s2p"
    assert abs(s_at(path, 4e9)[1, 0]) < 0.02
    assert 0.04 < 1 - np.sum(abs(s_at(path, 2e9)[0]) ** 2) < 0.1


def test_each_level_has_masks_with_marks_that_fit_the_conductors():
    coil = part("inductor", value="5 nH", shape="round")
    folder = build(
        FEED, coil, part("resistor", value=50), FEED, top=LAB, only=["gds", "pdf"]
    ).folder
    for level in ("RESISTOR", "DIELECTRIC", "BRIDGE"):
        [sheet] = Sheet.all(folder / f"p-{level.lower()}-10x.pdf")
        drawn = shape(folder / "p.gds", level)
        assert (sheet.on_plate(10) ^ drawn).area < 1e-3 * drawn.area
        assert f"{level.capitalize()} is dark" in sheet.text
        marks = [m for m in drawn.geoms if not m.intersects(shape(folder / "p.gds", "FINISHED"))]
        assert len(marks) == 8
        for mark in marks:
            assert mark.distance(shape(folder / "p.gds", "FINISHED")) == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("form", "end", "rules"), [("round", "short", ["dc-ground"]), ("round", "bypass", [])]
)
def test_dc_flows_through_a_bridge(form, end, rules):
    coil = part("inductor", value="5 nH", shape=form, connection="shunt", end=end)
    chain = (FEED, coil, part("line", z0=50, length="3 mm"), part("bias"), FEED)
    with pytest.warns(UserWarning, match="connector"):
        assert [finding.rule for finding in artwork.check(design(*chain))] == rules


@pytest.mark.filterwarnings("ignore::synth.ModelWarning")
@pytest.mark.parametrize("seed", range(12))
def test_any_coil_passes_the_checks_under_a_heavy_etch(seed):
    pick = random.Random(seed).choice
    keys = {"shape": pick(["loop", "round", "round", "square"]), "value": f"{pick([4, 5.5, 8])} nH"}
    keys |= {"connection": pick(["series", "shunt"]), "side": pick(["up", "down"])}
    if keys["shape"] != "loop":
        keys["crossing"] = pick(["bridge", "wire"])
    assert (
        artwork.check(design(FEED, part("inductor", **keys), FEED, top=LAB, frequency="1 GHz"))
        == ()
    )


@pytest.mark.parametrize(
    ("name", "frequency", "source"),
    [("wefax-lumped", 1680.1e6, (0.352, 76.5)), ("lna-1ghz-lumped", 1e9, (0.37, 143.9))],
)
def test_the_lumped_amplifiers_present_their_targets(name, frequency, source):
    built = artwork.build(name, "out", ["s2p", "json"])
    assert s_at(Path("out/input.s2p"), frequency)[1, 1] == pytest.approx(polar(*source), abs=0.01)
    load = polar(*built.summary["amplifier"]["gamma_load"])
    assert s_at(Path("out/output.s2p"), frequency)[0, 0] == pytest.approx(load, abs=0.01)
    for plate in built.summary["plates"].values():
        assert plate["size_mm"] == [25.4, 25.4]
        assert {"loop", "interdigital"} <= {entry.get("shape") for entry in plate["parts"]}
        assert any(entry["part"] == "bias" and entry["bends"] for entry in plate["parts"])
    assert not built.summary["waived"]


@pytest.mark.filterwarnings("ignore::synth.ModelWarning")
def test_a_coil_joins_a_junction_of_unequal_strips_cleanly():
    coil = part("inductor", value="3 nH", connection="shunt")
    assert artwork.check(design(FEED, coil, BLOCK, FEED, top=LAB)) == ()


def test_a_chip_inductor_beyond_its_resonance_is_warned_of():
    built = build(FEED, part("inductor", shape="chip", value="100 nH"), FEED, frequency="5 GHz")
    assert "resonates at about 2.05 GHz" in built.summary["warnings"][0]


def test_a_part_beside_a_branch_is_listed_at_its_own_size():
    stub, coil = part("stub", z0=50, length="2 mm"), part("inductor", value="5 nH", width="0.08 mm")
    parts = parts_of(build(FEED, coil, stub, part("resistor", value="0k1"), FEED, top=LAB))
    assert (parts["L1"]["width_mm"], parts["L1"]["mask_width_mm"]) == (0.08, 0.13)
    assert parts["R1"]["length_mm"] / parts["R1"]["mask_width_mm"] == pytest.approx(100 / 50)
