"""A picture of the surface current. Import this only where it is used: matplotlib is slow."""

import io

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from artwork.core.layout import Layout
from artwork.sheets.page_pdf import own_settings
from synth.planar import SurfaceCurrent
from synth.units import engineering

_RANGE = 300  # between the brightest colour and the darkest


def current_picture(current: SurfaceCurrent, layout: Layout, title: str) -> bytes:
    """A PNG of the plate, coloured by the current density when 1 W enters port 1."""
    density, (width, height) = np.linalg.norm(current.density[0], axis=1), layout.size
    # The few brightest cells are at corners, where the density has no limit.
    top = float(np.quantile(density, 0.995))
    with own_settings():
        figure = Figure(figsize=(10, np.clip(8 * height / width, 2, 9) + 1.3), layout="compressed")
        axes = figure.add_subplot(xlim=(0, width), ylim=(0, height), xlabel="mm", aspect="equal")
        cells = PolyCollection(
            list(current.triangles),
            array=np.maximum(density, top / _RANGE),
            norm=LogNorm(top / _RANGE, top),
            cmap="inferno",
            edgecolors="face",
            linewidths=0.2,
        )
        axes.add_collection(cells)
        axes.set_facecolor("0.9")
        for number, port in enumerate(layout.ports, 1):
            axes.annotate(
                str(number),
                port.at,
                xytext=tuple(14 * np.array(port.facing.vector) @ [[-1, 1.2], [-1.2, -1]]),
                textcoords="offset points",
                ha="center",
                va="center",
                bbox={"boxstyle": "circle", "facecolor": "white", "linewidth": 0.6},
                annotation_clip=False,
            )
        figure.colorbar(cells, label="A/mm, rms", extend="both", format="%g")
        at = engineering(current.frequency, "Hz")
        axes.set_title(f"{title}\nSurface current at {at}, with 1 W into port 1", parse_math=False)
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png", dpi=130, metadata={"Software": "stripmask"})
    return buffer.getvalue()
