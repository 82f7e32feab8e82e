"""What the connectors' launches do to the response of the plates."""

from collections.abc import Mapping

import numpy as np

from artwork.housing.body import Housing
from artwork.housing.connectors import Jack
from synth.constants import Complexes, Floats
from synth.launch import CoaxLaunch, Neck
from synth.medium import Medium
from synth.network.nodal import Network
from synth.network.response import Response
from synth.network.twoport import scattering

_BAND_POINTS = 5
_BAND_START = 0.75  # times the design frequency


def launch_of(housing: Housing, jack: Jack) -> CoaxLaunch:
    """With the plate in the middle of its pocket."""
    return jack.connector.launch(jack.port.width, jack.seat.margin)


def band(housing: Housing) -> Medium:
    """The frequencies over which a launch is judged."""
    spec = housing.spec
    start = _BAND_START * min(spec.frequency, spec.top_frequency)
    return Medium(spec.substrate, np.linspace(start, spec.top_frequency, _BAND_POINTS))


def reflection(housing: Housing, jack: Jack) -> float:
    """The largest |S11| in the band of a launch into a matched line, with any neck."""
    return launch_of(housing, jack).reflection(band(housing), housing.necks.get(jack.name))


def at_connectors(housing: Housing, plate: str, bare: Response) -> Response:
    """A plate's response with the launch of each of its connectors, up to the coaxial lines."""
    medium = Medium(housing.spec.substrate, bare.frequencies)
    jacks = [jack for jack in housing.jacks if jack.seat.name == plate]
    return behind({j.number - 1: launch_of(housing, j).chain(medium) for j in jacks}, bare, medium)


def judged_at_connectors(housing: Housing, plate: str) -> bool:
    """A plate whose necks were asked for is meant only for its housing, and is judged there."""
    necked = (jack.name in housing.necks for jack in housing.jacks if jack.seat.name == plate)
    return bool(housing.spec.table.compensation) and any(necked)


def with_necks(housing: Housing, necks: Mapping[str, Neck], bare: Response) -> Response:
    """A plate's response once these necks, named for their connectors, are in its feeds."""
    medium = Medium(housing.spec.substrate, bare.frequencies)
    jacks = [jack for jack in housing.jacks if jack.name in necks]
    chains = {jack.number - 1: necks[jack.name].chain(medium, jack.port.width) for jack in jacks}
    return behind(chains, bare, medium)


def behind(chains: Mapping[int, Complexes], inner: Response, medium: Medium) -> Response:
    """A response as it is seen through a two-port at each of some ports, counted from 0."""
    network, ports = Network(medium), range(inner.s.shape[-1])
    network.add(
        inner.s, [("inner", port) if port in chains else port for port in ports], inner.noise
    )
    for port, chain in chains.items():
        network.add(scattering(chain), [port, ("inner", port)])
    solution = network.solve(ports)
    return Response(inner.frequencies, solution.s, None if inner.noise is None else solution.noise)


def amplifier_at_connectors(housing: Housing, frequencies: Floats, s: Complexes) -> Complexes:
    """The S-parameters of an amplifier on a ridge with the launch at each end that has one."""
    medium, ends = Medium(housing.spec.substrate, frequencies), {("input", 1): 0, ("output", 2): 1}
    chains = {
        ends[jack.seat.name, jack.number]: launch_of(housing, jack).chain(medium)
        for jack in housing.jacks
        if (jack.seat.name, jack.number) in ends
    }
    return behind(chains, Response(frequencies, s), medium).s
