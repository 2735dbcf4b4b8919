"""Points that show the meter's own noise, offset or last digit, or a simulator's GMIN.

Each rule takes points that are sorted by voltage.
"""

import numpy as np

from ltfit.physics import GMIN, Array
from ltfit.screening.reasons import Mask

_NEAR_ZERO = 0.02  # volts; below this, noise in V would rule I/V
_ZERO = 0.001  # volts; a meter's last digit
_FEWEST_POINTS = 6  # three on the floor and three above it
_FEWEST_ON_FLOOR = 3  # fewer show no level
_CLEAR_FALL = 1.5  # times the least I/V; a smaller fall may be scatter
_WIDE_STRETCH = 0.7  # first over last voltage; a narrower one cannot show that I/V falls
_WELL_BELOW = 0.9  # of a voltage; even a resistor carries a tenth less there
_SAME_LEVEL = 1.1  # so a reading within this factor of those has not risen
_ONE_COUNT_SPAN = 0.02  # volts; repeats of a current that was set lie closer together

_FAR_BELOW = 50  # top current over a floor that may also be the curve's own foot
_BELOW = 8  # the same for one that plainly stands still; any closer, no curve is left
_PEAK_BELOW = 4  # top current over the floor's peaks; higher ones are another curve
_MEAN_TO_MEDIAN = 0.8  # a little under the ratio of the two for normal noise
_SPIKE = 0.95  # quantile above which a reading does not count in full
_MOSTLY = 0.65  # of the readings; noise rises at half of them
_OHMIC_GROWTH = 2  # times the voltage's growth; a junction's current grows faster
_NOISY_GROWTH = 5  # the same up to a negative reading, which is noise unless its sign has slipped

_CLEAR_OF_FLOOR = 10  # times the floor; below this it shifts the voltage by several millivolts
_JUST_CLEAR = 2.5  # the same, where the curve would otherwise be too short to fit
_SPAN_TO_FIT, _POINTS_TO_FIT = 5, 5  # the ratio of currents, and the points, that a fit wants

_MOSTLY_GMIN = (0.9, 2)  # current over GMIN's; a simulator's rounding may take a little off
_FEWEST_ON_GMIN = 2  # points, unless the sweep starts at an exact zero; any curve may start so low
_EXACT_ZERO = 1e-18  # amps at 0 V; a meter that resolves picoamps shows more noise
_UNRESOLVED = 1e-11  # amps; a simulator stops iterating when it is within its ABSTOL of 1 pA


def gmin_floor(voltage: Array, current: Array) -> Mask | None:
    """A simulator's own sweep never falls under the current of its GMIN, but runs along it."""
    least, most = _MOSTLY_GMIN
    leak = GMIN * voltage
    from_exact_zero = ((voltage == 0) & (np.abs(current) < _EXACT_ZERO)).any()
    limit = np.maximum(most * leak, _UNRESOLVED) if from_exact_zero else most * leak
    along = (voltage > 0) & (current < limit)
    fewest = 1 if from_exact_zero else _FEWEST_ON_GMIN
    if np.count_nonzero(along) < fewest or current.max() < _FAR_BELOW * _UNRESOLVED:
        return None
    if np.quantile(current[along] - least * leak[along], 0.25) < 0:
        return None
    return (voltage > 0) & (current < np.maximum(_CLEAR_OF_FLOOR * leak, _UNRESOLVED))


def noise_floor(voltage: Array, current: Array) -> Mask | None:
    """At low voltage the reading does not follow the voltage: it is noise or an offset.

    There are several signs of where such a floor ends. The highest that holds up is taken.
    """
    if len(current) < _FEWEST_POINTS:
        return None
    size = _despiked(np.abs(current))
    ends = [(end, _BELOW) for end in _last_level(voltage, size) + _last_count(voltage, current)]
    ends += [
        (end, _FAR_BELOW)
        for end in _least_conductance(voltage, current)
        if voltage[0] <= _WIDE_STRETCH * voltage[end]
    ]
    ends += [(end, _FAR_BELOW) for end in _last(current < 0)]
    top = current.max()
    for end, headroom in sorted(ends, reverse=True):
        readings = np.abs(current[: end + 1])
        if len(readings) < _FEWEST_ON_FLOOR or not readings.any():
            continue
        floor = _level(readings)
        low_enough = headroom * floor < top and _PEAK_BELOW * size[:end].max() < top
        most = _NOISY_GROWTH if current[end] < 0 else _OHMIC_GROWTH
        falls_back = 0 <= current[end] < current[:end].max()
        may_be_a_step = falls_back and _climbs(voltage[:end], current[:end])
        if low_enough and not may_be_a_step and _is_flat(voltage[: end + 1], readings, most):
            return np.arange(len(current)) < end + _first_clear(current[end:], floor)
    offset = _offset_at_zero(voltage, current)
    return _lone_offset(voltage, current) if offset is None else offset


