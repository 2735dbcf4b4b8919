import numpy as np
import pytest
from shortcuts import fit
from support import AMPS, IV, VOLTS, as_read, needs_shared, shockley, table_rows

import ltfit

SMALL = np.geomspace(1e-5, 1e-3, 15)
NOISE = np.random.default_rng(1).normal(size=len(AMPS))


@pytest.mark.parametrize(
    ("volts", "amps", "code"),
    [
        (shockley(SMALL, rs=22e3), SMALL, "resistor-in-series"),
        (100 * AMPS, AMPS, "not-a-diode"),
        (12 * AMPS**2, AMPS, "not-a-diode"),
        (np.linspace(5, 100, 20), 1e-9 * np.exp(np.linspace(0, 3, 20)), "not-a-diode"),
        (6.8 + 0.01 * np.log(SMALL) + 5 * SMALL, SMALL, "breakdown"),
        (1000 * shockley(SMALL, 1e-9, 1.8), SMALL, "n-impossibly-high"),
        (shockley(SMALL, 1e-20, 0.3), SMALL, "n-impossibly-low"),
        (shockley(SMALL, 1e-150, 0.3), SMALL, "n-impossibly-low"),
        (shockley(40 * SMALL, 1e-18, 1.9, 7), np.linspace(4e-4, 0.04, 15), "n-impossibly-low"),
        (shockley(SMALL[-4:], 1e-20, 0.01), SMALL[-4:], "n-impossibly-low"),
        (shockley(SMALL[-4:], 1e-50, 0.2, 30), SMALL[-4:], "n-untold"),
        (shockley(SMALL[-6:], 1e-30, 1, 1200), SMALL[-6:], "resistor-in-series"),
        (shockley(SMALL, 1e-18, 2, 6) + 0.08 * np.sin(np.arange(15)), SMALL, "poor-fit"),
        (VOLTS + 0.3 * NOISE, AMPS, "poor-fit"),
        (VOLTS + 0.1 * (np.arange(len(AMPS)) % 2), AMPS, "sweeps-disagree"),
    ],
)
@pytest.mark.parametrize("model", ["basic", "extended"])
def test_what_is_not_trusted(volts, amps, code, model):
    own = fit(volts, amps, screen=False, model=model)
    assert not own.trusted and [note.code for note in own.notes if note.level == "doubt"] == [code]


@pytest.mark.parametrize(
    ("volts", "options"),
    [
        (VOLTS + 0.1 * np.log1p(AMPS / 0.01), {}),
        (VOLTS, {"n": 6, "rs": 0}),
        (VOLTS, {"bin_current": 0.35, "bin_voltage": 3.6}),
        (shockley(AMPS, 5.5e-91, 0.5, 0.03), {}),
        (shockley(AMPS, 2.6e-18, 75, 0.75), {}),
        (shockley(AMPS, 1e-4, 1.2, 0.05), {}),
        (shockley(AMPS, rs=100), {"rs": 100}),
        (shockley(AMPS, 1e-50, 0.3, 0.1), {"temperature": "77K"}),
    ],
)
def test_what_is_right_is_trusted(volts, options):
    assert fit(volts, AMPS, **options).trusted


def test_a_chosen_n_mends_a_narrow_span():
    assert fit(shockley(SMALL[-4:], 1e-50, 0.2, 30), SMALL[-4:], n=1).trusted


@needs_shared
@pytest.mark.parametrize("model", ["basic", "extended"])
def test_every_real_curve_is_trusted(model):
    names = [row["as_read"][8:-4] for row in table_rows(IV / "INDEX.csv")]
    curves = [ltfit.Curve(*as_read(name), name=name) for name in names]
    fits = ltfit.fit(curves, model=model, simulator="none").fits
    assert len(fits) >= 44 and [own.name for own in fits if not own.trusted] == []


@needs_shared
def test_a_real_250_amp_diode_needs_no_unit():
    (own,) = ltfit.fit(IV / "digitised-sic" / "*.csv", simulator="none").fits
    assert own.trusted and own.current_range[1] == pytest.approx(249.4, abs=0.1)


@pytest.mark.parametrize(
    ("volts", "options"),
    [
        (shockley(AMPS, rs=100), {"rs": 7}),
        (VOLTS, {"rs": 12}),
        (VOLTS, {"bin_current": 0.35, "bin_voltage": 29.5}),
    ],
)
def test_a_chosen_value_that_cannot_be_meant_is_named(volts, options):
    (said,) = (note.message for note in fit(volts, AMPS, **options).notes if note.level == "doubt")
    assert "The cause is your choice" in said


def test_a_scopes_noise_is_no_misfit():
    amps = np.linspace(0.02, 0.35, 2000)
    own = fit(shockley(amps) + np.random.default_rng(0).normal(0, 0.05, 2000), amps)
    assert own.trusted and own.model.voltage(0.2) == pytest.approx(shockley(0.2), abs=0.01)
