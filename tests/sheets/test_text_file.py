import pytest
from layouts import assert_points, lines, read


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings(encoding, newline):
    text = "Mesure à 25 °C\n\nVf (V);If (µA)\n" + lines("{v};{ua}")
    (curve,) = read(text.replace("\n", newline).encode(encoding))
    assert_points(curve)
    assert curve.rows.tolist() == [4, 5, 6, 7, 8]


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Напряжение (В);Ток (мА)", "cp1251"),
        ("电压(V);电流(mA)", "gbk"),
        ("压降(V);电流(毫安)", "gbk"),
    ],
)
def test_other_windows_code_pages(header, encoding):
    assert_points(read(f"{header}\n{lines('{v};{ma}')}".encode(encoding))[0])
