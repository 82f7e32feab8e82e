"""The [mask] table."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StrictBool, model_validator

from artwork.core.fields import Length, within
from artwork.core.table import Table
from synth.errors import InputError, suggestion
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


Scale = Annotated[float, BeforeValidator(within(NUMBER, 1, 200, "a scale from 1 to 200"))]
Steps = Annotated[int, Field(ge=0, le=10, strict=True)]
Tone = Literal["dark", "clear"]


class Calibration(Table):
    """The measured lengths of the two lines on a printed calibration page."""

    x: Length
    y: Length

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
    paper: Annotated[str, AfterValidator(_paper)] = "auto"
    tone: Tone | None = None
    mirror: StrictBool | None = None
    resist: Literal["positive", "negative"] | None = None
    method: Literal["etch-back", "plate-up"] = "etch-back"
    reversals: Steps | None = None  # negative-working steps from the sheet to the working mask
    contact_copies: Steps = 0
    calibration: Calibration | None = None

    @property
    def metal_tone(self) -> Tone:
        """Whether metal is dark or clear on the printed sheet."""
        if self.resist is None:
            return self.tone or "dark"
        flips = (self.resist == "negative") + (self.method == "plate-up") + (self.reversals or 0)
        return "clear" if flips % 2 else "dark"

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
        return self
