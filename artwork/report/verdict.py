"""The outcome of a build in words, for the terminal, a notebook and the report."""

from collections.abc import Mapping
from typing import Any

from artwork.core.goals import UNIT_SUFFIXES, limits_text
from artwork.product import Verdict
from synth.units import engineering, rounded, spans

Data = Mapping[str, Any]

_BEST_SHOWN = 40  # dB of return loss; more says nothing about a real plate


def verdict(summary: Data) -> tuple[str, str]:
    """The headline of a build's verdict, and the sentences that support it."""
    waived, headline = len(summary["waived"]), Verdict(summary["verdict"]).headline
    facts = [f"All checks pass{f', but for {waived} waived' if waived else ''}."]
    facts += [
        f"{goal['figure']}: {goal['meaning']} is {_worst(goal)}, for {_limits(goal)}."
        for goal in summary["goals"]
        if not goal["met"]
    ]
    if amplifier := summary.get("amplifier"):
        noise = amplifier["noise_figure_db"]
        facts.append(
            f"Predicted at {engineering(summary['frequency_hz'], 'Hz')}: "
            f"{amplifier['gain_db']:.1f} dB gain"
            f"{'' if noise is None else f' and {noise:.2f} dB noise figure'}."
        )
        facts.append(f"It is {_stability(amplifier)}.")
    else:
        deviations = ((name, deviation_words(summary, name)) for name in summary["plates"])
        facts += [f"{name}: {words}." for name, words in deviations if words]
    return headline, " ".join(facts)


def goal_rows(summary: Data) -> list[list[str]]:
    """A table of each goal beside its predicted figure, with its headings first."""
    rows = [
        [
            goal["figure"],
            goal["meaning"],
            spans([goal["band_hz"]]),
            _limits(goal),
            _worst(goal),
            "met" if goal["met"] else "MISSED",
        ]
        for goal in summary["goals"]
    ]
    return [["figure", "meaning", "band", "asked", "predicted", ""], *rows] if rows else []


def _limits(goal: Data) -> str:
    unit, suffix = _unit(goal)
    return limits_text(goal.get(f"min{suffix}"), goal.get(f"max{suffix}"), unit)


def _worst(goal: Data) -> str:
    unit, suffix = _unit(goal)
    return f"{goal[f'worst{suffix}']:.2f} {unit}".rstrip()


def _unit(goal: Data) -> tuple[str, str]:
    return next(each for each in UNIT_SUFFIXES.items() if f"worst{each[1]}" in goal)


def deviation_words(summary: Data, plate: str) -> str:
    """A phrase for how far a plate is from what was asked, or "" if that has no measure."""
    if (deviation := summary["plates"][plate]["delta_s"]) is None:
        return ""
    facts = summary["plates"][plate]
    how = "solved" if facts["tuned"] or facts["solver"] == "field" else "predicted"
    if plate in summary.get("amplifier", {}).get("networks", ()):
        return f"{how} to be {deviation:.4f} from its target reflection"
    if facts["solver"] == "field" and any(
        goal["figure"].startswith(f"{plate}:") for goal in summary["goals"]
    ):
        return ""  # it is judged by its goals, for which tuning leaves the ideal lines
    return f"{how} |ΔS| {deviation:.4f} from the ideal chain"


def artwork_words(plate: Data) -> list[str]:
    """Sentences that say what was read for a plate of imported artwork, and what is known of it."""
    read, lines = plate["artwork"], []
    if read["file"]:
        others = [name for name in read["layers"] if name != read["layer"]]
        lines.append(f"Read layer {read['layer']} of {read['file']}, {read['unit']}.")
        lines += [f"Its other layers: {', '.join(others)}."] * bool(others)
        lines.append("The plate's corner is at ({:zg}, {:zg}) mm in it.".format(*read["origin_mm"]))
    counts = {"piece": read["pieces"], "via": len(read["vias"]), "port": len(plate["ports"])}
    pieces, vias, ports = (f"{n:,} {what}{'s' * (n != 1)}" for what, n in counts.items())
    lines.append(f"It has {pieces} of metal, {vias} and {ports}.")
    lines += [
        "Port {} is {:.3f} mm wide, at ({:.3f}, {:.3f}) mm.".format(n, p["width_mm"], *p["at_mm"])
        for n, p in enumerate(plate["ports"], 1)
    ]
    solved = plate["solver"] == "field"
    return [*lines, "The field solver predicts it." if solved else "Its response is not predicted."]


