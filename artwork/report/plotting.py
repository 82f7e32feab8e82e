"""What all pictures by matplotlib share. Import this only where it is used: matplotlib is slow."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib

_EXACT = {"path.simplify": False, "path.snap": False, "text.parse_math": False}


@contextmanager
def own_settings() -> Iterator[None]:
    """Use matplotlib's default settings inside, so that a user's matplotlibrc cannot crop or
    restyle a picture."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_EXACT)  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")  # scripts.py names the key instead
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")
        yield
