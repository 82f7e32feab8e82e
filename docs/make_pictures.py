"""Draws the manual's pictures with the product. `make pictures` runs it."""

import io
import re
import tempfile
from contextlib import chdir, suppress
from pathlib import Path

import pypdfium2
from matplotlib.figure import Figure
from PIL import Image
from shapely.plotting import plot_polygon

import artwork
from artwork.checks.comparison import compare
from artwork.design import circuits
from artwork.readers import read_contents, read_layer
from artwork.report.pictures import overlay_picture

DOCS = Path(__file__).absolute().parent
PICTURES = DOCS / "pictures"
COLOURS = {"OUTLINE": "#f4f1e8", "RESISTOR": "#6d6a75", "FINISHED": "#b8860b"}
COLOURS |= {"DIELECTRIC": "#7fb2d8", "BRIDGE": "#d9622b", "VIA": "black"}
CIRCUITS = [
    "wilkinson",
    "branch-line",
    "coupled-line-coupler",
    "stepped-lowpass",
    "coupled-bandpass",
    "stub-match",
    "transformer-match",
]


def save(picture: Image.Image, name: str, colours: int = 128) -> None:
    """With a palette, which makes the file a third of the size."""
    (path := PICTURES / f"{name}.png").parent.mkdir(exist_ok=True)
    few = picture.convert("RGB").quantize(colours, dither=Image.Dither.NONE)
    few.save(path, optimize=True)


def example(page: str, containing: str = "") -> artwork.Build:
    blocks = re.findall(r"```toml\n(.*?)```", (DOCS / f"{page}.md").read_text("utf-8"), re.DOTALL)
    Path("example.toml").write_text(next(b for b in blocks if containing in b), "utf-8")
    return artwork.build("example.toml", only=["gds", "pdf", "traveller", "assembly"])


def sheet(pdf: Path, name: str, pixels: int, page: int = 0) -> None:
    document = pypdfium2.PdfDocument(pdf)
    picture = document[page].render(scale=pixels / document[page].get_width(), grayscale=True)
    save(picture.to_pil(), name, colours=16)
    document.close()


def plate(gds: Path, name: str) -> None:
    layers, figure = read_contents(gds).layers, Figure(figsize=(6, 6))
    axes = figure.add_subplot(aspect="equal", xlabel="mm")
    for layer in filter(layers.__contains__, COLOURS):
        metal = read_layer(gds, layer).shape
        paint = {"facecolor": COLOURS[layer], "linewidth": 0, "snap": False}
        plot_polygon(metal, axes, add_points=False, **paint)  # type: ignore[call-overload]
    axes.grid(False)
    figure.savefig(buffer := io.BytesIO(), format="png", dpi=140, bbox_inches="tight")
    save(Image.open(buffer), name)


def main() -> None:
    circuits.USUAL_SOLVER = "fast"  # the solver takes minutes, for shapes that look the same
    lna = artwork.build("lna-1ghz-as-published").folder
    sheet(lna / "input-10x.pdf", "mask-sheet", 1000)
    sheet(lna / "output-drawing.pdf", "drawing", 1600)
    sheet(example("masks").folder / "stub-20x.pdf", "tile", 1100, page=0)
    levels = example("masks", "verniers").folder
    sheet(levels / "pad-resistor-10x.pdf", "level", 900)
    sheet(levels / "pad-traveller.pdf", "traveller", 900)
    plate(example("masks", "[panel]").folder / "panel.gds", "masks")
    plate(example("design-file").folder / "input.gds", "design-file")
    plate(example("layout").folder / "folded.gds", "layout")
    for name in ("lna-sot343", "balanced-amplifier"):
        plate(artwork.build(name, only=["gds"]).files[0], name)
    plate(example("first-mask").folder / "trap.gds", "first-mask")
    plate(example("matching").folder / "match.gds", "matching")
    sheet(example("devices").folder / "assembly.pdf", "devices", 1400, page=1)
    plate(example("lumped").folder / "parts.gds", "lumped")
    plate(example("circuits", "plates.ring").folder / "ring.gds", "circuits")
    plate(example("circuits", "plates.round").folder / "round.gds", "round-rat-race")
    plate(example("circuits", "blocks.trap").folder / "p.gds", "blocks")
    plate(example("layout", "plates.hybrid").folder / "hybrid.gds", "folding")
    exec(re.findall(r"```python\n(.*?)```", (DOCS / "python.md").read_text("utf-8"), re.DOTALL)[0])
    plate(Path("output/splitter/splitter.gds"), "python")
    plate(artwork.build("wefax-lumped", only=["gds"]).folder / "input.gds", "wefax-lumped")
    for name in CIRCUITS:
        plate(artwork.build(name, only=["gds"]).files[0], name)
    wefax = artwork.build("wefax", only=["housing", "assembly", "schematic"]).folder
    sheet(wefax / "housing-drawing.pdf", "housing", 2200)
    sheet(wefax / "assembly.pdf", "assembly", 1500)
    sheet(wefax / "schematic.pdf", "schematic", 1500)
    plate(example("bias", "plates.trap").folder / "trap.gds", "edge-grounds")
    plate(artwork.build("etch-coupon").folder / "coupon.gds", "etch-coupon")

    changed = artwork.load("lna-1ghz-as-published", {"plates.input.chain.stub.length": "50 deg"})
    new = artwork.build(changed, "new", ["gds"]).folder
    difference = compare(lna / "input.gds", new / "input.gds", 0.05, ["FINISHED"])
    save(Image.open(io.BytesIO(overlay_picture(difference, "old", "new"))), "overlay")

    faults = {"plates.output.chain.transformer.z0": 120, "process.via_ring": "0.05 mm"}
    with suppress(artwork.CheckError):
        artwork.build(artwork.load("wefax-as-published", faults), "faulty")
    save(Image.open("faulty-findings.png"), "findings")


if __name__ == "__main__":
    PICTURES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        main()
