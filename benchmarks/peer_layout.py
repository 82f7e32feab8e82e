"""The job that a build is timed beside: gdsfactory routes six bent lines and writes GDSII.

python benchmarks/peer_layout.py FILE
"""

import sys

import gdsfactory as gf


def main() -> None:
    gf.gpdk.PDK.activate()
    plate = gf.Component()
    for number in range(6):
        start, end = (plate << gf.components.straight(length=500) for _ in range(2))
        start.move((0, 3000 * number))
        end.move((8000, 3000 * number + 1500))
        gf.routing.route_single(plate, start.ports["o2"], end.ports["o1"], cross_section="strip")
    plate.write_gds(sys.argv[1])


if __name__ == "__main__":
    main()
