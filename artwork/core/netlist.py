"""Which ends of which parts meet: along a chain, or as a circuit names its joints."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from artwork.core.geometry import Heading
from artwork.core.path import Leg, Route
from artwork.design.netlist import Wired, port_joint
from artwork.parts.base import Part, Site
from synth.errors import InputError, located


@dataclass(frozen=True)
class End:
    joint: str
    inwards: Heading  # from the joint into the part. On a chain, a branch's may be either side


Ends = tuple[End, ...]  # of one part: those that it is entered by, then those that it is left by


def along_chain(parts: Sequence[Part]) -> tuple[Ends, ...]:
    count = sum(not part.branch for part in parts)
    joints = iter([port_joint(0), *(f"#{n}" for n in range(1, count)), port_joint(1)])
    wiring, at = list[Ends](), next(joints)
    for part in parts:
        if part.branch:
            wiring.append((End(at, part.side or Heading.UP),))
        else:
            wiring.append((End(at, Heading.RIGHT), End(at := next(joints), Heading.LEFT)))
    return tuple(wiring)


def as_named(
    entries: Sequence[Wired], parts: Sequence[Part], key: str
) -> tuple[tuple[Part, ...], tuple[Ends, ...]]:
    """Each strip gets its route. A part with no "from" starts where the one before it ended."""
    routed, wiring, last = [], list[Ends](), tuple[str, ...]()
    for index, (entry, part) in enumerate(zip(entries, parts, strict=True)):
        with located(f"{key}[{index}]"):
            route = _route(entry, part)
            start = entry.start or last
            end = entry.end or (() if part.branch else (f"#{index}",))
            _require_ends(part, start, end)
        first, final = route.legs[0].heading, route.legs[-1].heading.opposite
        wiring.append((*(End(j, first) for j in start), *(End(j, final) for j in end)))
        routed.append(replace(part, strip=replace(part.strip, route=route)) if part.strip else part)
        last = end or start
    _require_junctions(wiring, key)
    return tuple(routed), tuple(wiring)


def _route(entry: Wired, part: Part) -> Route:
    heading = entry.heading or part.side or (Heading.UP if part.branch else Heading.RIGHT)
    if not (part.strip and part.strip.route):
        return Route((Leg(heading, stretch=1),))
    if entry.heading not in (None, part.strip.route.legs[0].heading):
        raise InputError('"heading" and "route" start different ways. Leave out "heading".')
    return part.strip.route


def _require_ends(part: Part, start: tuple[str, ...], end: tuple[str, ...]) -> None:
    wanted = (1, 0 if part.branch else 1)
    if part.body and not part.branch:
        footprint = part.body.footprint(Site(1, 1))
        wanted = (len(footprint.entry_offsets), len(footprint.exit_offsets))
    for name, joints, count in zip(("from", "to"), (start, end), wanted, strict=True):
        if len(joints) != count:
            what = ("no joint", "one joint", f"a list of {count} joints")[min(count, 2)]
            raise InputError(f'this {part.kind} takes {what} as its "{name}". Correct that key.')


def _require_junctions(wiring: Sequence[Ends], key: str) -> None:
    meeting: dict[str, list[tuple[int, Heading]]] = defaultdict(list)
    for index, ends in enumerate(wiring):
        for end in ends:
            meeting[end.joint].append((index, end.inwards))
    for joint, arrivals in meeting.items():
        ways = [way for _, way in arrivals]
        where = "at its end" if joint.startswith("#") else f'at "{joint}"'
        is_port = joint in map(port_joint, range(len(meeting)))
        if len(ways) > 1 and is_port:
            problem = f"{where} it meets another part. A port is the end of one: add a feed."
        elif len(ways) == 1 and not is_port:
            problem = f'{where} it meets nothing. Check the name; an open end is a "stub".'
        elif len(set(ways)) < len(ways):
            problem = f'{where} two parts run the same way. Change a "heading" or a "route".'
        elif len(ways) == 2 and ways[0] is not ways[1].opposite:
            problem = f'{where} two parts meet at a corner. Put the corner inside a "route".'
        else:
            continue
        raise InputError(f"{key}[{arrivals[-1][0]}]: {problem}")
