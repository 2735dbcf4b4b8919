"""Whether sound pairs that share a column are several devices, or a question for the user."""

import itertools

import numpy as np

from ltfit.curves.judge import Judge, Pair, header_cost
from ltfit.curves.namesakes import are_headed_alike, are_named_devices, is_qualified
from ltfit.curves.relations import FEWEST_ROWS, agree, ratio, scaled, together
from ltfit.sheets.tables import Column

_CURRENTS_AGREE = 0.05  # share by which a current differs when a voltage is set again
_NEXT_DEVICE = 10  # times the current of the nearest other, in a lot
_MULTIPLE = 0.02  # RMS share by which two meters miss a fixed ratio
RESISTOR_SHARE = 0.2  # of the voltage; devices at one current differ by less in RS


def tied(kept: list[Pair], judge: Judge) -> list[Pair]:
    """Two pairs to choose between, the likelier first, or none. `kept` starts with the best."""
    left = kept
    while left:  # each block of columns has its own contest
        rivals = [pair for pair in left if set(pair) & set(left[0])]
        if len(rivals) > 1 and not (_are_devices(rivals) or _are_repeats(rivals)):
            return _likeliest_first(rivals)[:2]
        left = [pair for pair in left if pair not in rivals and judge.belief(pair).is_sound]
    return _crossed(kept)


def _are_devices(rivals: list[Pair]) -> bool:
    """Pairs that share a column are devices if they are named so, or are many and alike."""
    is_a_row = len(rivals) > 2 and are_headed_alike(rivals) and _are_sized_alike(rivals)
    if is_a_row and not any(stands_above(pair, rivals) for pair in rivals):
        return True
    return any(are_named_devices(rivals[0], other) for other in rivals[1:])


def _are_repeats(rivals: list[Pair]) -> bool:
    """Nothing to ask: they agree, as on the way up and down, or fill different rows."""
    voltage, current = map(scaled, rivals[0])
    for volts, amps in (map(scaled, other) for other in rivals[1:]):
        are_apart = together(voltage, current, volts, amps).shape[1] < FEWEST_ROWS
        if not (are_apart or (agree(voltage, volts) and agree(current, amps, _CURRENTS_AGREE))):
            return False
    return True


def _likeliest_first(rivals: list[Pair]) -> list[Pair]:
    """A reading has the plainest header, and stands before its error bars."""
    (voltage, current), (_, other) = rivals[:2]
    if (
        current is not other
        and not current.header
        and ratio(current.values, other.values, _MULTIPLE)
    ):
        # A clock or a resistor's voltage stands further off, or in front.
        return sorted(rivals, key=lambda pair: _distance(voltage, pair[1]))
    if not _are_sized_alike(rivals):
        return sorted(rivals, key=lambda pair: pair[1].number)
    return sorted(
        rivals,
        key=lambda pair: (
            sum(map(header_cost, pair)),
            *map(is_qualified, pair),
            stands_above(pair, rivals),
        ),
    )


def _distance(voltage: Column, current: Column) -> tuple[int, bool]:
    return abs(current.number - voltage.number), current.number < voltage.number


def stands_above(pair: Pair, rivals: list[Pair]) -> bool:
    """Whether it is another's voltage plus a resistor's drop, rather than another device's."""
    for other in (own for own in rivals if own[1] is pair[1]):
        volts, lower, amps = np.abs(together(*map(scaled, (pair[0], other[0], pair[1]))))
        ohms = ratio(volts - lower, amps, _MULTIPLE)
        if ohms and ohms * amps.max() > RESISTOR_SHARE * volts.max():
            return True
    return False


def _are_sized_alike(pairs: list[Pair]) -> bool:
    """With no header, only its size tells a current's error bar from another device."""
    tops = sorted(np.fmax.reduce(np.abs(current.values)) for _, current in pairs)
    are_close = all(larger < _NEXT_DEVICE * smaller for smaller, larger in itertools.pairwise(tops))
    return are_close or all(current.header for _, current in pairs)


def _crossed(pairs: list[Pair]) -> list[Pair]:
    """Devices share a voltage or a current. If one shares both, some pairs are mismatched."""
    for pair in pairs:
        same_current = [other for other in pairs if other[1] is pair[1] and other != pair]
        if same_current and any(other[0] is pair[0] and other != pair for other in pairs):
            return [pair, same_current[0]]
    return []
