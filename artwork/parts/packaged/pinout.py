"""What each pin of a package is used for."""

from typing import Annotated, Any

from pydantic import AfterValidator

from artwork.core.device import Role
from artwork.parts.packaged.packages import Outline
from synth.errors import InputError

PinUse = tuple[str, Role, int | None]  # a pin's label, its role, and its port in the data

_USES: dict[str, PinUse] = {
    **{letter: (letter, "input", 0) for letter in "BG"},
    **{letter: (letter, "output", 1) for letter in "CD"},
    **{letter: (letter, "common", None) for letter in "ES"},
    "N": ("N", "open", None),
}


def _checked(pins: str) -> str:
    roles = [_USES[letter][1] if letter in _USES else "" for letter in pins.upper()]
    if (
        "" in roles
        or [roles.count("input"), roles.count("output")] != [1, 1]
        or "common" not in roles
    ):
        raise InputError(
            f'"{pins}" is not a pin-out. Give a letter for each pin, like "BECE": one B or G, one '
            "C or D, E or S for each common pin, and N for one that is not connected."
        )
    return pins.upper()


Pins = Annotated[str, AfterValidator(_checked)]


def transistor_pins(pins: str | None, outline: Outline) -> list[PinUse]:
    """The use of each pin of a package, from its letters or else from the usual ones."""
    if len(letters := pins or outline.usual_pins or "") != len(outline.leads):
        raise InputError(
            f'the package has {len(outline.leads)} pins. Give "pins" a letter for each, in order.'
        )
    return [_USES[letter] for letter in letters]


def ports_of_letters(pins: Any) -> Any:
    """A transistor's letters as the list that any other device takes. A list stays as it is."""
    if not isinstance(pins, str):
        return pins
    uses = [_USES[letter] for letter in _checked(pins)]
    words = {"common": "ground", "open": "open"}
    return [words[role] if port is None else port + 1 for _, role, port in uses]
