"""A printed part's value, resonance and π network, however it is connected."""

import math
from abc import abstractmethod
from dataclasses import field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from artwork.core.cell import ChipKind
from artwork.core.fields import millimetres
from artwork.core.geometry import Point
from artwork.core.part import Body, Site, etched_size
from artwork.core.pose import Pose
from synth.chips import NEAR_RESONANCE, ideal_impedance
from synth.constants import Complexes, Floats
from synth.lumped.capacitors import Overlay
from synth.lumped.inductor import Inductor
from synth.lumped.resistors import Film
from synth.lumped.shape import Shape, solved
from synth.medium import Medium
from synth.network.twoport import entries, series
from synth.records import record
from synth.substrate import Substrate
from synth.units import engineering, rounded

UNITS = {"capacitor": ("F", "f"), "inductor": ("H", "h"), "resistor": ("Ω", "ohm")}

_LARGEST_RISE = 2.5  # effective over static value, at about 0.8 of the self-resonance
_NOTABLE = 0.03


@record
class Printed(Body):
    connection: ClassVar[str]

    kind: ChipKind
    shape_name: str
    shape: Shape
    value: float | None  # as asked
    home: Medium  # the design's substrate and frequency
    line_width: float  # of a 50 Ω line
    # A tolerance study gives its chain matrix at the frequencies of one sweep, to spare the solve.
    known: Complexes | None = field(default=None, compare=False, kw_only=True)

    @property
    def printed_reactance(self) -> bool:
        return self.kind != "resistor"

    @abstractmethod
    def seen(self, medium: Medium) -> Complexes:
        """The impedance in Ω from which the part's value is read, at each frequency."""

    @abstractmethod
    def grounded(self, medium: Medium) -> Complexes:
        """The impedance in Ω with the part's far end at ground. Its first resonance is the part's
        self-resonance."""

    @property
    def effective_value(self) -> float:
        return float(self._value_of(self.seen(self.home), self.home)[0])

    @property
    def printed_value(self) -> float:
        return self.value or self.effective_value

    def coil(self) -> tuple[float, float] | None:
        if not isinstance(self.shape, Inductor):
            return None
        path = self.shape.centre_line
        return sum(map(math.dist, path, path[1:])) / self.shape.width, self.shape.width

    def measured(self) -> float:
        """The value by which the part is sized, or infinity if it is too near its
        self-resonance."""
        if self.kind == "resistor":
            return self.shape.guess(self.home.substrate)
        ladder = Medium(self.home.substrate, self.home.frequency * np.array([0.1, 0.4, 0.7, 1]))
        static, *higher = self._value_of(self.grounded(ladder), ladder)
        return (
            self.effective_value
            if 0 < min(higher) <= max(higher) < _LARGEST_RISE * static
            else np.inf
        )

    @cached_property
    def self_resonance(self) -> float | None:
        """The self-resonance in Hz, or None if there is none up to where the substrate is a fifth
        of a wavelength thick."""
        substrate = self.home.substrate
        band = self.home.frequency[0] / 20, 6e10 / (substrate.height * math.sqrt(substrate.er))
        for steps in (24, 8, 8):
            medium = Medium(substrate, np.geomspace(*band, steps))
            beyond = np.flatnonzero(self._value_of(self.grounded(medium), medium)[1:] < 0)
            if not beyond.size:
                return None
            band = medium.frequency[beyond[0]], medium.frequency[beyond[0] + 1]
        return float(f"{np.mean(band):.3g}")

    def chain(self, medium: Medium) -> Complexes:
        """The chain matrix of its shape alone, between lines as wide as its terminals."""
        return self._chain(medium)

    def warnings(self, medium: Medium) -> list[str]:
        found, unit = [], UNITS[self.kind][0]
        frequency, effective = self.home.frequency[0], self.effective_value
        if self.value and abs(effective / self.value - 1) > _NOTABLE:
            at, asked = engineering(frequency, "Hz"), engineering(self.value, unit)
            if abs(self.measured() / self.value - 1) > _NOTABLE:
                found.append(
                    f"its dimensions give {rounded(effective, unit)} at {at}, not {asked}. "
                    "Leave one of them out, to have it sized."
                )
            else:
                found.append(
                    f"it is {asked} at DC, but acts as {rounded(effective, unit)} at {at}. "
                    "Use a narrower film, a higher sheet_resistance, or a chip."
                )
        ladder = Medium(self.home.substrate, frequency * np.linspace(0.3, NEAR_RESONANCE, 5))
        if self.kind != "resistor" and self._value_of(self.grounded(ladder), ladder).min() < 0:
            found.append(
                f"it resonates at {rounded(self.self_resonance or 0, 'Hz')}, so its value holds "
                "over a narrow band only. Use a smaller value, finer lines, or a chip."
            )
        return found

    def etched(self, amount: float) -> Self:
        """The part with its strips wider and its gaps narrower by `amount`. A shape with no gap is
        on a level that the etch does not touch."""
        sizes, signs = vars(self.shape), {"width": 1, "gap": -1, "end_gap": -1}
        if "gap" not in sizes:
            return self
        moved = {
            key: etched_size(sizes[key], signs[key] * amount) for key in signs if sizes.get(key)
        }
        return replace(self, shape=replace(self.shape, **moved))  # type: ignore[arg-type]

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        return {"shape": self.shape_name} | {
            key: millimetres(size) if _is_length(key) else size for key, size in self._sizes.items()
        }

    def facts(self, site: Site, pose: Pose) -> dict[str, Any]:
        suffix, omega = UNITS[self.kind][1], abs(self.home.j_omega[0])
        a, b, _, d = (entry[0] for entry in entries(self._chain(self.home, joined=False)))
        facts: dict[str, Any] = {
            "shape": self.shape_name,
            "connection": self.connection,
            f"value_{suffix}": self.value,
            f"solved_{suffix}": _digits(self.effective_value),
            f"closed_forms_{suffix}": {
                name: _digits(value)
                for name, value in self.shape.closed_forms(self.home.substrate).items()
            },
            "dimensions": {
                key + "_mm" * _is_length(key): round(size, 6) if _is_length(key) else size
                for key, size in self._sizes.items()
            },
            "pi_network": {
                "series_resistance_ohm": _digits(b.real),
                "series_reactance_ohm": _digits(b.imag),
                "shunt_capacitance_f": [_digits(((x - 1) / b).imag / omega) for x in (d, a)],
            },
        }
        if self.kind == "resistor":
            facts["dc_ohm"] = _digits(self.measured())
        else:
            # With its far end grounded, since the series branch of a line can show a gain.
            z = self.grounded(self.home)[0]
            facts["q"] = round(abs(z.imag) / z.real, 1) if z.real > 1e-6 * abs(z) else None
            facts["self_resonance_hz"] = self.self_resonance
        facts |= {"width_mm": self._sizes["width"], "length_mm": self.shape.reach}
        if isinstance(self.shape, Film | Overlay):  # their levels get no etch compensation
            facts |= {"mask_width_mm": self.shape.width, "length_mm": self.shape.length}
        if isinstance(self.shape, Inductor):
            path = [pose.point(point) for point in self._current_path(self.shape, site)]
            length = sum(map(math.dist, path, path[1:]))
            facts |= {"length_mm": length, "centre_line_mm": path}
        return facts

    @abstractmethod
    def _current_path(self, inductor: Inductor, site: Site) -> list[Point]:
        """An inductor's centre line from terminal to terminal, in the part's own frame."""

    @property
    def _sizes(self) -> dict[str, Any]:
        sizes = ((key, getattr(self.shape, key)) for key in self.shape.dimensions())
        return {key: size for key, size in sizes if size is not None}

    def _chain(self, medium: Medium, joined: bool = True) -> Complexes:
        """The part's chain matrix. It is solved with the real metal, which sets the reactances,
        even where the losses are then left out."""
        if self.known is not None:
            return self.known
        home, lossless = self.home.substrate, medium.lossless
        substrate = _with_losses(medium.substrate, home) if lossless else medium.substrate
        equivalent = solved(self.shape, substrate)
        return equivalent.chain(medium, joined, lossless and self.kind != "resistor")

    def _value_of(self, z: Complexes, medium: Medium) -> Floats:
        omega = np.abs(medium.j_omega)
        if self.kind == "capacitor":
            return np.asarray(-1 / (omega * z.imag))
        return np.asarray(z.imag / omega if self.kind == "inductor" else z.real)

    def _ideal(self, medium: Medium) -> Complexes:
        return series(ideal_impedance(self.kind, self.value or self.effective_value, medium))


def _with_losses(substrate: Substrate, home: Substrate) -> Substrate:
    return replace(substrate, resistivity=home.resistivity, loss_tangent=home.loss_tangent)


def _is_length(key: str) -> bool:
    return key not in ("turns", "fingers", "folds", "crossing")


def _digits(value: float) -> float:
    return float(f"{value:.5g}")
