"""The CPU time of designing a housing, over the seeded random ones of the tests.

python benchmarks/housing_speed.py
"""

import importlib
import sys
import time
from pathlib import Path

import numpy as np

COUNT = 150

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parent.parent))
    random_housing = importlib.import_module("tests.artwork.housing.plates").random_housing
    random_housing(0)  # the imports and the validators are not the housing's
    times = []
    for seed in range(COUNT):
        start = time.process_time()
        random_housing(seed)
        times.append(time.process_time() - start)
    print(f"{COUNT} housings: median {np.median(times):.2f} s, slowest {max(times):.2f} s")
