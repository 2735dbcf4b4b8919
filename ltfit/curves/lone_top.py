"""A last point that bends the whole model, though it is no outlier.

A slip of the pen does that. So does a sparse sweep that ends where a guard ring starts to conduct,
and the numbers cannot tell which. The point stays, and is named.
"""

import numpy as np

from ltfit.curves.screened import Screened
from ltfit.fitting.linear import linear_fit_error
from ltfit.fitting.points import Points, rms
from ltfit.fitting.verdict import Traits
from ltfit.notes import Note, advice
from ltfit.physics import Array
from ltfit.units import show

_FEWEST, _MOST = 7, 60  # points; fewer show no curve without one of them, and more outweigh it
_LEAST_PULL, _LEAST_SHARE = 0.03, 0.015  # volts, and of the voltage; less does little harm
_SPOILS = 3  # times the RMS error of the other points
_LEAST_ERROR = 0.002  # volts RMS; a point that pulls so far leaves more


def on_lone_top(screened: Screened, residuals: Array) -> list[Note]:
    if not _FEWEST <= len(residuals) <= _MOST or rms([residuals]) < _LEAST_ERROR:
        return []
    amps, volts = screened.current, screened.voltage
    top = int(amps.argmax())
    others = Points(np.delete(amps, top), np.delete(volts, top))
    if linear_fit_error(volts, amps) < _SPOILS * linear_fit_error(others.voltage, others.current):
        return []
    whole, rest = Traits.of(Points(amps, volts)), Traits.of(others)
    pull = abs(whole.voltage_at(amps[top]) - rest.voltage_at(amps[top]))
    if pull < max(_LEAST_PULL, _LEAST_SHARE * volts[top]):
        return []
    row = screened.curve.rows[screened.used][top]
    said = (
        f"Row {row} alone moves the model by {show(pull, 'V', 2)} at {show(amps[top], 'A')}. The "
        f"other points lead to {rest.voltage_at(amps[top]):.3f} V there, not {volts[top]:.3f} V. "
        "If it is a slip, correct it, or end --range below it."
    )
    return [advice("lone-top", said, "--range")]
