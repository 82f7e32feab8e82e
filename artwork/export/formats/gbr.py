"""Gerber X2 of the mask, with the outline and the Excellon drills in files of their own."""

from shapely import Polygon

from artwork.core.geometry import GRID, Layer, polygons, without_holes
from artwork.product import Files, Product


def files(product: Product) -> Files:
    for artwork in product.artworks:
        for stem, layer in artwork.exposed.items():
            function = "Copper,L1,Top" if layer is Layer.MASK else f"Other,{layer.name}"
            attributes = [f"%TF.FileFunction,{function}*%", "%TF.FilePolarity,Positive*%"]
            regions = ["%TA.AperFunction,Conductor*%"] if layer is Layer.MASK else []
            for polygon in without_holes(artwork.layers[layer]):
                regions += ["G36*", *_contour(polygon), "G37*"]
            yield f"{stem}.gbr", _gerber(attributes, regions)

        pen = ["%TA.AperFunction,Profile*%", "%ADD10C,0.010000*%", "D10*"]
        outline = [line for p in polygons(artwork.layers[Layer.OUTLINE]) for line in _contour(p)]
        profile = _gerber(["%TF.FileFunction,Profile,NP*%"], pen + outline)
        yield f"{artwork.name}-outline.gbr", profile

        if holes := polygons(artwork.layers[Layer.VIA]):
            yield f"{artwork.name}.drl", _excellon(holes, product.design.process.via_diameter)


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


def _excellon(holes: list[Polygon], diameter: float) -> bytes:
    header = ["M48", "; #@! TF.FileFunction,Plated,1,2,PTH", "METRIC", f"T01C{diameter:.4f}", "%"]
    hits = [f"X{hole.centroid.x:.4f}Y{hole.centroid.y:.4f}" for hole in holes]
    return "\n".join([*header, "G90", "G05", "T01", *hits, "M30", ""]).encode()
