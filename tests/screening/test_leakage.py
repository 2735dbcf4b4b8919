import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from support import IV, as_read, cli, needs_shared, rms, shockley

import ltfit
from ltfit import Curve


@pytest.mark.parametrize("ohms", [1e5, 1e7, 1e9])
@pytest.mark.parametrize("step", [0.01, 0.1])
def test_leakage_in_a_sweep_from_zero(ohms, step):
    volts, known = np.arange(0, 3.4, step), np.geomspace(1e-25, 2, 5000)
    amps = np.exp(np.interp(volts, shockley(known), np.log(known))) + volts / ohms
    assert ltfit.fit(Curve(volts, amps), simulator="none").model.n == pytest.approx(2.6, rel=0.06)


@needs_shared
def test_the_leaky_blue_led():
    volts, amps = as_read("wide-range__LED_BLUE")
    own = ltfit.fit(IV / "wide-range" / "LED_BLUE.csv", simulator="none").fits[0]
    assert rms((own.model.voltage(amps) - volts)[amps > 1e-4]) < 0.015
    assert {point.reason for point in own.excluded} == {"leakage region"}
    done = cli(
        "fit",
        IV / "wide-range" / "LED_BLUE.csv",
        "--no-screen",
        "--simulator",
        "none",
        "--no-plot",
        "--json",
    )
    assert done.json["models"][0]["rms_v"] == pytest.approx(0.3, rel=0.1)


@given(st.integers(0, 999), st.floats(0, 0.4))
@example(22, 0.1)
@example(64, 0.1)
def test_noise_in_the_leakage_does_not_hide_the_junction(seed, share):
    volts, known = np.arange(0.05, 3.4, 0.05), np.geomspace(1e-25, 2, 5000)
    noise = np.random.default_rng(seed).normal(0, share * 1e-7, len(volts))
    amps = np.exp(np.interp(volts, shockley(known), np.log(known))) + volts / 1e7 + noise
    assert ltfit.fit(Curve(volts, amps), simulator="none").model.n == pytest.approx(2.6, rel=0.06)
