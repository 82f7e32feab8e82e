"""Every fitted constant of the models, with the check that holds it and how firmly it does.

python benchmarks/fitted_constants.py

The constants are read from the source of the functions below. Each is changed by half, up and
down, for one run of its check. A check that then gets no worse does not pin that constant down.
Nothing is refitted: users' masks depend on these values.
"""

import ast
import inspect
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from types import CodeType, FunctionType
from typing import Any
from unittest import mock

import junction_waves
import junctions as static
import numpy as np
import part_constants

from artwork.parts import radial
from synth import junctions
from synth.constants import Floats
from synth.junctions import discontinuities, steps, tees
from synth.lumped import equivalent, formulas, ribbons, spirals

Check = Callable[[], Floats]


def _static(kind: str) -> Check:
    return partial(static.errors, kind)


def _waves(kind: str) -> Check:
    return partial(junction_waves.errors, kind)


# A function, its check, and its fitted constants. None stands for every decimal in its source.
FITTED: list[tuple[Any, Check, tuple[float, ...] | None]] = [
    (junctions.bend, _static("bend"), (0.3,)),
    (junctions.bend, _waves("bend"), (0.244, 0.48, 2.7, 1.7, 0.33, 0.526, 0.2, 2.5)),
    (steps.step_excess, _static("step"), None),
    (tees._static_tee, _static("tee"), None),
    (tees._main_shift, _static("tee"), None),
    (tees._branch_inductance, _static("tee"), None),
    (junctions.tee, _waves("tee"), None),
    (junctions.cross, _waves("cross"), None),
    (discontinuities.open_end, _waves("open"), None),
    (discontinuities.via_impedance, _waves("via"), (0.008, 0.38, 0.29, 9.6e-5, 0.074)),
    (discontinuities.gap, static.gap_errors, (0.1,)),
    (ribbons._cut_corners, part_constants.corner, None),
    (equivalent.Equivalent._scattering, part_constants.joint, (0.4,)),
    (spirals.Spiral._crossing, part_constants.bond_wire, (0.85,)),
    (formulas.alley, part_constants.alley, (0.112, 0.252)),
]


def decimals(tree: ast.AST) -> list[ast.Constant]:
    return [n for n in ast.walk(tree) if isinstance(n, ast.Constant) and isinstance(n.value, float)]


def source(function: FunctionType) -> ast.Module:
    return ast.parse(textwrap.dedent(inspect.getsource(function)))


@contextmanager
def scaled(function: FunctionType, constant: float, factor: float) -> Iterator[None]:
    """Run the function with one of its constants multiplied by `factor`."""
    tree, original = source(function), function.__code__
    if not (nodes := [node for node in decimals(tree) if node.value == constant]):
        raise LookupError(f"{function.__qualname__} no longer has the constant {constant}.")
    for node in nodes:
        node.value = constant * factor
    compiled = compile(tree, original.co_filename, "exec").co_consts
    [function.__code__] = (code for code in compiled if isinstance(code, CodeType))
    try:
        yield
    finally:
        function.__code__ = original


def rms(check: Check) -> float:
    return float(np.sqrt(np.mean(check() ** 2)))


def rows() -> Iterator[tuple[str, float, float, list[float]]]:
    """Each constant's home and value, its check's rms error, and that with it lower and higher."""
    for function, check, listed in FITTED:
        every: list[Any] = [node.value for node in decimals(source(function))]
        for constant in listed or dict.fromkeys(every):
            changed = []
            for factor in (0.5, 1.5):
                with scaled(function, constant, factor):
                    changed.append(rms(check))
            yield function.__qualname__, constant, rms(check), changed
    changed = []
    for factor in (0.5, 1.5):
        with mock.patch.object(radial, "_FAN_INDUCTANCE", radial._FAN_INDUCTANCE * factor):
            changed.append(rms(junction_waves.fan_errors))
    yield "radial stub", radial._FAN_INDUCTANCE, rms(junction_waves.fan_errors), changed


def main() -> None:
    print(f"{'rms error of the check':34}    as is   × 0.5   × 1.5")
    found = list(rows())
    for name, constant, error, changed in found:
        figures = "".join(f"{x:8.4f}" for x in (error, *changed))
        print(f"{name:26}{constant:9g}{figures}{'  not pinned' * (min(changed) <= error)}")
    pinned = sum(min(changed) > error for _, _, error, changed in found)
    print(f"{pinned} of {len(found)} constants make their check worse when changed either way.")


if __name__ == "__main__":
    main()
