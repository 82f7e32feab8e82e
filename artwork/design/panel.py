"""The [panel] table."""

from typing import Annotated

from pydantic import Field

from artwork.core.fields import Distance, Length
from artwork.core.table import Table

MOST_COPIES = 1000  # on a panel


class PanelEntry(Table):
    plate: str
    """The name of the plate."""
    design: str | None = None
    """The design that it belongs to. Default: this one."""
    count: Annotated[int, Field(ge=1, le=MOST_COPIES, strict=True)] | None = None
    """How many copies there are. Default: a share of the room that is left."""


class PanelTable(Table):
    size: tuple[Length, Length]
    """The width and the height of the blank."""
    street: Length = 0.25
    """The distance between plates, which is the saw's kerf."""
    margin: Distance = 2.0
    """The room around each block of plates: at least 1 mm, and twice the street."""
    plates: Annotated[tuple[PanelEntry, ...], Field(max_length=50)] = ()
    """The plates on the blank. Default: all of this design's."""
