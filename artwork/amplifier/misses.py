"""Findings for the goals that an amplifier misses, with what stands in their way."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from artwork.amplifier.spec import AmplifierSpec
from artwork.checks.finding import Finding
from artwork.checks.goals import missed_goals
from artwork.core.goals import Goal, Outcome, level_text
from artwork.design.amplifier import MOST_STAGES
from synth.amplifier import maximum_gain

_UNBOUNDED = 200.0  # dB; a device with no S12 has no maximum gain


def amplifier_misses(
    spec: AmplifierSpec, outcomes: Iterable[Outcome], conflicts: Mapping[str, str]
) -> Iterator[Finding]:
    for outcome in outcomes:
        goal = outcome.goal
        sentences = (conflicts.get(goal.figure), _physics(spec, goal), _remedy(spec, goal))
        yield from missed_goals([outcome], " ".join(filter(None, sentences)))


def _physics(spec: AmplifierSpec, goal: Goal) -> str:
    """A sentence with the worst NFmin and the least maximum gain over a goal's band."""
    f, bare = goal.frequencies, [device.with_common_lead(0) for device in spec.devices]
    most = float(np.min(sum(maximum_gain(device.s_at(f)) for device in bare)))
    whose = "the stages' maximum gains add up to" if spec.later else "the maximum gain is"
    facts = [f"{whose} {level_text(most)}"] * (most < _UNBOUNDED)
    if bare[0].has_noise_at(f).all():
        facts.insert(0, f"NFmin is {level_text(float(bare[0].noise_at(f).nf_min.max()))}")
    return f"At their worst in this band, {' and '.join(facts)}." if facts else ""


def _remedy(spec: AmplifierSpec, goal: Goal) -> str:
    table, waive = spec.table, "or waive this finding to build the amplifier as it is."
    if spec.design.frozen or table.frozen:
        return f"Its parts are frozen: correct them, {waive}"
    if table.fixing_keys and not table.on_plate:
        return (
            f'Leave out "{table.fixing_keys[0]}" to have the networks chosen for [goals], {waive}'
        )
    more = goal.figure in ("gain", "S21") and len(table.stages) < MOST_STAGES
    return "Ask for less, " + 'give more "stages", ' * more + waive
