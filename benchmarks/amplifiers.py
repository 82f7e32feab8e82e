"""Amplifiers that choose their networks: the goals that they reach, how long that takes, and where
the noise of a three-line design goes.

    python benchmarks/amplifiers.py FOLDER [goals] [three-lines]

FOLDER holds the vendors' files that are named below.
"""

import os
import resource
import subprocess
import sys
import tempfile
import warnings
from contextlib import chdir
from pathlib import Path

import numpy as np
import skrf

import artwork
from artwork.amplifier.response import Response
from artwork.amplifier.search.goals import usual_limits
from artwork.pipeline.make import make
from artwork.simulate.prediction import sweep

FIGURES = {"gain": "min", "gain_ripple": "max", "noise_figure": "max"}
FIGURES |= {"input_return_loss": "min", "output_return_loss": "min"}
# The file, its package, the stages, the band in GHz, and the limits of FIGURES.
ROWS = [
    ("BFP640_w_noise_VCE_3.0V_IC_20mA", "sot-343", 1, (2.3, 2.5), (14.5, 1, 1.35, 12, 14)),
    ("SAV_541_S2_3V_60mA", "sot-343", 2, (1.40, 1.44), (30, 1, 0.70, 12, 14)),
    ("BFU520_05V0_010mA_NF_SP", "sot-143", 2, (1.15, 1.61), (21, 2, 1.60, 10, 12)),
]
ATF_36077 = "f360772a.s2p"


def seconds_to_build(folder: Path, *options: str) -> float:
    """CPU seconds of the whole command, with every file written."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [
        sys.executable,
        "-m",
        "artwork",
        "build",
        f"{folder}/amp.toml",
        "-o",
        f"{folder}/out",
    ]
    environment = os.environ | {"STRIPMASK_CACHE": str(folder / "cache")}
    subprocess.run([*command, *options], check=True, capture_output=True, env=environment)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def goals(data: Path) -> None:
    print("device  gain ripple    NF  RL in   out  least μ   seconds: fast, auto, again")
    for name, package, stages, band, limits in ROWS:
        lines = [f'frequency = "{sum(band) / 2:g} GHz"', "[amplifier]", 'mount = "plate"']
        lines += [f"touchstone = '{data / name}.s2p'", f'package = "{package}"']
        lines += [f"stages = {stages}", "[goals]", f'band = ["{band[0]} GHz", "{band[1]} GHz"]']
        for (figure, way), limit in zip(FIGURES.items(), limits, strict=True):
            lines.append(f'{figure} = {{ {way} = "{limit} dB" }}')
        seconds = []
        for first in (["--set", "solver=fast"], []):
            folder = Path(tempfile.mkdtemp(dir="."))
            (folder / "amp.toml").write_text("\n".join(lines), "utf-8")
            seconds.append(seconds_to_build(folder, *first))
        seconds.append(seconds_to_build(folder, "--set", "revision=B"))
        whole = skrf.Network(str(folder / "out" / "amplifier.s2p"))
        (s11, s12), (s21, s22) = np.moveaxis(whole.s, 0, -1)
        mu = (1 - abs(s11) ** 2) / (abs(s22 - np.linalg.det(whole.s) * s11.conj()) + abs(s12 * s21))
        inside = (whole.f > band[0] * 0.999999e9) & (whole.f < band[1] * 1.000001e9)
        levels, noise = whole.s_db[inside], 10 * np.log10(whole[inside].nf(50).real.max())
        print(
            f"{name[:7]} {levels[:, 1, 0].min():4.1f} {np.ptp(levels[:, 1, 0]):6.2f} {noise:5.2f} "
            f"{-levels[:, 0, 0].max():6.1f} {-levels[:, 1, 1].max():5.1f} {mu.min():8.4f}  ",
            *(f"{each:5.1f}" for each in seconds),
            flush=True,
        )


def three_lines(data: Path) -> None:
    """The noise over NFmin in its shares: the source's distance from Γopt, the input plate's lines,
    its chips, and the output plate."""
    print("GHz  networks  solver  gain   NF  over: source lines chips output  least μ")
    for ghz in (4, 5.8, 10, 12):
        design = {"frequency": f"{ghz} GHz", "amplifier": {"touchstone": str(data / ATF_36077)}}
        product = make(artwork.load(design))
        assert product.amplifier
        spec, response = product.amplifier.spec, product.amplifier.response
        assert spec.noise
        row, first = spec.design_row, product.amplifier.sides[0]
        device, total = spec.noise, response.noise_figure[row]
        at_source = device.figure(response.input[row, 1, 1])
        through = np.broadcast_to([[0j, 1], [1, 0]], response.output.shape)
        with_input = Response(spec, response.input, through).noise_figure[row]
        [s] = sweep(first.layout.on(spec.design.substrate.lossless()), [spec.design.frequency])
        chips = -10 * np.log10(abs(s[1, 0]) ** 2 / (1 - abs(s[1, 1]) ** 2))
        shares = (at_source - device.nf_min, with_input - at_source - chips, chips)
        print(
            f"{ghz:4} {first.network:10} {product.plates[0].solver:5} "
            f"{response.gain[row] - usual_limits(spec)[0] - 4:5.1f} {total - device.nf_min:5.2f} ",
            *(f"{share:6.2f}" for share in (*shares, total - with_input)),
            f"{response.stability.mu.min():8.4f}",
            flush=True,
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    vendors, parts = Path(sys.argv[1]).absolute(), {"goals": goals, "three-lines": three_lines}
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        for part in sys.argv[2:] or parts:
            parts[part](vendors)