def part_words(part: Data) -> str:
    """A phrase with the solved values of a printed part, coupled strips or resonators, or "" for
    other parts."""
    if "z_even_ohm" in part:
        modes = f"{part['z_even_ohm']:.1f} Ω even, {part['z_odd_ohm']:.1f} Ω odd"
        return f"gap {part['gap_mm']:.3f} mm; {modes}"
    if "common_lead_length_mm" in part:
        henries = rounded(part["common_lead_inductance_h"], "H")
        return f"common lead {henries}, on {part['common_lead_length_mm']:.2f} mm of strip"
    if "fingers" in part and "crossing" in part:
        return "{fingers} fingers of {finger_width_mm:.3f} mm, gaps {gap_mm:.3f} mm".format(**part)
    if "first_spurious_hz" in part:
        gaps, again = ", ".join(f"{gap:.3f}" for gap in part["gaps_mm"]), part["first_spurious_hz"]
        band = f"from about {rounded(again, 'Hz')}" if again else "above four times its frequency"
        return f"gaps {gaps} mm; first spurious band, over -20 dB, {band}"
    if "resonances_hz" in part:
        return f"resonates near {', '.join(rounded(f, 'Hz') for f in part['resonances_hz'])}"
    if "pi_network" not in part:
        return ""
    units = {"solved_f": "F", "solved_h": "H", "solved_ohm": "Ω"}
    [value] = (rounded(part[key], unit) for key, unit in units.items() if key in part)
    if "solved_ohm" in part:
        value = f"{rounded(part['dc_ohm'], 'Ω')} at DC, to trim to; {value} at the design frequency"
    facts = [f"{part['shape']} in {part['connection']}", value]
    facts += [f"Q {part['q']:.0f}"] if part.get("q") else []
    if resonance := part.get("self_resonance_hz"):
        facts.append(f"resonates at {rounded(resonance, 'Hz')}")
    return ", ".join(facts)


def amplifier_figures(amplifier: Data) -> list[tuple[str, str]]:
    """An amplifier's predicted figures and its bias, as rows of a label and a text."""
    rows = [("gain", f"{amplifier['gain_db']:.2f} dB")]
    if (noise := amplifier["noise_figure_db"]) is not None:
        rows.append(("noise figure", f"{noise:.2f} dB (NFmin {amplifier['nf_min_db']:.2f} dB)"))
    for port, key in (("input", "source"), ("output", "load")):
        loss, network = amplifier[f"{port}_return_loss_db"], amplifier["networks"][port]
        shown = "not known"
        if loss is not None:
            shown = f"over {_BEST_SHOWN} dB" if loss > _BEST_SHOWN else f"{loss:.1f} dB"
        rows.append((f"{port} return loss", shown))
        rows.append((key, "{:.3f} @ {:.1f}°, by ".format(*amplifier[f"gamma_{key}"]) + network))
    rows.append(("stability", _stability(amplifier)))
    if bias := amplifier["bias"]:
        parts = (f"{name} {engineering(ohms, 'Ω')}" for name, ohms in bias["resistors_ohm"].items())
        point = [
            f"{_symbol(key)} {value * 1e3:.3g} mA"
            if key.endswith("_a")
            else f"{_symbol(key)} {value:.3g} V"
            for key, value in bias.items()
            if key.endswith(("_a", "_v"))
        ]
        rows += [
            ("bias resistors", ", ".join(parts) or "none"),
            ("operating point", ", ".join(point)),
        ]
    return rows


def housing_words(housing: Data) -> str:
    """A phrase with the housing's style, its size and its lowest cavity resonance."""
    words = "{}, {:g} × {:g} × {:g} mm".format(housing["style"], *housing["size_mm"])
    if resonance := housing["cavity_resonance_hz"]:
        words += (
            f", with its lid {housing['lid_height_mm']:.2f} mm above the plates; lowest cavity "
            f"resonance {engineering(float(f'{resonance:.3g}'), 'Hz')}"
        )
    if connectors := housing["connectors"]:
        words += f"; a launch reflects up to {max(c['reflection'] for c in connectors):.3f}"
        if necked := [each["name"] for each in connectors if each["neck_mm"]]:
            words += f", with a neck in the feed at {', '.join(necked)}"
    return words


def _symbol(key: str) -> str:
    return "supply" if key == "supply_v" else key[:-2].upper()


def _stability(amplifier: Data) -> str:
    if unmeasured := amplifier["unmeasured"]:
        return f"not known to be stable: {' and '.join(unmeasured)} not measured"
    if amplifier["unsafe_bands_hz"]:
        return f"only conditionally stable at {spans(amplifier['unsafe_bands_hz'])}"
    low, high = amplifier["checked_band_hz"]
    if low == high:
        return f"unconditionally stable at {spans([(low, high)])}, the only frequency of the data"
    return f"unconditionally stable from {spans([(low, high)])}"
