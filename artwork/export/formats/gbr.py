"""What a board house needs: Gerber X2 of each side and of the outline, drills and a job file."""

import json
from collections import defaultdict

from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import GRID, Layer, polygons, without_holes
from artwork.design.model import Design
from artwork.mask.metal import Artwork
from artwork.product import Files, Product

GOES_TO = ("Board house", "Gerber, drill and job files. Send them together.")


def files(product: Product) -> Files:
    for artwork in product.artworks:
        name, outline, functions = artwork.name, artwork.layers[Layer.OUTLINE], {}
        images = [
            (stem, "Copper,L1,Top" if x is Layer.MASK else f"Other,{x.name}", artwork.layers[x])
            for stem, x in artwork.exposed.items()
        ]
        for stem, function, shape in [*images, (f"{name}-bottom", "Copper,L2,Bot", outline)]:
            functions[f"{stem}.gbr"] = function
            yield f"{stem}.gbr", _image(function, shape)

        pen = ["%TA.AperFunction,Profile*%", "%ADD10C,0.010000*%", "D10*"]
        profile = [line for polygon in polygons(outline) for line in _contour(polygon)]
        functions[f"{name}-outline.gbr"] = "Profile,NP"
        yield f"{name}-outline.gbr", _gerber(["%TF.FileFunction,Profile,NP*%"], pen + profile)

        if holes := polygons(artwork.layers[Layer.VIA]):
            functions[f"{name}.drl"] = "Plated,1,2,PTH"
            yield f"{name}.drl", _excellon(holes)
        yield f"{name}.gbrjob", _job(artwork, product.design, functions)


def _image(function: str, shape: BaseGeometry) -> bytes:
    regions = ["%TA.AperFunction,Conductor*%"] if function.startswith("Copper") else []
    for polygon in without_holes(shape):
        regions += ["G36*", *_contour(polygon), "G37*"]
    return _gerber([f"%TF.FileFunction,{function}*%", "%TF.FilePolarity,Positive*%"], regions)


def _job(artwork: Artwork, design: Design, functions: dict[str, str]) -> bytes:
    """The Gerber job file: the board's size and stack, and what each file is for."""
    substrate, etch = design.substrate, design.process.etch_compensation
    metal = {"Type": "Copper", "Thickness": substrate.metal_thickness}
    slab = {
        "Type": "Dielectric",
        "Thickness": substrate.height,
        "DielectricConstant": substrate.er,
        "LossTangent": substrate.loss_tangent,
    }
    widths = f"include {etch:g} mm of etch compensation: add none" if etch else "are finished sizes"
    job = {
        "Header": {"GenerationSoftware": {"Vendor": "stripmask", "Application": "stripmask"}},
        "GeneralSpecs": {
            "ProjectId": {"Name": f"{design.name}: {artwork.name}"}
            | ({"Revision": design.revision} if design.revision else {}),
            "Size": {"X": artwork.size[0], "Y": artwork.size[1]},
            "LayerNumber": 2,
            "BoardThickness": round(substrate.height + 2 * substrate.metal_thickness, 6),
            "Notes": f"Widths on the top side {widths}. No solder mask and no legend.",
        },
        "FilesAttributes": [
            {"Path": path, "FileFunction": function, "FilePolarity": "Positive"}
            for path, function in functions.items()
        ],
        "MaterialStackup": [metal | {"Name": "Top"}, slab, metal | {"Name": "Ground"}],
    }
    return f"{json.dumps(job, indent=2)}\n".encode()


def _gerber(attributes: list[str], body: list[str]) -> bytes:
    software = "%TF.GenerationSoftware,stripmask,stripmask*%"
    # Six decimals of a millimetre: the same grid as GDSII.
    setup = ["%FSLAX46Y46*%", "%MOMM*%", "%LPD*%", "G01*"]
    return "\n".join([software, *attributes, *setup, *body, "%TD*%", "M02*", ""]).encode()


def _contour(polygon: Polygon) -> list[str]:
    return [
        f"X{round(x / GRID)}Y{round(y / GRID)}D0{1 if number else 2}*"
        for number, (x, y) in enumerate(polygon.exterior.coords)
    ]


def _excellon(holes: list[Polygon]) -> bytes:
    by_size = defaultdict(list)
    for hole in holes:
        by_size[f"{hole.bounds[2] - hole.bounds[0]:.4f}"].append(hole.centroid)
    tools, hits = [], []
    for number, size in enumerate(sorted(by_size), 1):
        tools.append(f"T{number:02}C{size}")
        hits += [f"T{number:02}", *(f"X{at.x:.4f}Y{at.y:.4f}" for at in by_size[size])]
    header = ["M48", "; #@! TF.FileFunction,Plated,1,2,PTH", "METRIC", *tools, "%"]
    return "\n".join([*header, "G90", "G05", *hits, "M30", ""]).encode()
