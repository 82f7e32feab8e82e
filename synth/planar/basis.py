"""The unknown currents, and the sources that each of them makes.

There is one Rao-Wilton-Glisson function for each inner edge of the mesh, half of one for each edge
that stands on a wall, and one link for each wire and each port of a device. Each carries 1 A.
"""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy import sparse
from shapely.geometry.base import BaseGeometry

from synth.constants import Complexes, Floats, Indices
from synth.planar.feeds import Feed
from synth.planar.integrals import areas, edges_of
from synth.planar.mesh import Mesh, chip_body, on_line
from synth.planar.outline import points_of, xy
from synth.planar.structure import TOUCHING, Chip, Point, Wire
from synth.records import record


@record
class Link:
    """A current that leaves the metal at one point and enters it at another."""

    source: Point | None  # None is the ground plane
    sink: Point
    wire: Wire | None = None  # its path, if it has one
    contacts: Sequence[BaseGeometry] = ()  # over which an end that lies in one is spread


class Basis:
    """The cells are the mesh's triangles, followed by those of the wires' decks."""

    def __init__(
        self, mesh: Mesh, feeds: Sequence[Feed], links: Sequence[Link], height: float
    ) -> None:
        self.mesh = mesh
        edges, sides = edges_of(mesh.triangles)
        middles, rim = mesh.nodes[edges].mean(axis=1), np.bincount(sides.ravel()) == 1
        driven = np.array([on_line(middles[rim], f.across(f.length)) for f in feeds])
        walls = np.flatnonzero(rim)[driven.any(axis=0) | on_line(middles[rim], mesh.grounds)]
        carrying = np.r_[walls, np.flatnonzero(~rim)]  # the walls come first, and the links last
        self.count, self.walls = len(carrying) + len(links), mesh.magnetic[edges[walls]]
        self._middles = middles[carrying]
        self.feed_ports = np.zeros((self.count, len(feeds)))
        self.feed_ports[: len(walls)] = driven[:, np.isin(np.flatnonzero(rim), walls)].T
        self.link_ports = np.eye(self.count, len(links), -len(carrying))

        numbers = np.full(len(edges), -1)
        numbers[carrying] = np.arange(len(carrying))
        cell, side = np.nonzero(numbers[sides] >= 0)
        edge, upwards = sides[cell, side], mesh.triangles < np.roll(mesh.triangles, -1, axis=1)
        out = np.where(upwards[cell, side] & ~rim[edge], 1.0, -1.0)
        centres = mesh.magnetic[mesh.triangles].mean(axis=1)
        moment = out * (mesh.magnetic[edges[edge]].mean(axis=1) - centres[cell])
        entries = [(cell, numbers[edge], out, moment)]

        decks = np.empty((0, 3), complex)
        for number, link in enumerate(links, len(carrying)):
            radius = link.wire.width / 2 if link.wire else 10 * TOUCHING
            for at, sign in ((link.source, 1), (link.sink, -1)):
                if at is None:
                    continue
                cell, share = _foot(mesh, at, radius, link.contacts)
                entries.append((cell, np.full(len(cell), number), sign * share, 0j * share))
            if link.wire:
                deck = _deck(link.wire, height)
                cell = len(mesh.triangles) + len(decks) + np.arange(len(deck))
                start, end = (complex(*at) for at in link.wire.ends)
                run = np.full(len(deck), end - start) / len(deck)
                entries.append((cell, np.full(len(cell), number), 0.0 * cell, run))
                decks = np.r_[decks, deck]
        self.triangles = np.r_[
            mesh.triangles, len(mesh.nodes) + np.arange(decks.size).reshape(-1, 3)
        ]
        self.magnetic = np.r_[mesh.magnetic, decks.ravel()]
        self.electric = np.r_[mesh.electric, decks.ravel()]

        cell, unknown, out, moment = map(np.concatenate, zip(*entries, strict=True))
        corners = self.magnetic[self.triangles]
        self.centres, self.areas = corners.mean(axis=1), np.abs(areas(corners))
        variance = np.sum(np.abs(corners - self.centres[:, None]) ** 2, axis=1) / 12
        # A cell's current is taken as its mean, which makes a wave too fast by (βΔ)²/12 on cells Δ
        # long. A third component, its divergence times the cell's rms radius, cancels that.
        spread = out * np.sqrt(variance[cell])
        # [cell, unknown]: the current that leaves a cell, and its integral over it along x and y.
        self.divergence, *self.moments = (
            sparse.csr_array((values, (cell, unknown)), shape=(len(corners), self.count))
            for values in (out, moment.real, moment.imag, spread)
        )

    def squared_current(self, weights: Floats) -> sparse.csr_array:
        """The matrix of ∫ weight·|J|² dA, for a weight in each triangle of the mesh."""
        padded = np.r_[weights, np.zeros(len(self.areas) - len(weights))]
        scale = sparse.diags_array(padded / self.areas)
        return sum(moment.T @ scale @ moment for moment in self.moments)

    def chip_port(self, chip: Chip, metal: BaseGeometry) -> Floats:
        """The drive of 1 V that rises evenly along a chip's body, which also reads its current."""
        start, end = points_of(chip.gap(metal))[[0, -1]]
        body = self.mesh.within(chip_body(chip, metal) - metal)
        along = np.clip(((self.mesh.centres - start) / (end - start)).real, 0, 1)
        divergence = self.divergence[: len(body)]
        touching = abs(divergence).T @ body > 0
        return np.asarray(divergence.T @ np.where(body, along, along.round()) * touching)

    def current_across(self, feed: Feed) -> Floats:
        """The current that leaves a feed through its port."""
        own = np.flatnonzero(self.mesh.within(feed.between(0, feed.length)))
        return np.asarray(self.divergence[own].sum(axis=0) * on_line(self._middles, feed.across(0)))


def _foot(
    mesh: Mesh, at: Point, radius: float, contacts: Sequence[BaseGeometry]
) -> tuple[Indices, Floats]:
    """The triangles under a point's contact, or else under a disc, and the share that each has."""
    triangles = np.asarray(shapely.polygons(xy(mesh.nodes[mesh.triangles])))
    point = shapely.Point(at)
    around = point.buffer(shapely.distance(triangles, point).min() + radius)
    disc = next((contact for contact in contacts if contact.contains(point)), around)
    near = np.flatnonzero(shapely.intersects(triangles, disc))
    # A disc may reach over a narrow gap, to a conductor that the wire does not touch.
    pieces = shapely.get_parts(shapely.union_all(triangles[near]) & disc)
    landing = pieces[np.argmin(shapely.distance(pieces, shapely.Point(at)))]
    shares = shapely.area(shapely.intersection(triangles[near], landing))
    return near, shares / shares.sum()


def _deck(wire: Wire, height: float) -> Complexes:
    """Equal triangles that cover a wire's path."""
    start, end = (complex(*at) for at in wire.ends)
    along = np.linspace(start, end, 2 + int(abs(end - start) / height))
    left, right = (
        along + side * (end - start) / abs(end - start) * wire.width for side in (0.5j, -0.5j)
    )
    halves = [(right[:-1], right[1:], left[1:]), (right[:-1], left[1:], left[:-1])]
    return np.vstack([np.column_stack(half) for half in halves])
