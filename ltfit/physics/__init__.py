"""Diode models that compute what LTspice computes. Volts, amps, ohms and °C throughout."""

from ltfit.physics.diode import Diode
from ltfit.physics.extended import ExtendedDiode
from ltfit.physics.junction import DEFAULT_TEMPERATURE, GMIN, Array, thermal_voltage

Model = Diode | ExtendedDiode

__all__ = [
    "DEFAULT_TEMPERATURE",
    "GMIN",
    "Array",
    "Diode",
    "ExtendedDiode",
    "Model",
    "thermal_voltage",
]
