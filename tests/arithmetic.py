"""Whether this machine rounds as the one that wrote the golden files did.

The last digit of a sum depends on the processor and on numpy. A search magnifies that digit, and
may end on other metal that is just as good.
"""

import hashlib
import os
from pathlib import Path

import numpy as np

RECORD = Path(__file__).parent / "golden" / "arithmetic.txt"


def rounds_as_recorded():
    random, digest = np.random.default_rng(0), hashlib.sha256()
    for size in (3, 7, 24, 90):
        real = random.normal(size=(size, size))
        for function in (np.exp, np.log, np.arctan, np.arcsinh, np.tan, np.cbrt):
            digest.update(function(abs(real)).tobytes())
        for matrix in (real, np.exp(1j * real)):
            results = matrix @ matrix, matrix @ matrix[0], np.linalg.inv(matrix), np.tanh(matrix)
            for result in (*results, *np.linalg.svd(matrix)):
                digest.update(result.tobytes())
    if os.environ.get("STRIPMASK_UPDATE_GOLDEN"):
        RECORD.write_text(digest.hexdigest() + "\n")
    return RECORD.read_text().strip() == digest.hexdigest()
