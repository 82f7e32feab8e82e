"""A sized part: a strip that may be folded, a rigid body, or a strip that ends in a body."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import field, replace
from typing import Any, Self

from artwork.core.cell import Cell
from artwork.core.geometry import Point
from artwork.core.pose import Heading, Pose
from artwork.core.process import Process
from artwork.core.route import Route
from synth.constants import Complexes
from synth.errors import InputError
from synth.medium import Medium
from synth.records import public_record, record


@record
class Strip:
    width: float
    length: float  # along the centre line; zero for a feed whose length the placer chooses
    z0: float | None = None  # as asked, when the width was not
    degrees: float | None = None  # as asked, when the length was not
    route: Route | None = None  # as asked
    bend_radius: float = 0.0
    asked: "Strip | None" = None  # the nominal strip, if this one was frozen


@record
class Site:
    """What a body finds around it."""

    before: float  # the width of the strip that leads to it
    after: float = 0.0
    covered_before: float = 0.0  # how much of its length a branch at that end takes up
    covered_after: float = 0.0
    clear_before: float = 0.0  # how far a wide body must keep from a branch at that end
    clear_after: float = 0.0
    # Once it is placed, how far each of its ground lands runs.
    to_edge: tuple[float, ...] = field(default=(), kw_only=True)


@record
class Dimension:
    """A size of a body that tuning may move, in mm."""

    value: float
    low: float
    high: float
    # A change that matters about as much as a radian of line, or a factor e of impedance.
    scale: float


class Body(ABC):
    """The rigid piece of a part: one source for its shape and its behaviour."""

    @property
    def width(self) -> float | None:
        """The width of its pins; None when it adapts to its neighbours."""
        return None

    @property
    def width_at_branch(self) -> float | None:
        """The width of its pins where a branch adjoins it."""
        return self.width

    @property
    def one_sided(self) -> bool:
        """Whether it keeps to the left of its pins, and leaves the right to a branch."""
        return False

    @property
    def handed(self) -> bool:
        """Whether it holds a package, which has no mirror image."""
        return False

    @property
    def coupled(self) -> bool:
        """Whether it works by strips side by side, whose ends no fast model has within 0.02."""
        return False

    @property
    def printed_reactance(self) -> bool:
        """Whether it is a printed inductor or capacitor, which couples to the metal around it."""
        return False

    @abstractmethod
    def cell(self, site: Site) -> Cell:
        """Its shape."""

    @abstractmethod
    def nport(self, site: Site, medium: Medium) -> Complexes:
        """Its S-parameters at 50 Ω: [frequency, pin, pin]."""

    def noise(self, site: Site, medium: Medium) -> Complexes | None:
        """The correlation of its noise waves over k·290 K; None if it is passive."""
        return None

    def ideal(self, site: Site, medium: Medium) -> Complexes:
        """The S-parameters that stand for it in the ideal circuit."""
        return self.nport(site, medium)

    def etched(self, amount: float) -> Self:
        """The body with its strips wider by `amount`, or itself if the etch is not modelled."""
        return self

    def dimensions(self, process: Process) -> dict[str, Dimension]:
        """What tuning may move, by the key that fixes it in a design file."""
        return {}

    def resized(self, values: Mapping[str, float]) -> Self:
        """The body with some of its `dimensions` at these values."""
        return replace(self, **values)  # type: ignore[type-var]

    def current_path(self, site: Site) -> list[Point]:
        """Where one current runs through it, for the flux that it shares with strips."""
        return []

    @property
    def printed_value(self) -> float | None:
        """The value in F, H or Ω of a part that is made on the plate."""
        return None

    def coil(self) -> tuple[float, float] | None:
        """The squares of metal that DC runs through in it, and their width, if it is a coil."""
        return None

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        """The design-file keys that fix what it chose for itself. None takes a key out."""
        return {}

    def warnings(self, medium: Medium) -> list[str]:
        """Why it may not do what was asked at the design frequency."""
        return []

    def facts(self, site: Site, pose: Pose) -> dict[str, Any]:
        """What design.json says about it. A key ends in its unit."""
        return {}


@record
class DcFeed:
    """What is connected to a part's DC pad."""

    voltage: float | None = None
    current: float | None = None  # that its load takes
    fed_from: str | None = None  # the part from whose bypass a wire comes, in place of a supply


@public_record
class Part:
    name: str
    kind: str
    strip: Strip | None = None
    body: Body | None = None
    branch: bool = False  # it has one pin, and hangs off a line instead of carrying it
    side: Heading | None = None  # of a branch, as asked
    mirrored: bool | None = None  # its body, as asked
    feed: bool = False  # its length is no promise
    lumped: bool = False
    dc: DcFeed = field(default_factory=DcFeed)

    @property
    def free(self) -> bool:
        """Whether it is a feed whose length the placer chooses."""
        return self.strip is not None and not self.strip.length


def etched_size(size: float, change: float) -> float:
    """A width or a gap after an etch error has added `change` to it."""
    if size + change < size / 10:
        raise InputError(
            f"etch: an error of {abs(change) * 1e3:.3g} µm takes away a strip or a gap of "
            f"{size * 1e3:.3g} µm. Give a smaller one, or keep wider metal with process.min_width."
        )
    return size + change
