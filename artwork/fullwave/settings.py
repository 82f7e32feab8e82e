"""What both field solvers are asked, and what they answer."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from synth.constants import Complexes, Floats
from synth.records import record

if TYPE_CHECKING:
    from synth.planar import SurfaceCurrent

Solver = Literal["planar", "openems"]
SOLVER_NAMES: dict[Solver, str] = {"planar": "the planar solver", "openems": "openEMS"}

BAND = np.arange(20, 401) / 200  # of the design frequency
DESIGN_ROW = int(np.argmin(np.abs(BAND - 1)))


@record
class Settings:
    fineness: float = 1.0
    threads: int | None = None  # None leaves the number to the solver
    minutes: float = 60.0  # openEMS refuses a plate that it estimates to take longer
    progress: Callable[[str], None] = lambda _: None
    solver: Solver = "planar"

    def about(self, subject: str) -> "Settings":
        """The same settings, with `subject` in front of each line of progress."""
        return replace(self, progress=lambda text: self.progress(f"{subject}: {text}"))


@record
class Solved:
    """A plate whose metal has no thickness, and whose materials have no loss."""

    frequencies: Floats
    s: Complexes  # at 50 Ω
    cells: int
    runs: int
    solver: Solver = "openems"
    # The rest comes from the planar solver alone. Figures are at the design frequency.
    error: float | None = None  # its own estimate of its |ΔS|
    radiated: float | None = None  # the largest share of one port's power
    current: "SurfaceCurrent | None" = None
    with_losses: Callable[[], Complexes] | None = None  # solves it with thickness and loss
