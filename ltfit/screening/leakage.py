"""Points at which leakage, not the junction, carries the current."""

import numpy as np

from ltfit.fitting.linear import linear_fit_error
from ltfit.fitting.points import voltage_noise
from ltfit.physics import Array
from ltfit.screening.reasons import Mask

_WINDOW = 1.5  # in ln I; a slope over less would be mostly noise
_FEWEST_POINTS = 7  # a junction's fewest, and two that leak
_FEWEST_LEFT = 5  # points; three parameters would follow fewer whatever they are
_FLAT_SLOPE = 0.008  # volts; about a third of kT/q, which is flatter than any junction
_EXPONENTIAL = 4  # voltage over slope; for a resistor it is about 1
_NEARLY = 0.5  # of the most that this reaches; noise in the leakage gives less
_LEAST_TANGENT = 0.02  # volts; a little under kT/q, so that a flat stretch accuses no point
_NOISE_ALLOWANCE = 2  # times the noise, added to the tangent's slope for the same reason
_MOST_NOISE = 0.2  # of the slope; on a sparse curve, bends would count as noise
_CLEAR_EXCESS = 2  # in ln I; some point must carry 7 times the junction's current
_SLIGHT_EXCESS = 0.5  # in ln I; the region then reaches up to 1.6 times that current
_IMPROVEMENT = 2  # the fit's error must fall by this factor to justify the loss of points


def leakage_region(voltage: Array, current: Array) -> Mask | None:
    """At low current, far more flows than the junction's own exponential accounts for.

    With three parameters the slope dV/d(ln I) never falls as the current rises, so no point
    can lie under the tangent where the slope is least.
    """
    logs = np.log(current)
    starts = logs[logs <= logs[-1] - _WINDOW]
    if len(current) < _FEWEST_POINTS or len(starts) < 2:
        return None
    volts = voltage[: len(starts)]
    slopes = (np.interp(starts + _WINDOW, logs, voltage) - volts) / _WINDOW
    # Near 0 V the leakage's own slope is small too, so only an exponential stretch counts.
    sharpness = np.divide(volts, slopes, where=slopes > _FLAT_SLOPE, out=np.zeros_like(volts))
    (junction,) = (sharpness > max(_EXPONENTIAL, _NEARLY * sharpness.max())).nonzero()
    if not len(junction):
        return None
    at = int(junction[slopes[junction].argmin()])
    lever = logs[at] - logs
    if (voltage[at] - slopes[at] * (lever + _CLEAR_EXCESS) <= voltage)[: at + 1].all():
        return None
    noise = min(voltage_noise(voltage), _MOST_NOISE * abs(slopes[at]))
    slope = max(slopes[at], _LEAST_TANGENT) + _NOISE_ALLOWANCE * noise
    shortfall = (voltage[at] - slope * lever - voltage)[: at + 1]
    if shortfall.max() < _CLEAR_EXCESS * slope:
        return None
    leaking = np.arange(len(current)) <= np.flatnonzero(shortfall > _SLIGHT_EXCESS * slope)[-1]
    if np.count_nonzero(~leaking) < _FEWEST_LEFT:
        return None
    whole = linear_fit_error(voltage, current)
    rest = linear_fit_error(voltage[~leaking], current[~leaking])
    return leaking if rest < whole / _IMPROVEMENT else None
