"""Messages about the parts that a specification or an amplifier wrote, in their user's keys.

A message is "key: problem. Remedy." A part's own remedy suits only the user who wrote that part, so
here it gives way to a change with which the design was made again, and the problem had gone.
"""

import json
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from artwork.checks.finding import Finding
from artwork.checks.trust import thinner_slab
from artwork.design.model import Design
from artwork.design.reader import load
from artwork.pipeline.changes import Author, Change, authors, changes
from artwork.product import Plate, Product
from synth.errors import StripmaskError, UnmakeableError

Maker = Callable[[Design], Product]

_MISSES = "it misses its specification"
_LOSSY = (
    "Its lines lose too much. Use thicker or smoother metal or a lower loss_tangent, or ask for "
    "less, such as a wider band or a lower order."
)
_OTHERWISE = "Ask for less, or use a lower frequency or a substrate of lower er."
_TOO_SHORT = "its lines are too short for the size of its parts and junctions."
_CROWDED = "its lines cannot be drawn with the room that its junctions and its neighbours leave."
_APART = 'Part it from its neighbours with more line, or in a circuit with another "heading".'
_FROZEN = "Change the design that it was frozen from, and freeze that again."
_VERIFY = "Check it with verify."
_TRIED_FOR_A_WARNING = 2  # changes of each sort, since such a build succeeds and should be quick


def misses(design: Design, plate: Plate) -> Iterator[str]:
    """A warning for each specification that the plate misses."""
    for promise in plate.drawing.layout.circuit.promises:
        implied = (o for o in plate.outcomes if o.block == promise.block and not o.goal.asked)
        if missed := [outcome for outcome in implied if not outcome.met]:
            # Loss also rounds the edges of a pass band.
            worst = min(
                missed, key=lambda outcome: (outcome.goal.figure == "ripple", outcome.margin)
            )
            lossy = worst.goal.cause == "loss"
            advice = _FROZEN if design.frozen else _LOSSY if lossy else _OTHERWISE
            if plate.field and not design.frozen:
                advice = promise.spec.weakness() or _for_solved(plate) or advice
            yield f"{promise.key}: {_MISSES}: {'; '.join(map(str, missed))}. {advice}"


def _for_solved(plate: Plate) -> str:
    """A change is tried on the fast models, which do not see why a solved plate misses."""
    circuit = plate.drawing.layout.circuit
    if (height := thinner_slab(circuit.substrate, circuit.frequency)) is None:
        return ""
    return f'The slab is thick for this frequency: try substrate.height = "{height:g} mm".'


def advised(design: Design, product: Callable[[], Product], make: Maker) -> Product:
    """The design's product or its refusal, with remedies that its user can follow. `make` gives the
    product of a changed design."""
    adviser = _Adviser(design, make)
    try:
        made = product()
    except UnmakeableError as error:
        error.args = (adviser.refusal(str(error)),)
        raise
    adviser.solved = {plate.drawing.name for plate in made.plates if plate.field}
    failed = tuple(map(adviser.finding, made.failed))
    return replace(made, failed=failed, warnings=tuple(map(adviser.warning, made.warnings)))