def _offset_at_zero(voltage: Array, current: Array) -> Mask | None:
    """No diode carries a current at 0 V, so one reading there shows the offset."""
    floor = current[0]
    if voltage[0] > _ZERO or not 0 < _FAR_BELOW * floor < current.max():
        return None
    return np.arange(len(current)) < _first_clear(current, floor)


def _lone_offset(voltage: Array, current: Array) -> Mask | None:
    """The first reading, far below the rest, if I/V clearly falls after it."""
    conductance = current / np.maximum(voltage, _NEAR_ZERO)
    is_apart = 0 < voltage[0] <= _WIDE_STRETCH * voltage[1]
    falls = conductance[0] > _CLEAR_FALL * conductance[1:_FEWEST_ON_FLOOR].max() > 0
    if is_apart and falls and _FAR_BELOW * current[0] < current.max():
        return np.arange(len(current)) == 0
    return None


def _despiked(values: Array) -> Array:
    """The median of each value and its two neighbours."""
    before, here, after = values[:-2], values[1:-1], values[2:]
    middle = np.clip(here, np.minimum(before, after), np.maximum(before, after))
    return np.concatenate([middle[:1], middle, middle[-1:]])


def _last(found: Mask) -> list[int]:
    return np.flatnonzero(found)[-1:].tolist()


def _last_level(voltage: Array, size: Array) -> list[int]:
    """The last reading that is no higher than the mean of those well below it."""
    lower = voltage.searchsorted(np.minimum(_WELL_BELOW * voltage, voltage - _NEAR_ZERO), "right")
    total = np.append(0, size.cumsum())[lower]
    return _last((lower >= _FEWEST_ON_FLOOR) & (total > 0) & (size * lower <= _SAME_LEVEL * total))


def _climbs(voltage: Array, current: Array) -> bool:
    """Whether most readings grow faster than the voltage, as a diode's do."""
    growth = current[1:] * voltage[:-1] > current[:-1] * voltage[1:]
    return bool(current.min() > 0 and growth.mean() > _MOSTLY)


def _last_count(voltage: Array, current: Array) -> list[int]:
    """The end of the meter's least reading, if it stays while the voltage rises."""
    (least,) = (current == current.min(where=current > 0, initial=np.inf)).nonzero()
    if not len(least):
        return []
    first, last = voltage[least[[0, -1]]]
    after_zeros = ((current == 0) & (voltage > 0) & (voltage < last)).any()
    stays = last - first > _ONE_COUNT_SPAN and (after_zeros or first < _WELL_BELOW * last)
    return [int(least[-1])] if stays else []


def _least_conductance(voltage: Array, current: Array) -> list[int]:
    """A diode's I/V only ever rises, so a floor ends about where I/V is least."""
    conductance = current / np.maximum(voltage, _NEAR_ZERO)
    if current.min() > 0 and conductance[0] <= _CLEAR_FALL * conductance.min():
        return []
    smooth = _despiked(np.abs(conductance))
    return [int(smooth.argmin())] if smooth[0] > _CLEAR_FALL * smooth.min() else []


def _level(readings: Array) -> float:
    """The floor's height. Among many zeros the median says nothing, and one count is the least."""
    mean = np.minimum(readings, np.quantile(readings, _SPIKE, method="lower")).mean()
    return float(max(np.median(readings), _MEAN_TO_MEDIAN * mean, readings[readings > 0].min()))


def _is_flat(voltage: Array, readings: Array, most: float) -> bool:
    half = len(readings) // 2
    growth = np.median(readings[half:]) / (
        _level(readings[:half]) if readings[:half].any() else readings[readings > 0].min()
    )
    return bool(growth * np.median(voltage[:half]) <= most * np.median(voltage[half:]))


def _first_clear(current: Array, floor: float) -> int:
    """Where the current leaves the floor behind. A spike does not, as the next point shows."""
    enough = min(current.max() / _SPAN_TO_FIT, np.sort(current)[-_POINTS_TO_FIT - 1 :][0])
    clear = current > np.clip(enough, _JUST_CLEAR * floor, _CLEAR_OF_FLOOR * floor)
    return int(np.argmax(clear & np.append(clear[1:], True)))
