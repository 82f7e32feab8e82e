"""The [mask] table."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StrictBool, model_validator

from artwork.core.fields import Length, Takes, within
from artwork.core.geometry import FURTHER_LEVELS, Layer
from artwork.core.table import Table
from synth.errors import InputError, suggestion
from synth.records import record
from synth.units import NUMBER

# Portrait, in mm, smallest first.
ISO_PAPERS = {
    "A4": (210.0, 297.0),
    "A3": (297.0, 420.0),
    "A2": (420.0, 594.0),
    "A1": (594.0, 841.0),
    "A0": (841.0, 1189.0),
}
PAPERS = ISO_PAPERS | {"Letter": (215.9, 279.4), "Tabloid": (279.4, 431.8)}
CALIBRATION_LINES = (150.0, 200.0)


def _paper(name: str) -> str:
    known = {paper.lower(): paper for paper in ["auto", *PAPERS]}
    if name.lower() not in known:
        raise InputError(f'unknown paper "{name}". {suggestion(name, known.values())}')
    return known[name.lower()]


Scale = Annotated[float, Takes("a number", within(NUMBER, 1, 200, "a scale from 1 to 200"))]
Steps = Annotated[int, Field(ge=0, le=10, strict=True)]
Tone = Literal["dark", "clear"]
Resist = Literal["positive", "negative"]
Method = Literal["etch-back", "plate-up", "lift-off"]


def level_name(layer: Layer) -> str:
    return "conductor" if layer is Layer.MASK else layer.name.lower()


@record
class Exposure:
    """How one level is made. Without a resist, only the tone of its sheet is known."""

    resist: Resist | None
    method: Method
    tone: Tone  # of its shapes on the printed sheet
    working_tone: Tone  # of its shapes on the mask that lies on the plate
    windows: bool  # its alignment marks are opened, because they lie in a dark field


class LevelTable(Table):
    """How a further level differs from the conductor."""

    resist: Resist | None = None
    """The resist of this level. Default: the conductor's."""
    method: Method | None = None
    """How this level is patterned. Default: as the conductor is."""
    tone: Tone | None = None
    """The tone of this level's shapes on its sheet. Default: follows from its resist and method."""


class Calibration(Table):
    """The measured lengths of the two lines on a printed calibration page."""

    x: Length
    """The measured length of the line across the page."""
    y: Length
    """The measured length of the line up the page."""

    @property
    def correction(self) -> tuple[float, float]:
        """The scale factors that correct the printer, across the paper and along it."""
        return CALIBRATION_LINES[0] / self.x, CALIBRATION_LINES[1] / self.y

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        if any(abs(factor - 1) > 0.02 for factor in self.correction):
            x, y = CALIBRATION_LINES
            raise InputError(
                f"x and y should be within 2 % of {x:g} mm and {y:g} mm. "
                'Print the page again at "actual size", and check which line is which.'
            )
        return self


class MaskTable(Table):
    scales: Annotated[tuple[Scale, ...], Field(max_length=10)] = (10.0, 20.0)
    """The enlargements of the mask sheets, from 1 for contact film to 200."""
    paper: Annotated[str, AfterValidator(_paper)] = "auto"
    """A4 to A0, Letter or Tabloid. "auto" takes the smallest of A4 to A0 that fits."""
    tone: Tone | None = None
    """The tone of the metal on the sheet. Default: dark, or what the resist needs."""
    mirror: StrictBool | None = None
    """Whether left and right are swapped. Default: false, or what the resist needs."""
    resist: Resist | None = None
    """The resist on the plate. With it, the tone and the mirroring are worked out."""
    method: Method = "etch-back"
    """How the conductor is patterned."""
    reversals: Steps | None = None
    """How many negative-working photographic steps lie between the sheet and the working mask."""
    contact_copies: Steps = 0
    """How many contact copies lie between the sheet and the working mask."""
    calibration: Calibration | None = None
    """What was measured on the page that `stripmask calibrate` prints."""
    resistor: LevelTable | None = None
    """How the resistor level differs from the conductor."""
    dielectric: LevelTable | None = None
    """How the dielectric level differs from the conductor."""
    bridge: LevelTable | None = None
    """How the bridge level differs from the conductor."""
    windows: StrictBool = True
    """Whether alignment marks in a dark field are opened."""
    verniers: StrictBool = False
    """Whether the plate gets verniers for each further level."""

    @property
    def metal_tone(self) -> Tone:
        """Whether metal is dark or clear on the conductor's printed sheet."""
        return self.exposure(Layer.MASK).tone

    def exposure(self, layer: Layer) -> Exposure:
        """How this level is made. Films are etched, whatever is done with the conductor, and
        bridges are made as the conductor is."""
        own = self._level(layer)
        usual = "etch-back" if layer in (Layer.RESISTOR, Layer.DIELECTRIC) else self.method
        resist, method = own.resist or self.resist, own.method or usual
        tone = working = own.tone or self.tone or "dark"
        if resist:
            flips = (resist == "negative") + (method != "etch-back")
            tones: tuple[Tone, Tone] = ("dark", "clear")
            working, tone = tones[flips % 2], tones[(flips + (self.reversals or 0)) % 2]
        windows = self.windows and working == "clear" and layer is not Layer.MASK
        return Exposure(resist, method, tone, working, windows)

    def _level(self, layer: Layer) -> LevelTable:
        own = getattr(self, level_name(layer)) if layer in FURTHER_LEVELS else None
        return own or LevelTable.model_construct()

    def mirrored(self, scale: float) -> bool:
        """Whether the sheet at this scale is printed mirrored. The working mask lies image side
        down, so that side must be. A camera step and each contact copy mirror it once."""
        if self.mirror is not None or self.resist is None:
            return bool(self.mirror)
        return ((scale != 1) + self.contact_copies) % 2 == 0

    @model_validator(mode="after")
    def _one_process(self) -> Self:
        if self.resist is None:
            if given := self.model_fields_set & {"method", "reversals", "contact_copies"}:
                raise InputError(f'"{min(given)}" needs "resist". Add "positive" or "negative".')
        elif self.reversals is None:
            raise InputError(
                '"resist" needs "reversals": how many negative-working photographic steps lie '
                "between the sheet and the working mask. Give 0 if the sheet is that mask."
            )
        elif self.tone not in (None, self.metal_tone):
            raise InputError(
                f'this resist, method and number of reversals need tone = "{self.metal_tone}". '
                'Remove "tone", or correct them.'
            )
        for layer in FURTHER_LEVELS:
            own, name, tone = self._level(layer), level_name(layer), self.exposure(layer).tone
            if self.resist is None and (own.resist or own.method):
                raise InputError(
                    f'{name}: its resist and method need "resist" and "reversals" in [mask]. '
                    'Add them, or give this level only a "tone".'
                )
            if own.tone not in (None, tone):
                raise InputError(
                    f'{name}: its resist, method and number of reversals need tone = "{tone}". '
                    'Remove its "tone", or correct them.'
                )
        return self