@dataclass
class _Adviser:
    design: Design
    make: Maker
    trials: dict[str, Product | None] = field(default_factory=dict)
    solved: set[str] = field(default_factory=set)  # the plates that the field solver predicts

    def refusal(self, message: str) -> str:
        text = re.sub(r"^amplifier: (plates\.)?(?=(in|out)put\b)", "plates.", message)
        if (author := _author(self.design, text)) is None:
            return message
        key, problem, own = _split(text)
        key = _as_written(author, key)
        if "size" in own or "process.ground" in own or ".lettering" in key:
            return f"{key}: {problem} {own}"
        fields = set(type(author.spec).model_fields if author.spec else ()) - {"side", "part"}
        if fields & {*re.findall(r"\w+", own), problem.partition(":")[0]}:
            return f"{key}: {problem} {own} {remedy(self, author)}".rstrip()
        if author.spec and re.search(r"route|\bleg|too short|too close", f"{problem} {own}"):
            problem = _CROWDED if author.is_part else _TOO_SHORT
        otherwise = _otherwise(author) if author.spec else own
        return f"{key}: {problem} {remedy(self, author) or otherwise}"

    def finding(self, finding: Finding) -> Finding:
        if (author := _author(self.design, finding.key)) is None:
            return finding
        key, advice = _as_written(author, finding.key), finding.remedy
        if ".lettering" not in key and not advice.startswith("Raise process."):
            advice = remedy(self, author)
            if limit := re.search(r"lower (process\.\w+)", finding.remedy):
                advice += f" {'Or lower' if advice else 'Lower'} {limit[1]}, if the shop allows."
            elif not advice:
                advice = _otherwise(author)
        return replace(finding, key=key, remedy=advice.strip())

    def warning(self, text: str) -> str:
        if (author := _author(self.design, text)) is None:
            return text
        key, problem, own = _split(text)
        written = _as_written(author, key)
        if author.plate in self.solved and own != _LOSSY:
            return f"{written}: {problem} {own}".rstrip()
        if problem.startswith(_MISSES):
            own = remedy(self, author, "It is met with", lossy=own == _LOSSY) or own
        elif author.is_amplifier:  # which takes too long to design again for a warning
            if own not in ("", _VERIFY) and ".chain" in key:
                own += " To edit this part, freeze the design."
        elif own != _VERIFY:
            own = f"{_VERIFY} {remedy(self, author, without=problem)}"
        return f"{written}: {problem} {own}".rstrip()

    def trial(self, author: Author, change: Change, anew: bool) -> Product | None:
        """The product of the author's plate with this change, or None if that is refused.
        Without `anew`, only a trial that was made before counts."""
        name = f"{'amplifier' if author.is_amplifier else author.plate}: {_words(change)}"
        if anew and name not in self.trials:
            try:
                with warnings.catch_warnings(action="ignore"):
                    changed = load(self.design.document, change, self.design.folder)
                    self.trials[name] = self.make(_alone(changed, author))
            except StripmaskError:
                self.trials[name] = None
        return self.trials.get(name)


def remedy(
    adviser: _Adviser,
    author: Author,
    lead: str = "It is avoided with",
    *,
    lossy: bool = False,
    without: str | None = None,
) -> str:
    """A sentence with the first change after which the author's parts pass their checks, meet their
    specification and lack the warning `without`. It is empty if there is none."""
    for sort in changes(adviser.design, author, lossy):
        for number, change in enumerate(sort):
            anew = not without or number < _TRIED_FOR_A_WARNING
            if (product := adviser.trial(author, change, anew)) is None:
                continue
            own = [text for text in product.warnings if _author(adviser.design, text) == author]
            left = {_kind(_split(text)[1]) for text in own}
            failed = any(_author(adviser.design, f.key) == author for f in product.failed)
            if not (failed or left & {_MISSES, _kind(without or _MISSES)}):
                in_the_way = (f"Move what {k} holds. " for k, x in change.items() if x == [])
                return f"{''.join(in_the_way)}{lead} {_words(change)}."
    return ""


def _author(design: Design, text: str) -> Author | None:
    """The table that wrote what a key, or the message that it starts, is about."""
    for author in authors(design):
        keys = [author.key, author.key.removesuffix(".spec")]
        after = r"[:.]" if author.is_amplifier else r":| \("
        if any(re.match(rf"{re.escape(key)}($|{after})", text) for key in keys):
            return author
    return None


def _otherwise(author: Author) -> str:
    """What is left to say when no change that was tried has helped."""
    return f"{_APART} Otherwise {_OTHERWISE.lower()}" if author.is_part else _OTHERWISE


def _as_written(author: Author, key: str) -> str:
    if not author.is_amplifier:
        return key
    return re.sub(r"\.chain\[\d+\]", "", key).replace(author.key, author.table, 1)


def _alone(design: Design, author: Author) -> Design:
    """The design without the plates that the author has no part in."""
    if author.is_amplifier:
        return replace(design, plates={}, housing=None)
    plates = {n: table for n, table in design.plates.items() if author.plate in (n, None)}
    housed = tuple(n for n in design.housing.plates if n in plates) if design.housing else ()
    housing = replace(design.housing, plates=housed) if design.housing and housed else None
    return replace(design, plates=plates, amplifier=None, housing=housing)


def _split(message: str) -> tuple[str, str, str]:
    """Its key, its problem and its remedy."""
    key, _, text = message.partition(": ")
    problem, _, advice = text.partition(". ")
    return key, problem.removesuffix(".") + ".", advice


def _kind(problem: str) -> str:
    """A problem without its figures."""
    return re.sub(r"[\d.]", "", problem.partition(":")[0])


def _words(change: Change) -> str:
    return " and ".join(f"{key} = {json.dumps(value)}" for key, value in change.items())
