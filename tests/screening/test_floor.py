import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shortcuts import fit, left_out
from support import CASES, VT, shockley, swept

import ltfit

FLOORS = {
    "offset": lambda amps, level, rng: amps + level,
    "noisy offset": lambda amps, level, rng: amps + level * rng.normal(1, 0.2, len(amps)),
    "noise": lambda amps, level, rng: amps + rng.normal(0, level, len(amps)),
    "rectified": lambda amps, level, rng: np.abs(amps + rng.normal(0, level, len(amps))),
    "clipped": lambda amps, level, rng: np.maximum(amps + rng.normal(0, level, len(amps)), 0),
    "steps": lambda amps, level, rng: level * np.round(amps / level),
    "steps and offset": lambda amps, level, rng: level * np.ceil(amps / level),
    "stray counts": lambda amps, level, rng: (
        level * (np.round(amps / level) + rng.choice(3, len(amps), p=[0.7, 0.2, 0.1]))
    ),
}


@pytest.mark.parametrize("model", ["basic", "extended"])
@pytest.mark.parametrize(
    ("name", "amps", "volts", "within"),
    [
        ("coarse_adc_offset_floor.csv", [3e-3, 9e-3], [2.543, 2.689], 0.015),
        ("one_sided_noise_floor.csv", [3e-4, 1e-3, 2.5e-3], [2.532, 2.596, 2.664], 0.01),
    ],
)
def test_a_floor_that_is_never_negative(name, amps, volts, within, model):
    (own,) = ltfit.fit(CASES / name, model=model, simulator="none").fits
    assert own.model.voltage(amps) == pytest.approx(volts, abs=within)
    assert own.trusted and "R_SHUNT" not in own.model.parameters


@pytest.mark.parametrize("kind", FLOORS)
@settings(max_examples=40)
@given(
    st.floats(0.6, 3), st.floats(1, 2.5), st.floats(0, 8), st.floats(-6, -2.7), st.integers(0, 99)
)
def test_a_diode_is_recovered_from_above_any_floor(kind, knee, n, rs, log_level, seed):
    rng, card = np.random.default_rng(seed), (0.02 * np.exp(-knee / n / VT), n, rs)
    volts, amps = swept(card, 0.02, 200)
    order = rng.permutation(len(volts))
    own = fit(volts[order], FLOORS[kind](amps, 0.02 * 10**log_level, rng)[order])
    at = np.array([3e-3, 1e-2, 1.8e-2])
    assert own.model.voltage(at) == pytest.approx(shockley(at, *card), abs=4e-3)


@pytest.mark.parametrize("kind", FLOORS)
@pytest.mark.parametrize("headroom", [12, 25, 50])
def test_a_floor_close_under_the_top_current(kind, headroom):
    card = (1e-20, 2, 10)
    volts, amps = swept(card, 0.02, 200)
    own = fit(volts, FLOORS[kind](amps, 0.02 / headroom, np.random.default_rng(1)))
    # The floor is in every reading, so the voltage is known no better than it is worth.
    worth = 0.02 / headroom * (2 * VT / 0.012 + 10)
    assert own.model.voltage(0.012) == pytest.approx(shockley(0.012, *card), abs=1.5 * worth)


@pytest.mark.parametrize("start", [[0.5, 1, 1.4, 1.6], [1.45, 1.5, 1.55, 1.6]])
def test_a_short_table_read_by_hand(start):
    volts = [*start, 1.7, 1.75, 1.8, 1.85, 1.9, 2]
    amps = np.array([0, 0, 0.01, 0.01, 0.2, 0.6, 1.5, 3.3, 6, 13]) / 1e3
    assert left_out(volts, amps) == dict.fromkeys([1, 2, 3, 4], "noise floor")


def test_true_leakage_is_no_floor():
    volts, amps = swept((1e-20, 2, 10), 0.02, 100)
    assert fit(volts, amps + volts / 1e6, model="extended").model.shunt == pytest.approx(1e6, 0.01)


def test_leakage_that_no_network_follows_does_not_spoil_the_rest():
    volts, amps = swept((1e-20, 2, 10), 0.02, 100)
    amps += 1e-6 * volts * (1 + 30 / (1 + np.exp((0.7 - volts) / 0.05)))
    basic, extended = fit(volts, amps), fit(volts, amps, model="extended")
    (used,) = basic.series
    assert np.std(extended.model.voltage(used.current) - used.voltage) <= basic.rms_v + 5e-4


def test_an_offset_that_only_the_first_reading_shows():
    volts = np.array([0.02, 0.09, 0.13, 0.17, 0.2, 0.23, 0.26, 0.3, 0.34])
    amps = 1e-5 * np.expm1(volts / (2.1 * VT))
    (own,) = ltfit.fit(ltfit.Curve(volts, amps + 2e-5 * (volts < 0.05)), simulator="none").fits
    assert own.model.n == pytest.approx(2.1, rel=0.01)


def test_one_reading_at_no_voltage_shows_the_offset():
    amps = np.array([1e-13, 2e-7, 2e-5, 5e-4, *np.arange(1, 23) * 1.9e-3])
    volts = shockley(amps, 2.5e-9, 1.75, 0.6).round(3)
    own = fit(volts, amps + 1.5e-4, model="extended")
    assert "R_SHUNT" not in own.model.parameters
    assert own.model.n == pytest.approx(1.75, rel=0.1)


def test_a_shunt_that_is_the_voltmeters_input_is_named():
    amps = np.geomspace(1e-25, 0.02, 120)
    volts = shockley(amps, 1e-18, 1.9, 6)[amps > 1e-16]
    own = fit(volts, amps[amps > 1e-16] + volts / 1e7, model="extended")
    assert own.trusted and "shunt-of-the-meter" in [note.code for note in own.notes]


def test_clicks_along_the_zero_line_of_a_linear_graph():
    card = (1.4e-17, 2.8, 0.6)
    amps = np.linspace(0.02, 0.7, 12)
    volts = np.append(np.linspace(2.1, 2.5, 6), shockley(amps, *card))
    own = fit(volts, np.append([0.001, 0.002, -0.003, 0.005, 0.014, 0.008], amps))
    assert own.trusted and own.current_range[0] >= 0.02
    assert own.model.voltage(amps) == pytest.approx(shockley(amps, *card), abs=1e-3)
