"""Recognise points that are not the diode's forward curve. In doubt, a point stays."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ltfit.data.batches import batches
from ltfit.data.curve import Curve, Excluded
from ltfit.data.outliers import find_outliers
from ltfit.data.shape import OVERFLOW, is_read_to_10_mv, linear_fit_error, linear_fits
from ltfit.physics import Array

Mask = NDArray[np.bool_]

REASONS = (
    "",
    "not a number",
    "overflow value",
    "reverse branch",
    "no forward current",
    "noise floor",
    "compliance plateau",
    "outlier",
    "leakage region",
    "left out on request",
    "outside --range",
)
(USED, UNREADABLE, OVER, REVERSE, NO_CURRENT, NOISE, PLATEAU, OUTLIER, LEAKAGE, ASKED, OUTSIDE) = (
    range(len(REASONS))
)


@dataclass(frozen=True, eq=False)
class Screened:
    """A curve, and for each point the index in `REASONS` of why it is left out."""

    curve: Curve
    verdicts: NDArray[np.int8]

    @property
    def used(self) -> Mask:
        return self.verdicts == USED

    @cached_property
    def current(self) -> Array:
        """Of the points used."""
        return self.curve.current[self.used]

    @cached_property
    def voltage(self) -> Array:
        """Of the points used."""
        return self.curve.voltage[self.used]

    @property
    def sound(self) -> Mask:
        """Good points, within the range to fit or not."""
        return (self.verdicts == USED) | (self.verdicts == OUTSIDE)

    @property
    def excluded(self) -> tuple[Excluded, ...]:
        (out,) = self.verdicts.nonzero()
        pairs = zip(self.curve.rows[out].tolist(), self.verdicts[out].tolist(), strict=True)
        return tuple(Excluded(row, REASONS[verdict]) for row, verdict in pairs)


def flawless(curves: Sequence[Curve]) -> list[bool]:
    """Which curves follow the diode equation so closely that no rule could object to a point."""
    result = np.zeros(len(curves), dtype=bool)
    for members in batches(len(curve.current) for curve in curves):
        voltage = np.array([curves[index].voltage for index in members])
        current = np.array([curves[index].current for index in members])
        forward = (
            (np.minimum(voltage, current) > 1e-30) & (np.maximum(voltage, current) < OVERFLOW)
        ).all(axis=1)
        if voltage.shape[1] >= 10 and forward.any():
            (_, slope, rs), misses = linear_fits(voltage[forward], current[forward])
            result[np.array(members)[forward]] = (
                (slope > 0.01) & (rs > 0) & (misses.max(axis=1) < 0.002)
            )
    return result.tolist()


def screen(
    curve: Curve,
    *,
    automatic: bool = True,
    keep_leakage: bool = False,
    current_range: tuple[float, float] | None = None,
    exclude_rows: Sequence[int] = (),
    keep_rows: Sequence[int] = (),
) -> Screened:
    """Points that no forward model can fit are left out even when `automatic` is off."""
    voltage, current = curve.voltage, curve.current
    verdicts = np.zeros(len(voltage), dtype=np.int8)
    verdicts[current < 1e-30] = NO_CURRENT
    verdicts[voltage <= 0] = NO_CURRENT
    verdicts[voltage < 0] = REVERSE
    size = np.maximum(np.abs(voltage), np.abs(current))
    verdicts[size >= OVERFLOW] = OVER
    verdicts[np.isnan(size)] = UNREADABLE
    possible = verdicts == USED
    if exclude_rows:
        verdicts[np.isin(curve.rows, exclude_rows)] = ASKED

    def apply(
        find: Callable[[Array, Array], Mask | None], points: NDArray[np.intp], why: int
    ) -> NDArray[np.intp]:
        found = find(voltage[points], current[points]) if len(points) >= 3 else None
        if found is None:
            return points
        verdicts[points[found]] = why
        return points[~found]

    def clipped_like_reverse(_: Array, amps: Array) -> Mask | None:
        """A plateau in breakdown shows the limit, even if one forward point alone reaches it."""
        reverse = -current[verdicts == REVERSE]
        if len(reverse) < 3 or amps[-1] < 0.99 * reverse.max():
            return None
        clipped = np.count_nonzero(np.abs(reverse - amps[-1]) < 0.002 * amps[-1]) >= 3
        return amps >= 0.998 * amps[-1] if clipped else None

    if automatic:
        (points,) = ((verdicts == USED) | (verdicts == NO_CURRENT)).nonzero()
        points = points[np.lexsort((current[points], voltage[points]))]
        points = apply(_current_plateau, points, PLATEAU)
        points = apply(clipped_like_reverse, points, PLATEAU)
        points = apply(_noise_floor, points, NOISE)
        points = points[verdicts[points] == USED]
        points = points[current[points].argsort(kind="stable")]
        points = apply(_voltage_plateau, points, PLATEAU)
        points = apply(find_outliers, points, OUTLIER)
        if not keep_leakage:
            apply(_leakage, points, LEAKAGE)
    if current_range:
        low, high = current_range[0] * (1 - 1e-9), current_range[1] * (1 + 1e-9)
        verdicts[(verdicts == USED) & ((current < low) | (current > high))] = OUTSIDE
    if keep_rows:
        verdicts[possible & np.isin(curve.rows, keep_rows)] = USED
    return Screened(curve, verdicts)


def _current_plateau(voltage: Array, current: Array) -> Mask | None:
    """The current stands still while the voltage rises, which no diode does."""
    limit = current[-1]
    if not (limit > 0 and abs(current[-2] - limit) <= 0.005 * limit):
        return None
    off = np.flatnonzero(np.abs(current - limit) > 0.005 * limit)
    first = off[-1] + 1 if len(off) else 0
    # Along a true curve, 0.5% more current never needs over 0.5% more voltage.
    rise = 1 - voltage[first] / voltage[-1]
    if rise < (0.02 if len(current) - first > 2 else 0.04) or current.max() > 20 * limit:
        return None
    # If the lower currents were set just as often, these are repeats too.
    below = np.sort(current[:first])
    levels = 1 + np.count_nonzero(np.diff(below) > 0.005 * np.abs(below[1:]))
    if len(current) - first <= first / levels and current.min() > 1e-5 * limit:
        return None
    return np.arange(len(current)) >= first


def _voltage_plateau(voltage: Array, current: Array) -> Mask | None:
    """The voltage stands still while the programmed current rises."""
    limit, band = voltage[-1], 1e-3 * voltage[-1]
    if abs(voltage[-2] - limit) > band:
        return None
    (off,) = (np.abs(voltage - limit) > band).nonzero()
    if len(off) < 3:
        return None
    before, last, first = off[len(off) // 2], off[-1], off[-1] + 1
    if current[last] == current[before] or voltage[last] > limit:
        return None
    slope = (voltage[last] - voltage[before]) / math.log(current[last] / current[before])
    expected = slope * math.log(current[-1] / current[first])
    # A coarse meter also repeats its reading, but over less than two of its steps.
    step = 0.01 if is_read_to_10_mv(voltage) else 0.0
    flat = expected > max(
        2 * step, 4 * band, 4 * np.ptp(voltage[first:]), 6 * _noise(voltage[:first])
    )
    return np.arange(len(voltage)) >= first if flat else None


def _noise_floor(voltage: Array, current: Array) -> Mask | None:
    """At low voltage the reading does not follow the voltage: it is noise or an offset.

    A diode's I/V only ever rises, so the floor ends about where I/V is least.
    """
    conductance = current / np.maximum(voltage, 0.02)  # near 0 V, noise in V would rule I/V
    if len(current) < 6 or (current.min() > 0 and conductance[0] <= 1.5 * conductance.min()):
        return None
    size = np.abs(conductance)
    smooth = np.median([size[:-2], size[1:-1], size[2:]], axis=0)
    ends = [int(smooth.argmin()) + 1] if smooth[0] > 1.5 * smooth.min() else []
    ends += np.flatnonzero(current < 0)[-1:].tolist()
    for end in sorted(ends, reverse=True):
        level, volts = np.abs(current[: end + 1]), voltage[: end + 1]
        half = (end + 1) // 2
        floor = float(np.median(level))
        if end < 2 or volts[0] > 0.7 * volts[-1] or not 0 < 50 * floor < current.max():
            continue
        growth = np.median(level[half:]) / max(np.median(level[:half]), 0.1 * floor)
        if growth * np.median(volts[:half]) <= 2 * np.median(volts[half:]):
            # Below ten times the floor, it shifts the voltage by several millivolts.
            clear = end + np.argmax(current[end:] > 10 * floor)
            return np.arange(len(current)) < clear
    return None


def _leakage(voltage: Array, current: Array) -> Mask | None:
    """At low current, far more flows than the junction's own exponential accounts for.

    With three parameters the slope dV/d(ln I) never falls as the current rises, so no point
    can lie under the tangent where the slope is least.
    """
    window = 1.5
    logs = np.log(current)
    starts = logs[logs <= logs[-1] - window]
    if len(current) < 7 or len(starts) < 2:
        return None
    slopes = (np.interp(starts + window, logs, voltage) - voltage[: len(starts)]) / window
    # Near 0 V the leakage's own slope is small too, so only an exponential stretch counts.
    (junction,) = ((slopes > 0.008) & (voltage[: len(starts)] > 4 * slopes)).nonzero()
    if not len(junction):
        return None
    at = int(junction[slopes[junction].argmin()])
    lever = logs[at] - logs
    if (voltage[at] - slopes[at] * (lever + 2) <= voltage)[: at + 1].all():
        return None
    slope = max(slopes[at], 0.02) + 2 * min(_noise(voltage), 0.2 * abs(slopes[at]))
    shortfall = (voltage[at] - slope * lever - voltage)[: at + 1]
    if shortfall.max() < 2 * slope:
        return None
    leaking = np.arange(len(current)) <= np.flatnonzero(shortfall > 0.5 * slope)[-1]
    if np.count_nonzero(~leaking) < 5:
        return None
    whole = linear_fit_error(voltage, current)
    return leaking if linear_fit_error(voltage[~leaking], current[~leaking]) < whole / 2 else None


def _noise(voltage: Array) -> float:
    """The scatter of smoothly rising voltages, from their second differences."""
    return float(np.median(np.abs(np.diff(voltage, 2)))) / 1.65
