"""Columns without units. The diodes are synthetic, with the parameters of common parts."""

from pathlib import Path

import numpy as np
import pytest
from layouts import read
from support import IV, as_read, cli, needs_shared, shockley, write_csv

SMALL_SIGNAL, RECTIFIER = (2.5e-9, 1.75, 0.6), (7e-9, 1.8, 0.034)
GERMANIUM, RED_LED, POWER_LED = (2e-6, 1.5, 15), (1e-19, 2, 6), (1e-18, 2.6, 0.3)
SCHOTTKY, TEN_AMP = (3e-5, 1.05, 0.04), (8e-11, 1.45, 0.04)


def table(diode, top, scale=1, decades=3, volt_scale=1):
    amps = np.geomspace(top / 10**decades, top, 20)
    volts = shockley(amps, *diode).round(3)
    rows = (f"{v * volt_scale:.6g},{i * scale:.4g}\n" for v, i in zip(volts, amps, strict=True))
    return "Vf,If\n" + "".join(rows)


def remedies(curve):
    return [(note.option, note.value) for note in curve.notes if note.level == "doubt"]


@pytest.mark.parametrize(
    ("diode", "top", "scale", "volt_scale"),
    [
        (SMALL_SIGNAL, 2e-3, 1e3, 1),
        (SMALL_SIGNAL, 20e-3, 1e3, 1e3),
        (RECTIFIER, 0.25, 1e3, 1),
        (RED_LED, 2.5e-3, 1e3, 1),
        (RED_LED, 15e-3, 1e3, 1e3),
        (SMALL_SIGNAL, 0.1, 1, 1e3),
        (RECTIFIER, 3, 1, 1),
        (SCHOTTKY, 3, 1, 1),
        (POWER_LED, 1.5, 1, 1),
    ],
)
def test_the_one_believable_unit_is_taken(diode, top, scale, volt_scale):
    (curve,) = read(table(diode, top, scale, volt_scale=volt_scale))
    assert not remedies(curve)
    assert curve.current[-1] == pytest.approx(top)
    assert curve.voltage[-1] == pytest.approx(shockley(top, *diode), abs=1e-3)


@pytest.mark.parametrize(
    ("diode", "top", "scale", "decades", "unit"),
    [
        (GERMANIUM, 4e-3, 1e3, 3, "mA"),
        (GERMANIUM, 1.5e-3, 1e6, 3, "uA"),
        ((1e-18, 2, 30), 2.5e-3, 1e6, 3, "uA"),
        ((1e-6, 2.45, 0.01), 1, 1e3, 2, "mA"),
        ((2.5e-9, 1.75, 30), 4e-3, 1e3, 3, "mA"),  # with an ammeter's burden
        (SMALL_SIGNAL, 0.4e-3, 1e3, 2, "mA"),
        (POWER_LED, 0.7, 1e3, 3, "mA"),
        (SMALL_SIGNAL, 120e-6, 1e6, 2, "uA"),
        (RED_LED, 3e-3, 1e6, 2, "uA"),
        (TEN_AMP, 12, 1, 9, "A"),
    ],
)
def test_among_believable_units_the_likeliest_is_offered(diode, top, scale, decades, unit):
    (curve,) = read(table(diode, top, scale, decades))
    assert remedies(curve) == [("--current-unit", unit)]


def test_a_unit_that_was_taken_travels_with_the_model(folder):
    (folder / "d.csv").write_text(table(SMALL_SIGNAL, 20e-3, 1e3))
    done = cli("fit", "d.csv", "--simulator", "none", "--no-plot")
    header = " ".join((folder / "d.sub").read_text().replace("*", " ").split())
    assert done.code == 0 and "Only mA gives a believable diode" in header


def test_the_option_overrules_the_shape():
    (curve,) = read(table(SMALL_SIGNAL, 20e-3, 1e3), current_unit="A")
    assert curve.current[-1] == 20 and not remedies(curve)


def test_a_short_sweep_beside_one_in_milliamps_is_not_taken_for_amps():
    first, second = read(f"Si\n{table(SMALL_SIGNAL, 20e-3, 1e3)}\nRed\n{table(RED_LED, 4e-4, 1e3)}")
    assert not remedies(first) and remedies(second) == [("--current-unit", "mA")]


def test_what_one_device_shows_holds_for_a_shared_column():
    amps = np.geomspace(1e-5, 0.02, 20)
    columns = (amps * 1000, shockley(amps, *GERMANIUM), shockley(amps, *SMALL_SIGNAL))
    rows = (",".join(f"{cell:.4g}" for cell in row) for row in zip(*columns, strict=True))
    curves = read("\n".join(["If,Ge (V),Si (V)", *rows]))
    assert [(curve.current[-1], remedies(curve)) for curve in curves] == [(0.02, [])] * 2


