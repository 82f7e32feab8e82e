"""What holds for any structure, and what is refused."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import LineString, box
from shapely.affinity import rotate

from benchmarks import planar_cases as cases
from synth import InputError, ModelWarning, Substrate, UnmakeableError, planar
from synth.planar import solver
from synth.planar.integrals import mean_inverse_distance

STUB = cases.stub(4)


def test_the_mean_of_the_inverse_distance_is_exact_for_a_thin_rectangle():
    a, b = 2.0, 0.004
    nodes = np.array([0, a, a + 1j * b, 1j * b]) * np.exp(0.3j)
    i, j = np.indices((2, 2)).reshape(2, -1)
    found = mean_inverse_distance(nodes, np.array([[0, 1, 2], [0, 2, 3]]), i, j).mean()
    cubes = (a**3 + b**3 - np.hypot(a, b) ** 3) / (3 * a * a * b * b)
    assert found == pytest.approx(2 * (np.arcsinh(a / b) / a + np.arcsinh(b / a) / b + cubes), 1e-7)


def test_a_sweep_gives_what_its_frequencies_give_alone():
    f = np.linspace(0.1e9, 8e9, 80)
    whole = planar.solve(STUB, f, fineness=0.6, tolerance=None).s
    few = planar.solve(STUB, f[[0, 37, 79]], fineness=0.6, tolerance=None).s
    assert np.abs(whole[[0, 37, 79]] - few).max() < 2e-4


def test_turning_a_structure_changes_nothing():
    turn = np.exp(1j * np.radians(37))
    ends = [complex(*port.at) * turn for port in STUB.ports]
    ports = [
        planar.Port((at.real, at.imag), port.width, port.angle + 37)
        for at, port in zip(ends, STUB.ports, strict=True)
    ]
    turned = replace(STUB, metal=rotate(STUB.metal, 37, origin=(0, 0)), ports=ports)
    a, b = (planar.solve(x, 4e9, tolerance=None).s for x in (STUB, turned))
    assert np.abs(a - b).max() < 0.002


@pytest.mark.parametrize("seed", range(4))
def test_any_metal_is_reciprocal_and_nearly_passive_before_that_is_enforced(seed, monkeypatch):
    monkeypatch.setattr(solver, "_passive", lambda s: s)
    random, through = np.random.default_rng(seed), cases.strips(cases.SLAB, 0.6, 8)
    pieces = [
        LineString(random.uniform((1, -3), (7, 3), (3, 2))).buffer(size, cap_style=cap, quad_segs=5)
        for size, cap in zip(random.uniform(0.03, 0.5, 3), ("flat", "round", "square"), strict=True)
    ]
    structure = replace(through, metal=shapely.union_all([through.metal, *pieces]))
    s = planar.solve(structure, [1e9, 3e9], fineness=0.7, tolerance=None).s
    assert np.abs(s - s.mT).max() < 1e-4
    assert np.abs(np.linalg.svd(s, compute_uv=False) - 1).max() < 0.01


def test_dust_slivers_and_slits_count_for_nothing():
    line = cases.strips(cases.SLAB, 0.6, 4)
    dusty = line.metal | box(2, 1, 2.0001, 1.0001) | box(1, 0.3, 1.0002, 2)
    dusty -= box(3, 0, 3.0002, 1)
    a, b = (planar.solve(x, 1e9, tolerance=None).s for x in (line, replace(line, metal=dusty)))
    assert np.abs(a - b).max() < 1e-4


def test_the_estimate_is_of_the_size_of_the_error_and_a_large_one_is_a_warning():
    with pytest.warns(ModelWarning, match=r"unsure by about 0\.0\d+ in S at 6 GHz"):
        usual = planar.solve(STUB, 6e9, tolerance=0.001)
    error = np.abs(usual.s - planar.solve(STUB, 6e9, fineness=2, tolerance=None).s).max()
    assert error / 2 < usual.error[0] < 0.02


def test_a_patch_radiates_what_it_does_not_reflect_and_has_its_textbook_resonance():
    # Hammerstad's formulas put a patch of 20 × 16 mm on this slab at 6.1 GHz.
    metal = box(0, -0.3, 5, 0.3) | box(5, -10, 21, 10)
    patch = planar.Structure(Substrate(2.2, 0.787, 0, 0), metal, [planar.Port((0, 0), 0.6, 180)])
    found = planar.solve(patch, np.linspace(5.5e9, 6.7e9, 25), tolerance=None)
    assert found.radiated[:, 0] == pytest.approx(1 - np.abs(found.s[:, 0, 0]) ** 2)
    assert found.frequencies[found.radiated.argmax()] == pytest.approx(6.1e9, rel=0.03)
    assert found.radiated.max() > 0.5


def test_a_matched_line_carries_the_current_of_one_watt_in_fifty_ohms():
    current = planar.solve(cases.strips(cases.SLAB, 0.61, 5), 1e8, tolerance=None).current
    areas = shapely.area(shapely.polygons(current.triangles))
    assert areas.sum() == pytest.approx(0.61 * 5)
    assert (current.density[:, :, 0] @ areas / 5).real == pytest.approx(
        [50**-0.5, -(50**-0.5)], 0.03
    )


def test_a_plate_too_large_for_memory_is_refused():
    with pytest.raises(UnmakeableError, match=r"GB, over the limit of 4\. Solve a smaller part"):
        planar.solve(cases.strips(cases.SLAB, 0.6, 5000), 2e10)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ports": []}, "ports is empty"),
        ({"ports": [planar.Port((0, 3), 0.61, 180)]}, r"ports\[0\]: \(0, 3\) is not on the metal"),
        ({"ports": [planar.Port((0, 0), 2, 180)]}, "is not 2 mm wide"),
        ({"ports": [planar.Port((0, 0), 0.61, 0)]}, "without meeting other metal"),
        ({"metal": shapely.Polygon()}, "metal has no area"),
        ({"metal": shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)])}, "metal is not valid"),
        ({"vias": [planar.Via((5, 3), -1)]}, "diameter is -1"),
        ({"grounds": [LineString([(1, 0), (2, 0)])]}, "leaves the metal's outline"),
        ({"chips": [planar.Chip(((1, 0), (2, 0)), 0.5, 50)]}, "exactly one gap"),
        ({"devices": [planar.Device([((1, 0), (2, 0))], np.eye(2))]}, r"has the shape \(2, 2\)"),
        ({"wires": [planar.Wire(((1, 0), (2, 0)), 0.1, 0.1, np.nan)]}, "is not finite"),
    ],
)
def test_a_faulty_structure_is_named(change, message):
    with pytest.raises(InputError, match=message):
        planar.solve(replace(STUB, **change), 1e9)


@pytest.mark.parametrize("frequencies", [[], 0, 2.4, np.nan, [[1e9]]])
def test_faulty_frequencies_are_refused(frequencies):
    with pytest.raises(InputError, match="in hertz"):
        planar.solve(STUB, frequencies)
