"""Synthetic curves at several temperatures, under the right labels and wrong ones."""

import numpy as np
import pytest
from support import shockley

import ltfit

AMPS = np.geomspace(1e-3, 0.35, 10)


def doubts(true, labels, volts_per_kelvin=-0.002, ohms_per_kelvin=0.001):
    curves = []
    for celsius, label in zip(true, labels, strict=True):
        rise = (celsius - 25) * (volts_per_kelvin + ohms_per_kelvin * AMPS)
        curves.append(ltfit.Curve((shockley(AMPS) + rise).round(3), AMPS, temperature=label))
    result = ltfit.fit(curves, thermal=True, simulator="none")
    return [note.code for note in result.notes if note.level == "doubt"]


@pytest.mark.parametrize(
    ("true", "labels"),
    [
        ((25, 85), (85, 25)),
        ((0, 25, 85), (25, 0, 85)),
        ((-40, 25, 85), (40, 25, 85)),
        ((0, 25, 85), (0, 25, 45)),
        ((25, 50, 85), (25, 50, 50)),
        ((25, 50, 50), (25, 50, 85)),
    ],
)
def test_a_wrong_label_is_the_first_doubt(true, labels):
    assert doubts(true, labels)[0] == "temperature-labels"
    assert not doubts(true, true)


def test_several_parts_at_each_temperature_may_differ():
    assert not doubts((15, 35, 75, 95), (25, 25, 85, 85))


def test_a_resistance_may_outweigh_the_junction():
    assert "temperature-labels" not in doubts((25, 125), (25, 125), -0.001, 0.008)


def test_a_simulated_card_may_rise_with_temperature():
    led = ltfit.Diode(1e-18, 2.7, 0.5)
    curves = [ltfit.Curve(led.voltage(AMPS, own), AMPS, temperature=own) for own in (25, 85)]
    assert curves[1].voltage[0] > curves[0].voltage[0]
    assert ltfit.fit(curves, thermal=True, simulator="none").passed


def test_a_fixtures_leakage_does_not_accuse_the_labels():
    amps, curves = np.geomspace(1e-16, 0.35, 60), []
    for celsius, ohms in ((25, 0.9e9), (85, 1e9)):
        volts = (shockley(amps) * (1 - 0.0007 * (celsius - 25))).round(3)
        curves.append(ltfit.Curve(volts, amps + volts / ohms, temperature=celsius))
    result = ltfit.fit(curves, thermal=True, model="extended", simulator="none")
    assert "temperature-labels" not in [note.code for note in result.notes]
