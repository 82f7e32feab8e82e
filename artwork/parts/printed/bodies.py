"""A printed part in series with the chain, or from it to ground: its shape and its behaviour."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from artwork.design.fields import millimetres
from artwork.geometry import GRID, Frame, bar
from artwork.parts.base import Body, ChipKind, Footprint, Net, Site
from artwork.parts.printed import drawing
from synth import junctions
from synth.amplifier.conversions import impedance
from synth.chips import ideal_impedance
from synth.constants import Complexes, Floats
from synth.lumped.inductors import Inductor, Loop
from synth.lumped.shape import Shape, solved
from synth.medium import Medium
from synth.substrate import Substrate
from synth.twoport import cascade, entries, scattering, series, shorted, strip
from synth.units import engineering, rounded

UNITS = {"capacitor": ("F", "f"), "inductor": ("H", "h"), "resistor": ("Ω", "ohm")}

_MOST_GAIN = 2.5  # of the effective value over the static one: 0.8 of the resonance
_NEAR_RESONANCE = 1.5  # times the design frequency
_NOTABLE = 0.03


@dataclass(frozen=True)
class Printed(Body):
    kind: ChipKind
    shape_name: str
    shape: Shape
    value: float | None  # as asked
    home: Medium  # the design's substrate and frequency
    line_width: float  # of 50 Ω

    @abstractmethod
    def seen(self, medium: Medium) -> Complexes:
        """The impedance that its value is read from."""

    @abstractmethod
    def grounded(self, medium: Medium) -> Complexes:
        """Its impedance with its far end at ground, whose first resonance is its own."""

    @property
    def effective_value(self) -> float:
        return float(self._value_of(self.seen(self.home), self.home)[0])

    def measured(self) -> float:
        """The value to size it by; infinite where it is too near its resonance."""
        if self.kind == "resistor":
            return self.shape.guess(self.home.substrate)
        ladder = Medium(self.home.substrate, self.home.frequency * np.array([0.1, 0.4, 0.7, 1]))
        static, *higher = self._value_of(self.grounded(ladder), ladder)
        return (
            self.effective_value if 0 < min(higher) <= max(higher) < _MOST_GAIN * static else np.inf
        )

    def self_resonance(self) -> float | None:
        """Searched up to where the substrate is a fifth of a wavelength thick."""
        substrate = self.home.substrate
        band = self.home.frequency[0] / 20, 6e10 / (substrate.height * math.sqrt(substrate.er))
        for steps in (24, 8, 8):
            medium = Medium(substrate, np.geomspace(*band, steps))
            beyond = np.flatnonzero(self._value_of(self.grounded(medium), medium)[1:] < 0)
            if not beyond.size:
                return None
            band = medium.frequency[beyond[0]], medium.frequency[beyond[0] + 1]
        return float(f"{np.mean(band):.3g}")

    def cautions(self) -> list[str]:
        found, unit = [], UNITS[self.kind][0]
        frequency, effective = self.home.frequency[0], self.effective_value
        if self.value and abs(effective / self.value - 1) > _NOTABLE:
            found.append(
                f"at {engineering(frequency, 'Hz')} it acts as {rounded(effective, unit)}, not as "
                f"{engineering(self.value, unit)}. Fix fewer of its dimensions, or use a chip."
            )
        ladder = Medium(self.home.substrate, frequency * np.linspace(0.3, _NEAR_RESONANCE, 5))
        if self.kind != "resistor" and self._value_of(self.grounded(ladder), ladder).min() < 0:
            found.append(
                f"it resonates at {rounded(self.self_resonance() or 0, 'Hz')}, so its value holds "
                "over a narrow band only. Use a smaller value, finer lines, or a chip."
            )
        return found

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        sizes = {key: getattr(self.shape, key) for key in self.shape.dimensions()}
        return {"shape": self.shape_name} | {
            key: millimetres(size) if _is_length(key) else size
            for key, size in sizes.items()
            if size is not None
        }

    def facts(self, site: Site, frame: Frame) -> dict[str, Any]:
        suffix, omega = UNITS[self.kind][1], abs(self.home.j_omega[0])
        a, b, _, d = (entry[0] for entry in entries(self._chain(self.home, joined=False)))
        sizes = {key: getattr(self.shape, key) for key in self.shape.dimensions()}
        facts: dict[str, Any] = {
            "shape": self.shape_name,
            "connection": "shunt" if isinstance(self, Shunt) else "series",
            f"value_{suffix}": self.value,
            f"solved_{suffix}": _digits(self.effective_value),
            f"closed_forms_{suffix}": {
                name: _digits(value)
                for name, value in self.shape.closed_forms(self.home.substrate).items()
            },
            "dimensions": {
                key + "_mm" * _is_length(key): round(size, 6) if _is_length(key) else size
                for key, size in sizes.items()
                if size is not None
            },
            "pi_network": {
                "series_resistance_ohm": _digits(b.real),
                "series_reactance_ohm": _digits(b.imag),
                "shunt_capacitance_f": [_digits(((x - 1) / b).imag / omega) for x in (d, a)],
            },
        }
        if self.kind != "resistor":
            # With its far end grounded, since the series branch of a line can show a gain.
            z = self.grounded(self.home)[0]
            facts["q"] = round(abs(z.imag) / z.real, 1) if z.real > 1e-6 * abs(z) else None
            facts["self_resonance_hz"] = self.self_resonance()
        if isinstance(self.shape, Inductor):
            path = [frame.point(point) for point in self._current_path(self.shape, site)]
            length = sum(map(math.dist, path, path[1:]))
            facts |= {"width_mm": self.shape.width, "length_mm": length, "centre_line_mm": path}
        return facts

    @abstractmethod
    def _current_path(self, inductor: Inductor, site: Site) -> list[tuple[float, float]]: ...

    def _chain(self, medium: Medium, joined: bool = True) -> Complexes:
        """Real metal sets the reactances, even where the losses are left out."""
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


@dataclass(frozen=True)
class Series(Printed):
    """Beside a branch it stands off on a land of 50 Ω."""

    @property
    def width(self) -> float:
        return self.shape.terminal_width

    @property
    def width_at_branch(self) -> float:
        return self.line_width

    @property
    def one_sided(self) -> bool:
        return isinstance(self.shape, Loop)

    def footprint(self, site: Site) -> Footprint:
        before, after = site.clear_before, site.clear_after
        own = drawing.footprint(self.shape).moved(before)
        end, last = before + self.shape.reach, Net.ENTRY if own.etched_through else Net.EXIT
        lands = [(Net.ENTRY, bar(0, before, self.line_width))] if before else []
        lands += [(last, bar(end, end + after, self.line_width))] if after else []
        return replace(
            own,
            metal=(*own.metal, *lands),
            length=end + after,
            entry_width=self.line_width if before else self.width,
            exit_width=self.line_width if after else self.width,
        )

    def response(self, site: Site, medium: Medium) -> Complexes:
        chain, land = self._chain(medium), medium.line(self.line_width)
        if site.clear_before:
            step = junctions.through_step(medium, self.line_width, self.width)
            chain = cascade(strip(land, site.clear_before), step, chain)
        if site.clear_after:
            step = junctions.through_step(medium, self.width, self.line_width)
            chain = cascade(chain, step, strip(land, site.clear_after))
        return scattering(chain)

    def ideal(self, site: Site, medium: Medium) -> Complexes:
        return scattering(self._ideal(medium))

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        return super().frozen_keys(site) | {"land_width": millimetres(self.line_width)}

    def seen(self, medium: Medium) -> Complexes:
        return self._chain(medium, joined=False)[:, 0, 1]

    def grounded(self, medium: Medium) -> Complexes:
        return impedance(shorted(self._chain(medium, joined=False))[:, 0, 0])

    def _current_path(self, inductor: Inductor, site: Site) -> list[tuple[float, float]]:
        return [(x + site.clear_before, y) for x, y in inductor.centre_line]


@dataclass(frozen=True)
class Shunt(Printed):
    """It starts at the edge of the chain, and a via or a bypass follows it."""

    ending: Body

    @property
    def width(self) -> float:
        return self.shape.terminal_width

    def footprint(self, site: Site) -> Footprint:
        edge = site.before / 2
        own, end = drawing.footprint(self.shape).moved(edge), edge + self.shape.reach
        tail = self.ending.footprint(Site(self.width)).moved(end + self._to_ending)
        last = Net.ENTRY if own.etched_through else Net.EXIT
        metal = (
            (Net.ENTRY, bar(0, edge, self.width + 4 * GRID)),  # a curved strip must leave no ledge
            *own.metal,
            (last, bar(end, end + self._to_ending, self.width)),
            *((last if net is Net.ENTRY else net, shape) for net, shape in tail.metal),
        )
        return replace(
            own, metal=metal, length=0.0, vias=tail.vias, mounted=tail.mounted, dc_pad=tail.dc_pad
        )

    def response(self, site: Site, medium: Medium) -> Complexes:
        return shorted(self._to_ground(site, medium))

    def ideal(self, site: Site, medium: Medium) -> Complexes:
        return shorted(self._ideal(medium))

    def seen(self, medium: Medium) -> Complexes:
        """At the centre of a 50 Ω line."""
        *_, arm = junctions.tee(medium, self.line_width, self.line_width, self.width)
        whole = cascade(arm, self._to_ground(Site(self.line_width), medium))
        return np.asarray(whole[:, 0, 1] / whole[:, 1, 1])

    def grounded(self, medium: Medium) -> Complexes:
        # A bypass is an open circuit at low frequencies, and no part of the coil's resonance.
        if self.ending.footprint(Site(self.width)).mounted:
            return impedance(shorted(self._chain(medium))[:, 0, 0])
        return self.seen(medium)

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        return super().frozen_keys(site) | self.ending.frozen_keys(Site(self.width))

    def current_path(self, site: Site) -> list[tuple[float, float]]:
        return self._current_path(self.shape, site) if isinstance(self.shape, Inductor) else []

    @property
    def _to_ending(self) -> float:
        return -self.ending.footprint(Site(self.width)).bounds[0]

    def _to_ground(self, site: Site, medium: Medium) -> Complexes:
        line, end = medium.line(self.width), self.ending.response(Site(self.width), medium)
        return cascade(
            strip(line, site.before / 2),
            self._chain(medium),
            strip(line, self._to_ending),
            series(impedance(end[:, 0, 0])),
        )

    def _current_path(self, inductor: Inductor, site: Site) -> list[tuple[float, float]]:
        path = [(x + site.before / 2, y) for x, y in inductor.centre_line]
        return [*path, (path[-1][0] + self._to_ending, 0.0)]


def _with_losses(substrate: Substrate, home: Substrate) -> Substrate:
    return replace(substrate, resistivity=home.resistivity, loss_tangent=home.loss_tangent)


def _is_length(key: str) -> bool:
    return key not in ("turns", "fingers", "folds", "crossing")


def _digits(value: float) -> float:
    return float(f"{value:.5g}")
