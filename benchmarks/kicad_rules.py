"""Runs KiCad's design rule check on footprints, each on a board with a track to every pad.

Run it with the Python that has KiCad 6's `pcbnew`, which on Debian is /usr/bin/python3:

    stripmask build wefax --only kicad -o wefax
    /usr/bin/python3 benchmarks/kicad_rules.py wefax/*.kicad_mod
"""

import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pcbnew  # type: ignore[import-not-found]


def violations(path: Path, scratch: Path) -> Counter[str]:
    board = pcbnew.NewBoard(str(scratch / "board.kicad_pcb"))
    footprint = pcbnew.FootprintLoad(str(path.absolute().parent), path.stem)
    board.Add(footprint)
    box = footprint.GetBoundingBox(False, False)
    nets = {}
    for pad in footprint.Pads():
        if (number := pad.GetNumber()) not in nets:
            nets[number] = pcbnew.NETINFO_ITEM(board, f"net{number}")
            board.Add(nets[number])
        pad.SetNet(nets[number])
    box.Inflate(pcbnew.FromMM(5))
    edge = pcbnew.PCB_SHAPE(board, pcbnew.SHAPE_T_RECT)
    edge.SetStart(box.GetOrigin())
    edge.SetEnd(box.GetEnd())
    edge.SetLayer(pcbnew.Edge_Cuts)
    board.Add(edge)

    # Vias are joined on the back, and a track leaves each pad that lies at the plate's edge.
    vias = [pad for pad in footprint.Pads() if pad.GetDrillSize().x]
    tracks = [(pad, vias[0].GetPosition(), pcbnew.B_Cu) for pad in vias[1:]]
    for pad in footprint.Pads():
        if pad.GetShape() == pcbnew.PAD_SHAPE_RECT:
            x, y = pad.GetPosition()
            ways = [
                (x - box.GetLeft(), -1, 0),
                (box.GetRight() - x, 1, 0),
                (y - box.GetTop(), 0, -1),
                (box.GetBottom() - y, 0, 1),
            ]
            _, dx, dy = min(ways)
            reach = pcbnew.FromMM(3)
            tracks.append((pad, pcbnew.wxPoint(x + dx * reach, y + dy * reach), pcbnew.F_Cu))
    for pad, end, layer in tracks:
        track = pcbnew.PCB_TRACK(board)
        track.SetStart(pad.GetPosition())
        track.SetEnd(end)
        track.SetLayer(layer)
        track.SetWidth(pcbnew.FromMM(0.25))
        track.SetNet(pad.GetNet())
        board.Add(track)

    board.BuildConnectivity()
    report = scratch / "report.txt"
    pcbnew.WriteDRCReport(board, str(report), pcbnew.EDA_UNITS_MILLIMETRES, True)
    found = Counter(re.findall(r"^\[(\w+)\]", report.read_text(), re.MULTILINE))
    del found["track_dangling"]  # this board's own tracks lead nowhere
    return found


if __name__ == "__main__":
    failed = False
    for name in sys.argv[1:]:
        with tempfile.TemporaryDirectory() as folder:
            counts = violations(Path(name), Path(folder))
        print(f"{name}: {dict(counts) or 'passes'}")
        failed |= bool(counts)
    sys.exit(failed)
