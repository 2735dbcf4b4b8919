"""Layouts of public files on which a plausible but wrong model is easy to get."""

import pytest
from support import CASES, cli

import ltfit

QUICK = ("--simulator", "none", "--no-plot", "--json")
RED_LED = {10e-6: 1.715, 100e-6: 1.823}


def fitted(name, **reading):
    return ltfit.fit(CASES / name, simulator="none", reading=ltfit.Reading(**reading))


def assert_gives(fit, points, tolerance=0.003):
    assert fit.trusted
    assert fit.model.voltage(list(points)) == pytest.approx(list(points.values()), abs=tolerance)


@pytest.mark.parametrize(
    ("name", "reading", "points", "tolerance"),
    [
        ("supply_column_with_chart_copies.xlsx", {}, RED_LED | {700e-6: 1.917}, 0.003),
        ("estimate_columns_as_device.csv", {}, RED_LED, 0.003),
        ("named_diode_and_battery.csv", {}, {100e-6: 1.823, 700e-6: 1.917}, 0.01),
        ("meter_range_column_it.csv", {}, {1e-3: 0.6, 24e-3: 0.732, 0.3: 0.842}, 0.003),
        ("smu_headers_negative_polarity.xlsx", {}, {1e-9: 0.795, 1e-6: 1.202, 2e-5: 1.973}, 0.003),
        (
            "headerless_with_uncertainties.txt",
            {"current_unit": "mA"},
            {40e-6: 0.12, 0.53e-3: 0.24, 2.03e-3: 0.32},
            0.006,
        ),
        ("millivolts_without_units.csv", {}, {1.2e-3: 0.6}, 0.005),
        (
            "millivolts_without_units.csv",
            {"voltage_unit": "mV", "current_unit": "mA"},
            {1.2e-3: 0.6},
            0.005,
        ),
        (
            "two_voltages_and_resistor.csv",
            {"resistor": "10k"},
            {30e-6: 0.425, 0.4e-3: 0.543, 3e-3: 0.635},
            0.003,
        ),
        ("supply_and_resistor_drop.csv", {"resistor": "1k"}, {1e-4: 1.668, 4e-3: 1.89}, 0.003),
    ],
)
def test_one_model_with_the_right_voltages(name, reading, points, tolerance):
    (fit,) = fitted(name, **reading).fits
    assert_gives(fit, points, tolerance)


def test_repeated_blocks():
    fits = fitted("repeated_blocks_one_v_three_i.xlsx").fits
    first, fourth = fits[0].model, fits[3].model
    assert len(fits) == 6 and (first.n, first.rs) == pytest.approx((1.05, 6), rel=0.01)
    saturations = (first.saturation_current, fourth.saturation_current)
    assert saturations == pytest.approx((1e-17, 1e-15), rel=0.02, abs=0)


@pytest.mark.parametrize(
    ("name", "models", "said"),
    [
        ("lot_with_average.xlsx", ["LED_1", "LED_2", "LED_3"], "an average"),
        ("names_below_header_two_tables.xlsx", ["Blue", "Red", "Green", "White"], ""),
        (
            "three_sweeps_no_device.csv",
            [f"three_sweeps_no_device_{k}" for k in "123"],
            "row 10, 18",
        ),
    ],
)
def test_which_devices_there_are(name, models, said):
    result = fitted(name)
    assert [fit.name for fit in result.fits] == models and said in " ".join(result.warnings)
    assert all(fit.trusted and fit.rms_v < 0.001 for fit in result.fits)


def test_a_reverse_sweep_below_the_forward_one():
    _, second = fitted("forward_then_reverse_block.xlsx").fits
    assert_gives(second, {0.3e-3: 0.687, 2.3e-3: 0.749, 8e-3: 0.796})


@pytest.mark.parametrize(
    ("name", "remedy"),
    [
        ("headerless_with_uncertainties.txt", ("--current-unit", "mA")),
        ("paste_no_header.txt", ("--current-unit", "mA")),
    ],
)
def test_a_missing_unit_is_a_doubt_with_its_remedy(name, remedy):
    done = cli("fit", CASES / name, *QUICK)
    first = done.json["notes"][0]
    assert done.code == 1 and (first["level"], first["option"], first["value"]) == (
        "doubt",
        *remedy,
    )
