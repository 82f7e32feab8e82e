"""Gerber files, against areas and bounds that follow from the format's specification."""

from math import pi, sqrt
from pathlib import Path

import pytest

from artwork.readers import read_layer
from synth.errors import InputError

HEAD = "%FSLAX23Y23*%\n%MOMM*%\n"
SQUARE = "G36*X0Y0D02*G01*X2000D01*Y2000D01*X0D01*Y0D01*G37*"
OCTAGON = "%AMOC8*5,1,8,0,0,1.08239X$1,22.5*%%ADD10OC8,2*%D10*X3000Y0D03*"


def read(body, head=HEAD, end="M02*"):
    Path("top.cmp").write_text(head + body + end)
    return read_layer(Path("top.cmp"), None).shape


@pytest.mark.parametrize(
    ("body", "area", "bounds"),
    [
        ("%ADD10C,1*%D10*X0Y0D02*G1X3000D01*", 3 + pi / 4, (-0.5, -0.5, 3.5, 0.5)),
        ("%ADD10R,1X2*%D10*X0Y0D02*X3000D01*", 8, (-0.5, -1, 3.5, 1)),
        ("%ADD10O,3X1*%D10*X0Y0D03*", 2 + pi / 4, (-1.5, -0.5, 1.5, 0.5)),
        ("%ADD10P,2X4X45*%D10*X0Y0D03*", 2, [sqrt(0.5) * n for n in (-1, -1, 1, 1)]),
        ("%ADD10R,2X2X1*%D10*X0Y0D03*", 4 - pi / 4, (-1, -1, 1, 1)),
        (SQUARE + "%ADD10C,2X1*%D10*X1000Y1000D03*", 4, (0, 0, 2, 2)),  # a hole erases nothing
        (SQUARE + "%LPC*%%ADD10R,1X1*%D10*X1000Y1000D03*%LPD*%%ADD11R,.5X.5*%D11*D03*", 3.25, None),
        ("%ADD10C,0.2*%D10*G75*X1000Y0D02*G3X1000Y0I-1000J0D01*", 0.4 * pi, (-1.1, -1.1, 1.1, 1.1)),
        ("G75*G36*X0Y0D02*X1000D01*G03*X0Y1000I-1000J0D01*G01*Y0D01*G37*", pi / 4, (0, 0, 1, 1)),
        ("G74*G36*X0Y0D02*Y1000D01*G02*X1000Y0I0J1000D01*G01*X0D01*G37*", pi / 4, (0, 0, 1, 1)),
        (f"%SRX3Y2I5.0J4.0*%{SQUARE}%SR*%", 24, (0, 0, 12, 6)),
        (OCTAGON, 8 * (sqrt(2) - 1), (2, -1, 4, 1)),
        ("%AMBAR*21,1,2,1,3,0,90*%%ADD10BAR*%D10*X0Y0D03*", 2, (-0.5, 2, 0.5, 4)),
        ("%AMLN*20,1,$1,0,0,1,1,45*%%ADD10LN,1*%D10*X0Y0D03*", sqrt(2), (-0.5, 0, 0.5, sqrt(2))),
        ("%AMTRI*0 a note*4,1,3,0,0,2,0,0,1,0,0,90*%%ADD10TRI*%D10*X0Y0D03*", 1, (-1, 0, 0, 2)),
        ("%AMDON*$3=$1/2*1,1,$1,0,0*1,0,$3,0,0*%%ADD10DON,2*%D10*X0Y0D03*", 0.75 * pi, None),
        ("G04 50% copper*%MIA0B0*IPPOS*%%LR0*%%SFA1.0B1.0*%" + SQUARE, 4, (0, 0, 2, 2)),
    ],
)
def test_objects_have_their_specified_shapes(body, area, bounds):
    shape = read(body)
    assert shape.area == pytest.approx(area, abs=5e-4)
    assert bounds is None or shape.bounds == pytest.approx(bounds, abs=1e-4)


def test_a_rounded_pad_with_attributes():
    corners = [(2, 3), (4, 5), (6, 7), (8, 9)]
    macro = "%AMRoundRect*\n0 $1 is the radius*\n4,1,4,$2,$3,$4,$5,$6,$7,$8,$9,$2,$3,0*\n"
    for (x, y), (u, v) in zip(corners, corners[1:] + corners[:1], strict=True):
        macro += f"1,1,$1+$1,${x},${y}*\n20,1,$1+$1,${x},${y},${u},${v},0*\n"
    pad = "%TA.AperFunction,SMDPad,CuDef*%\n%ADD10RoundRect,0.25X-1X-0.5X1X-0.5X1X0.5X-1X0.5X0*%\n"
    flash = "%TD*%\nD10*\n%TO.P,R1,1*%\n%TO.N,*%\nX5000Y-5000D03*\n%TD*%\n"
    shape = read(f"%TF.SameCoordinates*%\n{macro.rstrip()}%\n{pad}{flash}")
    assert shape.area == pytest.approx(2.5 * 1.5 - (4 - pi) / 16, abs=5e-4)


def test_inches_hold_for_macros_and_repeats():
    shape = read(f"%SRX2Y1I4J0*%{OCTAGON}%SR*%", head="%FSLAX23Y23*MOIN*%")
    assert shape.bounds == pytest.approx([25.4 * x for x in (2, -1, 8, 1)], abs=1e-3)


@pytest.mark.parametrize(
    ("body", "end", "words"),
    [
        ("%LR45*%" + SQUARE, "M02*", "turned or scaled aperture"),
        (f"%ABD10*%{SQUARE}%AB*%", "M02*", "block aperture"),
        ("%IPNEG*%" + SQUARE, "M02*", "negative image"),
        ("G91*" + SQUARE, "M02*", "incremental"),
        ("%ZZ1*%" + SQUARE, "M02*", 'unknown statement "ZZ1"'),
        ("D12*X0Y0D03*", "M02*", "undefined aperture"),
        ("%AMTH*7,0,0,2,1,0.2,0*%%ADD10TH*%D10*X0Y0D03*", "M02*", "thermal"),
        (SQUARE, "", "cut short"),
        ("", "M02*", "no shapes"),
    ],
)
def test_what_would_be_misread_is_refused(body, end, words):
    with pytest.raises(InputError, match=words):
        read(body, end=end)