@pytest.mark.parametrize(("digits", "doubts"), [(6, 0), (2, 1)])
def test_a_simulators_probe_is_in_amps(digits, doubts):
    amps = np.geomspace(0.013, 12.7, 20)
    rows = (f"{shockley(i, *TEN_AMP):e}\t{i:.{digits}e}" for i in amps)
    (curve,) = read("\n".join(["V(n001)\tI(D1)", *rows]))
    assert curve.current[-1] == 12.7 and len(remedies(curve)) == doubts


def test_a_header_that_says_amps_for_milliamps():
    text = table(RED_LED, 7e-3, 1e3).replace("Vf,If", "Vf (V),If (A)")
    assert remedies(read(text)[0]) == [("--current-unit", "mA")]
    assert not remedies(read(text, current_unit="A")[0])


def test_a_voltage_in_a_dials_divisions():
    text = table(GERMANIUM, 0.02, volt_scale=100)
    assert remedies(read(text)[0]) == [("--voltage-unit", None)]
    (curve,) = read(text, voltage_unit="1e-2 V")
    assert not remedies(curve)
    assert curve.voltage[-1] == pytest.approx(shockley(0.02, *GERMANIUM), abs=1e-3)


@pytest.mark.parametrize("count", [3, 12, 40])
def test_a_string_of_leds_needs_no_unit(count):
    assert not remedies(read(table((1e-17, 2.6 * count, 0.5 * count), 0.3))[0])


@pytest.mark.parametrize("count", [60, 100, 200])
def test_a_string_of_leds_is_not_read_in_millivolts(count):
    (curve,) = read(table((1e-17, 2 * count, 6 * count), 0.02))
    assert curve.voltage[-1] > count


@needs_shared
@pytest.mark.parametrize("scale", [1, 1e3, 1e6])
def test_no_real_curve_is_taken_for_milliamps_wrongly(scale):
    taken = 0
    for path in (IV / "as-read").glob("*.csv"):
        volts, amps = as_read(path.stem)
        curves = read(write_csv(Path("bare.csv"), volts, amps * scale, "V,I").read_bytes())
        taken += curves[0].origin.current_unit == "mA"
    assert taken > 0 if scale == 1e3 else taken == 0


def test_a_curve_that_looks_like_milliamps_follows_one_that_surely_is():
    text = f"Si\n{table(SMALL_SIGNAL, 2e-3, 1e3)}\nGe\n{table(GERMANIUM, 4e-3, 1e3)}"
    curves = read(text)
    assert [curve.current[-1] for curve in curves] == pytest.approx([2e-3, 4e-3])
    assert not any(map(remedies, curves))
    assert remedies(read(table(GERMANIUM, 4e-3, 1e3))[0]) == [("--current-unit", "mA")]


def test_a_copy_without_units_gives_way_to_its_original():
    bare = table(GERMANIUM, 4e-3, 1e3)
    stated = bare.replace("Vf,If", "V (V),I (mA)")
    (curve,) = read(f"Chart\n{bare}\nReadings\n{stated}")
    assert curve.current[-1] == pytest.approx(4e-3) and not remedies(curve)
    assert len(read(f"A\n{stated}\nB\n{stated}")) == 2


def test_a_telecom_lasers_milliamps_do_not_pass_for_a_rectifiers_amps():
    assert remedies(read(table((1e-12, 1.55, 8), 0.035, 1e3))[0])


def test_another_parts_stated_unit_settles_nothing():
    stated = table(RED_LED, 0.02, 1e3).replace("Vf,If", "V (V),I (mA)")
    _, bare = read(f"Red\n{stated}\nWhite\n{table((1e-18, 2.6, 0.15), 4)}")
    assert bare.current[-1] == 4 and remedies(bare)


@pytest.mark.parametrize("diode", [SMALL_SIGNAL, (2e-6, 1.3, 2)])
def test_a_lone_v_over_hundreds_is_a_name(diode):
    (curve,) = read(table(diode, 3e-3, 1e3, 2, 1e3).replace("Vf,If", "V,I (mA)"))
    assert curve.voltage[-1] == pytest.approx(shockley(3e-3, *diode), abs=1e-3)
    assert any("--voltage-unit mV" in said for said in curve.warnings)


def test_a_unit_for_a_bare_column_does_not_rescale_another_unnoticed():
    bare = table(RED_LED, 3e-3, 1e6, 2)
    stated = table(SMALL_SIGNAL, 20e-3, 1e3).replace("Vf,If", "Vf (V),If (mA)")
    first, second = read(f"{stated}\nLED\n{bare}", current_unit="uA")
    assert remedies(first) and not remedies(second)
    assert not remedies(read(stated, current_unit="uA")[0])


def test_a_lone_v_over_a_filament_is_volts():
    (curve,) = read(table((1e-18, 180, 500), 0.02, 1e3).replace("Vf,If", "V,mA"))
    assert curve.voltage[-1] > 150 and not remedies(curve)
