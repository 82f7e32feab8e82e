"""The steps of a solve against closed forms, and one real solve."""

import os
import shutil
from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely.affinity import rotate, translate

import artwork
from artwork.core.cell import Mounted
from artwork.core.geometry import bar
from artwork.core.port import Port
from artwork.core.pose import Heading
from artwork.fullwave.comparison import carried_over
from artwork.fullwave.openems.mesh import Feeds, mesh
from artwork.fullwave.openems.model import Model
from artwork.fullwave.openems.ports import at_ports
from artwork.fullwave.openems.raster import Raster
from artwork.fullwave.openems.ringdown import Records, spectra
from artwork.fullwave.openems.symmetry import port_images
from artwork.fullwave.settings import DESIGN_ROW, Settings
from artwork.fullwave.solve import solve
from artwork.fullwave.structure import Structure, omissions, structure_of
from artwork.pipeline.make import make
from benchmarks.convergence import NETWORK, REFERENCES
from synth import Substrate
from synth.medium import Medium
from synth.network.twoport import scattering, series
from tests.support import FEED, design

SLAB = Substrate(10, 0.64, 0, 0)
ENDS = (Port((0, 0), 0.61, Heading.LEFT, ""), Port((10, 0), 0.61, Heading.RIGHT, ""))
LINE = Structure(SLAB, 3e9, bar(0, 10, 0.61), ENDS)


def beside_the_line(*shapes, **changes):
    return replace(LINE, metal=shapely.union_all([LINE.metal, *shapes]), **changes)


@pytest.mark.skipif(
    not (shutil.which("openEMS") or os.environ.get("STRIPMASK_REQUIRE_SOLVER")),
    reason="openEMS is not installed",
)
def test_openems_reproduces_the_reference_network(monkeypatch):
    monkeypatch.setenv("STRIPMASK_CACHE", "cache")
    s = solve(NETWORK, Settings(fineness=0.7, solver="openems")).s[DESIGN_ROW]
    np.testing.assert_allclose(s[1, 1], REFERENCES, atol=0.01)


def test_a_ringing_that_is_cut_off_gives_its_whole_spectrum():
    poles = np.exp(np.array([-0.002 + 0.5j, -0.004 + 0.56j, -0.001]))
    strengths = np.array([[1, 0.3], [0.2, -1], [0.1, 0.1]])
    samples = (poles ** np.arange(120)[:, None] @ strengths).real
    f = np.linspace(0.05, 0.12, 200)
    turn = np.exp(-2j * np.pi * f)[:, None]
    whole = (1 / (1 - poles * turn) + 1 / (1 - poles.conj() * turn)) / 2 @ strengths
    np.testing.assert_allclose(spectra(Records(samples, np.zeros(2), 1), 10, f), whole, atol=0.01)


def test_two_feeds_that_couple_are_taken_off_together():
    """Even and odd waves, with speeds and impedances of their own."""
    f, feeds = np.linspace(1e9, 6e9, 30), Feeds(0.5, range(5, 11), 20, 22)
    modes, z, speed = np.array([[1, 1], [1, -1]]), np.array([53, 47]), np.array([1.1e11, 1.2e11])
    inward, outward = np.random.default_rng(2).normal(size=(2, 3, 2, 1))

    def waves(cells):
        turn = np.exp(2j * np.pi * f[:, None, None, None] * 0.5 * cells / speed[:, None])
        volts, amps = inward * turn + outward / turn, inward * turn - outward / turn
        return modes @ volts, modes @ (amps * 50 / z[:, None])

    planes = np.array(feeds.probed)
    seen = np.stack([waves(planes)[0], waves(planes + 0.5)[1]], axis=3)
    ports = [Port((0, y), 0.6, Heading.LEFT, "") for y in (0, 2)]
    found = at_ports(seen, ports, feeds, medium := Medium(SLAB, f))
    volts, amps = (x[..., 0] for x in waves(np.zeros(1)))
    np.testing.assert_allclose(found[..., 1], amps, atol=1e-4)
    np.testing.assert_allclose(
        found[..., 0] * 50 / medium.line(0.6).z0[:, None, None], volts, rtol=0.01
    )


def test_loss_is_carried_onto_a_resonance_that_the_prediction_missed():
    f = np.linspace(0.95, 1.05, 101)

    def resonator(centre, ohms):
        z = ohms + 5000j * (f / centre - centre / f)
        return scattering(series(z))

    found = carried_over(resonator(1.004, 0), resonator(1, 0), resonator(1, 10))
    assert np.linalg.svd(found)[1].max() <= 1 + 1e-12
    np.testing.assert_allclose(found, resonator(1.004, 10), atol=0.025)


def test_symmetries_are_found_and_a_via_or_a_chip_breaks_them():
    def images(*shapes, **changes):
        return sorted(port_images(beside_the_line(*shapes, **changes)))

    stub = shapely.box(2, 0, 3, 4)
    assert images(stub) == [[0, 1]]
    assert images(stub, rotate(stub, 180, (5, 0))) == [[0, 1], [1, 0]]
    assert images(stub, translate(stub, 5)) == [[0, 1], [1, 0]]
    assert images(stub, translate(stub, 5), vias=(((2.5, 3.5), 0.5),)) == [[0, 1]]
    chips = [Mounted("", "resistor", r, "0402", ((x, 4), (x, 5))) for x, r in ((2.5, 1), (7.5, 2))]
    assert images(stub, translate(stub, 5), chips=tuple(chips)) == [[0, 1]]


def test_alignment_marks_do_not_hide_the_symmetry_of_a_divider():
    [drawing] = make(artwork.load("wilkinson")).drawings
    assert list(port_images(structure_of(drawing))) == [[0, 1, 2], [0, 2, 1]]


def test_a_narrow_gap_gets_fine_cells_only_near_it():
    grid = mesh(beside_the_line(shapely.box(2, 0.345, 8, 1)), 1)
    assert np.count_nonzero((grid.y > 0.305) & (grid.y < 0.345)) >= 1
    assert np.diff(grid.y)[np.searchsorted(grid.y, -0.305) - 1] > 0.06


def test_a_thin_ring_keeps_its_hole_and_stays_whole():
    ring = shapely.Point(5, 1.3).buffer(1.04) - shapely.Point(5, 1.3).buffer(1)
    raster = Raster(ring, grid := mesh(beside_the_line(ring), 1))
    assert raster.is_faithful()
    assert not raster.nodes[np.searchsorted(grid.x, 5), np.searchsorted(grid.y, 1.3)]
    assert not Raster(ring.buffer(-0.01), mesh(beside_the_line(ring.convex_hull), 1)).is_faithful()


def test_a_lid_closes_the_top_of_the_mesh():
    boxed = replace(LINE, substrate=replace(SLAB, lid_height=3))
    assert (grid := mesh(boxed, 1)).z[-1] == pytest.approx(3.64)
    assert 'zmax="PEC"' in Model(boxed, grid).run(0).model


def test_lettering_is_left_out_and_feeds_bridge_a_setback():
    path = design(FEED, top='[process]\npreset = "foundry"', plate='lettering = [{ text = "A" }]')
    [drawing] = make(artwork.load(path)).drawings
    metal = mesh(structure_of(drawing), 1).metal
    assert metal.geom_type == "Polygon"
    assert metal.area == pytest.approx(metal.envelope.area, rel=1e-4)
    assert any("lettering" in text for text in omissions(drawing))
