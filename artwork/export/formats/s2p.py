"""Touchstone 1: the predicted response of each plate as it is drawn."""

from artwork.export.product import Files, Product
from artwork.layout.prediction import sweep


def files(product: Product) -> Files:
    for drawing in product.drawings:
        lines = [
            f"! {product.design.name}: {drawing.name}",
            "! Predicted by stripmask from edge to edge of the plate, with its feeds and losses.",
            "# Hz S RI R 50",
        ]
        for frequency, s in zip(*sweep(drawing.layout), strict=True):
            # Version 1 lists a two-port by columns: S11, S21, S12, S22.
            pairs = (f"{x.real:z10.7f} {x.imag:z10.7f}" for x in s.T.ravel())
            lines.append(f"{frequency:<12.12g} {' '.join(pairs)}")
        yield f"{drawing.name}.s2p", "\n".join([*lines, ""]).encode("ascii", "backslashreplace")
