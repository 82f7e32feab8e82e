"""Stands in for openEMS: a pulse runs from the source along one uniform 50 Ω line, at a known
speed, and a fifth of it comes back from the far boundary."""

import math
import os
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

SPEED = 1.2e11  # mm/s

if __name__ == "__main__":
    with Path(os.environ["STAND_IN_LOG"]).open("a") as log:
        print(os.getpid(), file=log)
    if os.environ.get("STAND_IN") == "hang":
        time.sleep(60)
    if os.environ.get("STAND_IN") == "crash":
        sys.exit("out of memory")

    model = ElementTree.parse(sys.argv[1])
    width = 1 / float(model.find("FDTD").get("f_max"))
    source = float(model.find(".//Properties/Excitation//P1").get("X"))
    end = float(model.find(".//XLines").text.split(",")[-1])

    def pulse(t, distance):
        x = (t - distance / SPEED) / width - 4.5
        return x * math.exp(-x * x / 2)

    for probe in model.iter("ProbeBox"):
        x, current = float(probe.find(".//P1").get("X")), probe.get("Type") == "1"
        rows = ["% t/s\tvalue"]
        for step in range(400):
            t = (step + 0.1 * current) * width / 4
            out, back = pulse(t, x - source), 0.2 * pulse(t, 2 * end - source - x)
            value = (out - back) / 50 * float(probe.get("Weight")) if current else out + back
            rows.append(f"{t!r}\t{value!r}")
        Path(probe.get("Name")).write_text("\n".join(rows) + "\n")
