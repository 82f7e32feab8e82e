"""The static kernels, averaged over pairs of triangles and of walls. Points are complex numbers."""

import numpy as np

from synth.constants import Complexes, Floats, Indices
from synth.planar.green import Green, Static

# Distances between centroids, in the sum of the two triangles' radii.
_NEAR, _FAR = 1.1, 3.0
_BLOCK = 2**15  # values that are worked on at once, to stay in the processor's cache
_THREE_POINTS = (np.ones((3, 3)) + 3 * np.eye(3)) / 6


def cross(a: Complexes, b: Complexes) -> Floats:
    return np.asarray(a.real * b.imag - a.imag * b.real)


def areas(corners: Complexes) -> Floats:
    """Of triangles [triangle, corner]; negative for those that run clockwise."""
    return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def edges_of(triangles: Indices) -> tuple[Indices, Indices]:
    """The two nodes of each edge, lowest first, and the three edges of each triangle."""
    ends = np.sort(np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2), axis=2)
    count = triangles.max() + 1
    keys, sides = np.unique(ends[..., 0] * count + ends[..., 1], return_inverse=True)
    return np.stack(np.divmod(keys, count), axis=1), sides.reshape(-1, 3)


def triangle_means(nodes: Complexes, triangles: Indices, kernel: Static, green: Green) -> Floats:
    """The mean of the kernel over each pair of triangles.

    Far pairs take one point each and nearer ones three. For neighbours, 1/ρ is exact.
    """
    corners = nodes[triangles]
    centres, count = corners.mean(axis=1), len(corners)
    radii = np.abs(corners - centres[:, None]).max(axis=1)
    means, pairs = np.empty((count, count)), []
    for start in range(0, count, step := max(1, 4 * _BLOCK // count)):
        rows = slice(start, start + step)
        apart = np.abs(centres[rows, None] - centres[start:])
        means[rows, start:] = kernel.total[green.entry(apart)]
        means[start:, rows] = means[rows, start:].T
        i, j = np.nonzero(apart < _FAR * (radii[rows, None] + radii[start:]))
        pairs.append(np.stack([i, j])[:, i <= j] + start)
    i, j = np.concatenate(pairs, axis=1)

    points = _THREE_POINTS @ corners.T
    smooth, inverse = np.empty((2, len(i)))
    for start in range(0, len(i), step := _BLOCK // 8):
        rows = slice(start, start + step)
        apart = np.abs(points[:, None, i[rows]] - points[None, :, j[rows]]).reshape(9, -1)
        smooth[rows] = kernel.smooth[green.entry(apart)].mean(axis=0)
        inverse[rows] = (1 / (apart + 1e-30)).mean(axis=0)
    near = np.abs(centres[i] - centres[j]) < _NEAR * (radii[i] + radii[j])
    inverse[near] = mean_inverse_distance(nodes, triangles, i[near], j[near])
    means[i, j] = means[j, i] = smooth + kernel.strength * inverse
    return means


def mean_inverse_distance(nodes: Complexes, triangles: Indices, i: Indices, j: Indices) -> Floats:
    """The exact mean of 1/ρ between triangles i and j, however thin they are.

    In a plane ∇²ρ = 1/ρ, so Gauss's theorem turns the integral into −∮∮ ρ dl·dl′.
    """
    edges, sides = edges_of(triangles)
    signs = np.where(triangles < np.roll(triangles, -1, axis=1), 1.0, -1.0)
    a, b = sides[i][:, :, None], sides[j][:, None, :]
    keys, shared = np.unique(np.minimum(a, b) * len(edges) + np.maximum(a, b), return_inverse=True)
    starts, spans = nodes[edges[:, 0]], nodes[edges[:, 1]] - nodes[edges[:, 0]]
    lengths = np.abs(spans)
    ways, integrals = spans / lengths, np.empty(len(keys))
    for start in range(0, len(keys), step := _BLOCK // 4):
        p, q = np.divmod(keys[start : start + step], len(edges))
        back = ways[p].conj()
        integrals[start : start + step] = _between_segments(
            lengths[p], (starts[q] - starts[p]) * back, ways[q] * back, lengths[q]
        )
    around = np.einsum("pab,pa,pb->p", integrals[shared.reshape(-1, 3, 3)], signs[i], signs[j])
    area = areas(nodes[triangles])
    return np.asarray(-around / (area[i] * area[j]))


def _between_segments(first: Floats, start: Complexes, way: Complexes, second: Floats) -> Floats:
    """∫∫ ρ dl·dl′ between the segment from 0 to `first` on the real axis, and one of length
    `second` that runs from `start` in the direction `way`.

    ρ is homogeneous about the point where their lines cross, which leaves single integrals.
    """
    parallel = np.abs(way.imag) < 2e-8
    t = start.imag / np.where(parallel, 1, way.imag)  # from the crossing to `start`
    s = t * way.real - start.real  # and to the origin
    found = (s + first) * _to_segment((first - start) * way.conj(), second)
    found -= s * _to_segment(-start * way.conj(), second)
    found += (t + second) * _to_segment(start + second * way, first) - t * _to_segment(start, first)
    found *= way.real / 3

    x, d = start.real[parallel], np.abs(start.imag[parallel]) + 1e-30
    length, run = first[parallel], (second * way.real)[parallel]
    x = np.array([x + run, x - length, x, x + run - length])
    r = np.sqrt(x**2 + d**2)
    twice = r**3 / 6 + d**2 / 2 * (x * np.arcsinh(x / d) - r)
    found[parallel] = twice[0] + twice[1] - twice[2] - twice[3]
    return np.asarray(found)


def _to_segment(point: Complexes, length: Floats) -> Floats:
    """∫ ρ dl from a point to the segment from 0 to `length` on the real axis."""
    x, d = np.array([length - point.real, point.real]), np.abs(point.imag) + 1e-30
    r = np.sqrt(x * x + d * d)
    both = x * r + d * d * np.copysign(np.log((np.abs(x) + r) / d), x)
    return np.asarray((both[0] + both[1]) / 2)


def wall_means(ends: Complexes, height: float) -> Floats:
    """The partial inductances, over µ0, of upright walls [wall, end] and their ground images."""
    x, w = np.polynomial.legendre.leggauss(4)
    span, length = ends[:, 1] - ends[:, 0], np.abs(ends[:, 1] - ends[:, 0])
    points = ends[:, :1] + span[:, None] * (x + 1) / 2
    means = np.empty((len(ends), len(ends)))
    for n, own in enumerate(points):
        rho = np.abs(points[:, :, None] - own)
        slant = np.hypot(rho, 2 * height)
        smooth = (2 * height * np.log(2 * height + slant) - slant + rho) @ w / 2
        local = (points - ends[n, 0]) * (length[n] / span[n])
        along, off = np.array([local.real, length[n] - local.real]), np.abs(local.imag) + 1e-30
        logs = along * (np.log(np.hypot(along, off)) - 1) + off * np.arctan2(along, off)
        means[n] = (smooth - 2 * height * logs.sum(axis=0) / length[n]) @ w / 2
    return np.asarray((means + means.T) / (8 * np.pi))
