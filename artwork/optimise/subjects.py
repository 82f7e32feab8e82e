"""What is tuned as one: a whole plate, or a specification that is a block on it."""

from collections.abc import Iterator
from dataclasses import replace

from artwork.core.circuit import Circuit, Promise
from artwork.core.layout import Layout
from artwork.optimise.variables import Variable, asked_variables, own_variables
from synth.records import record


@record
class Subject:
    nominal: Circuit  # of the whole plate
    promise: Promise | None = None
    to_goals: bool = False  # it is drawn to [goals], and not only to its ideal

    @property
    def name(self) -> str:
        block = self.promise.block if self.promise else ""
        return f"{self.nominal.name} {block[:-1]}".rstrip()

    def within(self, layout: Layout) -> Layout:
        """Its share of a plate, with ports of its own."""
        return layout.block(self.promise) if self.promise else layout

    def parts(self) -> list[int]:
        return self.nominal.block(self.promise.block if self.promise else "")

    def variables(self, layout: Layout) -> list[Variable]:
        written = {i for each in _live(self.nominal) for i in self.nominal.block(each.block)}
        parts = self.parts()
        # A specification may name further keys of its own parts, which then move as the others do.
        named = [
            replace(variable, asked=variable.index not in written)
            for variable in asked_variables(layout, self.nominal)
            if variable.index in parts and (self.to_goals or variable.index in written)
        ]
        own = own_variables(layout, sorted(written) if self.to_goals else parts, written)
        taken = {(variable.index, variable.key) for variable in named}
        return named + [variable for variable in own if (variable.index, variable.key) not in taken]


def subjects(nominal: Circuit) -> Iterator[Subject]:
    """In the order in which they are tuned. A specification inside another moves with that one."""
    live = _live(nominal) if nominal.corrected else []
    outermost = [p for p in live if not any(_inside(p, other) for other in live)]
    yield from (Subject(nominal, promise) for promise in outermost if promise.block)
    whole = next((promise for promise in outermost if not promise.block), None)
    if nominal.goals and (live or any(wiring.component.vary for wiring in nominal.wiring)):
        yield Subject(nominal, whole, to_goals=True)
    elif nominal.corrected and (whole or not outermost):
        yield Subject(nominal, whole)


def _live(nominal: Circuit) -> list[Promise]:
    return [promise for promise in nominal.promises if not promise.frozen]


def _inside(inner: Promise, outer: Promise) -> bool:
    return inner.block != outer.block and inner.block.startswith(outer.block)
