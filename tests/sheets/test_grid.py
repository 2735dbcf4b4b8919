from pathlib import Path

import pytest
from layouts import lines, read

import ltfit


@pytest.mark.parametrize(
    ("rows", "volts"),
    [
        ("1.25;1\n1.5;30\n2.875;1,000", 1.25),
        ("1,25;1\n1,5;30\n2,875;1.000", 1.25),
        ("1,250;1\n1,500;30\n2,875;1000", 1.25),
        ("1,250;1\n1.512;30\n2.875;1000", 1.25),
        ("1.25;0.5\n1.5;5\n2.875;1,000", 1.25),
        ("1.250;1\n1,512;30\n2,875;1000", 1.25),
    ],
)
def test_the_files_decimal_mark_tells_what_is_a_thousand(rows, volts):
    (curve,) = read("Vf (V);If (mA)\n" + rows)
    assert (curve.voltage[0], curve.current[-1]) == (volts, 1)


def test_unreadable_cells_are_listed():
    Path("a.csv").write_text("Vf,If\n" + lines("{v},{a}") + "3.7,OVER\nn/a,n/a\n3.8,\n3.9,1.4x\n")
    excluded = ltfit.fit("a.csv", simulator="none").fits[0].excluded
    assert [(point.row, point.reason) for point in excluded] == [
        (row, "not a number") for row in (7, 8, 9, 10)
    ]
