"""What a netlist is made of: parts, and circuits that stand for netlists of their own."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

from pydantic import PrivateAttr, StrictBool, field_serializer, field_validator

from artwork.core.fields import PartName, Takes
from artwork.core.goals import Aim, Goal
from artwork.core.part import Part
from artwork.core.process import Process
from artwork.core.table import Table, written_keys
from artwork.core.vary import Vary, read_vary, written_vary
from synth.medium import Medium
from synth.network.load import Load
from synth.records import record

if TYPE_CHECKING:
    from artwork.core.netlist import Netlist

Side = Literal["up", "down"]


@record
class SizingContext:
    """What a component needs in order to work out its dimensions."""

    medium: Medium  # at the design frequency
    process: Process
    new_name: Callable[[str], str] = str  # gives the next free name with a prefix
    bend_radius: float = 0.0
    port_spacing: float = 0.0  # that the connectors of one wall need
    blocks: Mapping[str, Callable[["SizingContext"], "Netlist"]] = field(default_factory=dict)
    folder: Path = Path()  # what file names are relative to


class Component(Table, ABC):
    """What was asked of a part or a circuit, in millimetres and SI. Its fields are its keys."""

    kind: ClassVar[str]

    part: str = ""
    """The kind of part."""
    name: PartName | None = None
    """Its name in messages and on paper. Default: numbered through the design, like line1 or C1."""

    _as_written: Mapping[str, Any] | None = PrivateAttr(default=None)

    @property
    def pin_names(self) -> tuple[str, ...]:
        return "input", "output"

    def with_keys(self, values: Mapping[str, Any]) -> Self:
        """A copy with other values, in millimetres and SI, for some of its keys."""
        changed = self.model_copy(update=values)
        changed._as_written = None
        return changed


class Primitive(Component):
    """One part. A subclass that names its `kind` is available as `part = "<kind>"`."""

    kinds: ClassVar[dict[str, type["Primitive"]]] = {}

    # `_read_vary` takes the place of this reader, which only spares pydantic a schema of `Vary`.
    vary: Annotated[Vary, Takes("a list or a table", dict)] | None = None
    """The keys that may move to meet [goals], or a table of their ranges."""

    @field_validator("vary", mode="plain")
    @classmethod
    def _read_vary(cls, value: Any) -> Vary | None:
        return None if value is None else read_vary(cls, value)

    @field_serializer("vary")
    def _written_vary(self, vary: Vary) -> Any:
        return written_vary(type(self), vary)

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        if "kind" in vars(cls):
            cls.kinds[cls.kind] = cls

    @abstractmethod
    def size(self, context: SizingContext, /) -> Part:
        """The part at its nominal dimensions."""


class Composite(Component):
    """A circuit of several parts. A subclass that names its `kind` is available to design files."""

    kinds: ClassVar[dict[str, type["Composite"]]] = {}
    exacting: ClassVar[bool] = False  # its goals are finer than the fast models are sure of

    mirrored: StrictBool = False
    """Whether it is turned over, top for bottom."""
    side: Side | None = None
    """Which side of the line one with a single port lies on. Default: the placer's choice."""

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        if "kind" in vars(cls):
            cls.kinds[cls.kind] = cls

    @property
    def prefix(self) -> str:
        """What its uses are numbered after."""
        return self.kind

    @abstractmethod
    def netlist(self, context: SizingContext) -> "Netlist":
        """Its parts and their wiring."""

    def alternatives(self) -> list[dict[str, Any]]:
        """Other values of its keys to suggest, if it cannot be made or misses as it is."""
        return []

    def weakness(self) -> str:
        """A sentence on which of its keys most likely makes it miss its goals, if one does."""
        return ""

    def goals(self, frequency: float) -> list[Goal]:
        """What its keys imply of its response, between its own ports."""
        return []

    @property
    def loads(self) -> tuple[Load, ...]:
        """What terminates each of its ports, if its keys say."""
        return ()

    def on_plate(self, loads: Sequence[Load], goals: Sequence[Goal]) -> Self:
        """Itself as a whole plate, which has these terminations and these [goals]."""
        return self

    def aim(self, frequency: float) -> Aim | None:
        """What tuning draws it towards, if that is not its ideal circuit."""
        return None


def read_component(kind: type[Component], keys: Mapping[str, Any]) -> Component:
    """Read an entry of a design file. The component remembers how it was written."""
    component = kind.model_validate(keys)
    component._as_written = keys
    return component


def written_entry(component: Component) -> dict[str, Any]:
    """The component as a design file holds it."""
    return {"part": component.kind} | dict(component._as_written or written_keys(component))
