"""Synthetic lots with what real ones have among their parts."""

import numpy as np
import pytest
from lab_sheets import LOT, MA, assert_voltages, diode, sheet
from layouts import read

import ltfit

HEADERS = [f"Vf @ {milliamps:g}mA" for milliamps in MA]
PARTS = {f"D{number}": LOT[8 * number] for number in range(1, 7)}


def in_rows(parts, headers=HEADERS):
    rows = [["Part", *headers], *([name, *cells] for name, cells in parts.items())]
    return "\n".join(",".join(map(str, row)) for row in rows)


def in_columns(parts):
    return sheet(",".join(["If (mA)", *(f"{name} (V)" for name in parts)]), MA, *parts.values())


def fitted(folder, text):
    (folder / "lot.csv").write_text(text, encoding="utf-8")
    return ltfit.fit("lot.csv", simulator="none")


def names(result):
    return [own.name for own in result.fits]


@pytest.mark.parametrize("word", ["OPEN", "-", "n/a", "no light"])
def test_a_dead_part_is_reported_and_the_lot_goes_on(folder, word):
    result = fitted(folder, in_rows(PARTS | {"D3": [word] * len(MA)}))
    assert names(result) == ["D1", "D2", "D4", "D5", "D6"]
    assert [failure.name for failure in result.failures] == ["D3"]


@pytest.mark.parametrize("headers", [HEADERS, [f"{own:g}mA" for own in MA]])
@pytest.mark.parametrize("dead", ["D1", "D3", "D6"])
@pytest.mark.parametrize("words", [1, len(MA)])
def test_a_dead_part_is_reported_wherever_it_stands(folder, headers, dead, words):
    result = fitted(folder, in_rows(PARTS | {dead: ["OPEN"] * words}, headers))
    assert names(result) == [name for name in PARTS if name != dead]
    assert [(own.name, "no readings" in own.message) for own in result.failures] == [(dead, True)]


def test_currents_under_a_merged_header_head_named_parts():
    rows = [
        ["Vf in mV"],
        ["", "", "Test current (mA)"],
        ["Part", "Type", *MA, "Price"],
        *([name, "LED", *(1000 * volts), 0.2] for name, volts in PARTS.items()),
    ]
    curves = read("\n".join(",".join(map(str, row)) for row in rows))
    assert_voltages(curves, list(PARTS.values()))
    np.testing.assert_allclose(curves[0].current, MA / 1000)


def test_currents_in_a_row_of_conditions():
    rows = [
        ["Serial", *(f"VF{k}" for k in range(len(MA))), "IR", "VBR"],
        ["Condition", *(f"IF={own:g}mA" for own in MA), "VR=5V", "IR=10uA"],
        ["Max", *(LOT[0] + 0.2), 5, 60],
        ["Unit", *["V"] * len(MA), "uA", "V"],
        *([k, *volts, 0.1 * k, 30 + k] for k, volts in enumerate(PARTS.values(), 1)),
    ]
    assert_voltages(read("\n".join(",".join(map(str, row)) for row in rows)), list(PARTS.values()))


def test_a_dead_part_is_reported_beside_a_column_of_types(folder):
    parts = {name: ["LED", *cells] for name, cells in (PARTS | {"D6": ["OPEN"]}).items()}
    result = fitted(folder, in_rows(parts, ["Type", *HEADERS]))
    assert [failure.name for failure in result.failures] == ["D6"]


def test_a_testers_capitals_are_no_megaamps():
    curves = read(in_rows(PARTS, [f"{own:g}MA" for own in MA]))
    np.testing.assert_allclose([curve.current for curve in curves], [MA / 1000] * len(PARTS))


@pytest.mark.parametrize("cell", ["0", "OL"])
def test_a_dead_parts_column_is_named(folder, cell):
    result = fitted(folder, in_columns(PARTS | {"D3": 0 * MA + 99}).replace(",99,", f",{cell},"))
    assert len(result.fits) == 5
    assert 'Passed over as having no readings: column 4 "D3 (V)".' in result.warnings


def test_a_part_that_was_connected_backwards_is_no_copy():
    assert_voltages(read(in_columns(PARTS | {"D3": -PARTS["D3"]})), list(PARTS.values()))


@pytest.mark.parametrize("limit", [2, 3, 4])
def test_an_open_part_at_the_sources_limit_is_not_trusted(folder, limit):
    flat = limit + np.linspace(-0.001, 0.001, len(MA)).round(3)
    result = fitted(folder, in_rows(PARTS | {"D3": flat}))
    assert [own.name for own in result.fits if not own.trusted] == ["D3"]
    assert "open part" in result.fits[2].notes[-1].message


@pytest.mark.parametrize("layout", [in_rows, in_columns])
@pytest.mark.parametrize("limits", ["LSL USL", "LoLimit HiLimit", "Min Max", "下限 上限"])
def test_limits_are_no_parts(folder, layout, limits):
    lines = dict(zip(limits.split(), (LOT[59] - 0.1, LOT[0] + 0.1), strict=True))
    assert names(fitted(folder, layout(lines | PARTS))) == list(PARTS)


def test_closing_statistics_are_no_parts(folder):
    figures = {"AVG": LOT[28], "Range": LOT[0] - LOT[59], "Cpk": 1.5 + MA / 100}
    assert names(fitted(folder, in_rows(PARTS | figures))) == list(PARTS)


@pytest.mark.parametrize(
    ("conditions", "degrees"), [(("25C", "85C"), [25, 85]), (("0h", "1000h"), [None, None])]
)
def test_a_part_that_is_measured_twice_in_its_row(conditions, degrees):
    headers = [f"{header} {condition}" for header in HEADERS for condition in conditions]
    curves = read(in_rows({"D1": np.column_stack([LOT[0], LOT[59]]).ravel()}, headers))
    assert_voltages(curves, [LOT[0], LOT[59]])
    assert [curve.name for curve in curves] == [f"D1 {own}" for own in conditions]
    assert [curve.temperature for curve in curves] == degrees


@pytest.mark.parametrize("seed", range(5))
def test_rounding_to_10_mv_makes_no_outlier_but_a_high_resistance_does(folder, seed):
    amps, random = np.array([0.01, 0.02, 0.03]), np.random.default_rng(seed)
    lot = {
        f"D{k}": diode(1e-18 * random.lognormal(0, 0.3), 1.9, 7 + 5 * (k == 4), amps).round(2)
        for k in range(20)
    }
    result = fitted(folder, in_rows(lot, ["Vf @ 10mA", "Vf @ 20mA", "Vf @ 30mA"]))
    assert result.to_dict()["lot"]["outliers"] == ["D4"]


@pytest.mark.parametrize(
    "labels", ["Upper,Lower,Center,Left", "Spec 1,Spec 2,Spec 3,Ref", "LSL-101,A,CP-3,CP-4"]
)
def test_parts_whose_names_only_sound_like_limits_stay(labels):
    curves = read(in_rows(dict(zip(labels.split(","), LOT[::15], strict=True))))
    assert [curve.name for curve in curves] == labels.split(",")


def test_a_closing_verdict_is_no_dead_part(folder):
    assert fitted(folder, in_rows(PARTS | {"Result": ["PASS"] * len(MA)})).passed


def test_a_part_that_reads_the_same_twice_is_one():
    headers = [f"{header} {way}" for way in ("up", "down") for header in HEADERS]
    assert len(read(in_rows({"D1": [*LOT[0], *(LOT[0] - 0.002)]}, headers))) == 1
