"""Writing Touchstone 1 text, for any number of ports."""

from collections.abc import Iterable

from synth.constants import Complexes, Floats

_PAIRS_A_LINE = 4


def suffix(s: Complexes) -> str:
    return f".s{s.shape[-1]}p"


def rows(frequencies: Floats, s: Complexes) -> list[str]:
    """The lines of data, in hertz and as real and imaginary parts."""
    lines = []
    for frequency, matrix in zip(frequencies, s, strict=True):
        lead = f"{frequency:<12.12g}"
        # A two-port is listed by columns on one line; larger networks start a line for each row.
        for row in [matrix.T.ravel()] if len(matrix) == 2 else matrix:
            # A stability factor just over 1 needs the digits.
            pairs = [f"{x.real:z16.9e} {x.imag:z16.9e}" for x in row]
            for start in range(0, len(pairs), _PAIRS_A_LINE):
                lines.append(" ".join([lead, *pairs[start : start + _PAIRS_A_LINE]]))
                lead = " " * len(lead)
    return lines


def file(comments: Iterable[str], lines: Iterable[str]) -> bytes:
    """A whole file at 50 Ω. Characters outside ASCII are escaped."""
    text = "\n".join([*(f"! {comment}" for comment in comments), "# Hz S RI R 50", *lines, ""])
    return text.encode("ascii", "backslashreplace")
