"""Any bought n-port on the plate: a diode, a switch or a MMIC."""

import re
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, StrictInt

from artwork.parts.packaged.packages import Outline
from artwork.parts.packaged.pinout import PinUse, ports_of_letters
from artwork.parts.packaged.request import PackagedPart
from synth.errors import InputError

_Pin = Annotated[StrictInt, Field(ge=1)] | Literal["ground", "open"]


class Device(PackagedPart):
    """A part that is known by its Touchstone file, with a land for each pin of its package."""

    kind, designator = "device", "U"

    pins: Annotated[tuple[_Pin, ...], BeforeValidator(ports_of_letters)] | None = None
    """For each pin in order, the number of its port in the data, "ground" or "open"; or a
    transistor's letters. Default: a two-port lies in a named package as a transistor does;
    otherwise the first pins are the ports, and the rest are grounded."""

    @property
    def pin_names(self) -> tuple[str, ...]:
        if (ports := self._ports) < 3:
            return ("input", "output")[:ports]
        return tuple(f"P{number + 1}" for number in range(ports))

    @property
    def _ports(self) -> int:
        """How many it has, as far as that is known before its file is read."""
        if self.pins:
            return sum(isinstance(pin, int) for pin in self.pins)
        named = re.search(r"\.[syz](\d\d?)p$", self.touchstone or "", re.IGNORECASE)
        return int(named[1]) if named else 2

    def pin_uses(self, outline: Outline, ports: int) -> list[PinUse]:
        count = len(outline.leads)
        if ports > count:
            raise InputError(
                f'its data have {ports} ports, and its package has {count} pins. Give a "package" '
                "with more."
            )
        pins = self.pins or [*range(1, ports + 1), *["ground"] * (count - ports)]
        if not self.pins and ports == 2 and outline.usual_pins:
            pins = ports_of_letters(outline.usual_pins)
        numbers = sorted(pin for pin in pins if isinstance(pin, int))
        if (len(pins), self._ports, numbers) != (count, ports, [*range(1, ports + 1)]):
            raise InputError(
                f'its data have {ports} ports, and its package has {count} pins. Give "pins" an '
                f'entry for each pin: each number from 1 to {ports} once, "ground" or "open".'
            )
        return list(map(_use, pins))


def _use(pin: int | str) -> PinUse:
    if isinstance(pin, int):
        return f"P{pin}", "input" if pin == 1 else "output", pin - 1
    return ("GND", "common", None) if pin == "ground" else ("N", "open", None)
