"""A piece rebuilt in three dimensions from its DXF alone, as a CAM program would."""

import re
from dataclasses import dataclass

import ezdxf
import ezdxf.path
import numpy as np
import shapely

LAYER = re.compile(
    r"(TOP|BOTTOM|LEFT|RIGHT|FRONT|BACK)_(PROFILE|POCKET|ISLAND|DRILL|TAP)(?:_(M[\d.]+|[\d.]+-\d+))?_(\d+\.\d\d)"
)
# The major diameter and the tap drill, from a machinist's table.
THREADS = {
    "M2": (2, 1.6),
    "M2.5": (2.5, 2.05),
    "M3": (3, 2.5),
    "2-56": (2.184, 1.78),
    "4-40": (2.845, 2.26),
    "0.250-36": (6.35, 5.6),
}
OUTWARDS = {"TOP": (0, 0, 1), "BOTTOM": (0, 0, -1), "LEFT": (-1, 0, 0), "RIGHT": (1, 0, 0)}
OUTWARDS |= {"FRONT": (0, -1, 0), "BACK": (0, 1, 0)}
UP = dict.fromkeys(OUTWARDS, (0, 0, 1)) | {"TOP": (0, 1, 0), "BOTTOM": (0, -1, 0)}
WAYS = {
    face: np.array([np.cross(UP[face], out), UP[face], np.negative(out)])
    for face, out in OUTWARDS.items()
}


@dataclass
class Cut:
    face: str
    operation: str
    thread: str | None
    depth: float
    shape: shapely.Polygon  # from the lower left corner of its face
    diameter: float | None


class Machined:
    def __init__(self, path):
        self.document, cuts = ezdxf.readfile(path), []
        for entity in self.document.modelspace():
            face, operation, thread, depth = LAYER.fullmatch(entity.dxf.layer).groups()
            points = [(v.x, v.y) for v in ezdxf.path.make_path(entity).flattening(1e-3)]
            diameter = 2 * entity.dxf.radius if entity.dxftype() == "CIRCLE" else None
            cuts.append(
                Cut(face, operation, thread, float(depth), shapely.Polygon(points), diameter)
            )
        datums = {cut.face: cut.shape.bounds[:2] for cut in cuts if cut.operation == "PROFILE"}
        for cut in cuts:
            cut.shape = shapely.affinity.translate(cut.shape, *np.negative(datums[cut.face]))
        self.size = np.array([*cuts[0].shape.bounds[2:], cuts[0].depth])
        self.cuts = [cut for cut in cuts if cut.operation not in ("PROFILE", "ISLAND")]
        self.islands = [cut.shape for cut in cuts if cut.operation == "ISLAND"]
        for cut in self.find("BOTTOM", "POCKET") if self.islands else ():
            cut.shape -= shapely.union_all(self.islands)

    def find(self, face, operation):
        return [cut for cut in self.cuts if (cut.face, cut.operation) == (face, operation)]

    def axes(self, face):
        """Its lower left corner, and the ways right, up and into the metal."""
        return self.size * (WAYS[face].sum(axis=0) < 0), WAYS[face]

    def centre(self, cut):
        corner, ways = self.axes(cut.face)
        return corner + np.array([*cut.shape.centroid.coords[0], 0]) @ ways

    def is_metal(self, points, but=None):
        points = np.atleast_2d(points)
        metal = np.all((points > 0) & (points < self.size), axis=1)
        for face in {cut.face for cut in self.cuts}:
            corner, ways = self.axes(face)
            u, v, depth = ways @ (points - corner).T
            for cut in (cut for cut in self.cuts if cut.face == face and cut is not but):
                left, bottom, right, top = cut.shape.bounds
                near = (depth < cut.depth) & (u > left) & (u < right) & (v > bottom) & (v < top)
                metal[near] &= ~shapely.contains_xy(cut.shape, u[near], v[near])
        return metal

    def level(self, x, y):
        """Of the highest metal."""
        heights = np.arange(0.0005, self.size[2], 0.001)
        column = np.column_stack([np.full_like(heights, x), np.full_like(heights, y), heights])
        return heights[self.is_metal(column)].max() + 0.0005

    def around(self, cut, margin, beyond):
        """Points `margin` outside a tapped hole's thread, and `beyond` its end."""
        _, ways = self.axes(cut.face)
        angle, depth = np.meshgrid(np.linspace(0, 2 * np.pi, 24), np.linspace(0.01, cut.depth, 12))
        ring = (THREADS[cut.thread][0] / 2 + margin) * np.exp(1j * angle.ravel())
        local = np.column_stack([ring.real, ring.imag, depth.ravel()])
        return self.centre(cut) + np.vstack([local, [0, 0, cut.depth + beyond]]) @ ways
