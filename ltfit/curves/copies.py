"""Curves that a file holds twice: converted to other units, or gathered for a chart."""

import itertools

import numpy as np

from ltfit.curves.belief import believe
from ltfit.curves.column_units import UNIT_ASSUMED, UNIT_BY_SHAPE
from ltfit.curves.curve import Curve, Failure
from ltfit.fitting.points import usable
from ltfit.notes import Note, assumption

_MOST_COMPARED = 100  # curves; more are a lot, which nobody copies by hand
_SAME_VALUE = 1e-6  # relative; a change of unit alters only the last digits
_MOST_SEARCHED = 12  # the same for excerpts, which take longer to find
_FEWEST_COPIED = 4  # points; fewer may be alike by chance
_UNITS_APART = (1e-6, 1e-3, 1, 1e3, 1e6)


def without_copies(entries: list[Curve | Failure], notes: list[Note]) -> list[Curve | Failure]:
    """Two devices may have the same readings, so a copy must differ in its units."""
    curves = [entry for entry in entries if isinstance(entry, Curve)]
    if len(curves) > _MOST_COMPARED:
        return entries
    kept: list[Curve] = []
    excerpts = _excerpts(curves)
    for curve in sorted(curves, key=_units_lacking):
        if any(_is_bare_copy(curve, own) for own in kept):
            said = (
                f"{curve.source}: curves that repeat others, but without units, were passed over."
            )
            notes.append(assumption("copy-passed-over", said))
        elif curve in excerpts:
            said = f"{curve.source}: a curve that only repeats part of another was passed over."
            notes.append(assumption("copy-passed-over", said))
        elif not any(_is_converted(curve, own) for own in kept):
            kept.append(curve)
    return [entry for entry in entries if isinstance(entry, Failure) or entry in kept]


def _units_lacking(curve: Curve) -> int:
    return sum(note.code in (UNIT_ASSUMED, UNIT_BY_SHAPE) for note in curve.notes)


def _is_bare_copy(copy: Curve, original: Curve) -> bool:
    is_barer = _units_lacking(copy) > _units_lacking(original)
    return is_barer and _have_the_same_points(copy, original, _UNITS_APART)


def _excerpts(curves: list[Curve]) -> set[Curve]:
    """Rows that were copied elsewhere for a trend line. Devices in one list are no original."""
    if not 1 < len(curves) <= _MOST_SEARCHED:
        return set()
    points = {curve: _forward_points(curve) for curve in curves}
    return {
        copy
        for copy, original in itertools.permutations(curves, 2)
        if _FEWEST_COPIED <= len(points[copy]) <= len(points[original]) / 2
        and _stand_apart(copy, original)
        and points[copy] < points[original]
        and believe(original.voltage, original.current).is_sound
    }


def _stand_apart(first: Curve, second: Curve) -> bool:
    """The parts of a lot share a column, and a coarse meter may read them alike."""
    if first.source != second.source:
        return True
    own, other = first.origin, second.origin
    if not (own and other):
        return False
    return own.voltage_column != other.voltage_column and own.current_column != other.current_column


def _forward_points(curve: Curve) -> set[tuple[float, float]]:
    points = zip(curve.voltage.tolist(), curve.current.tolist(), strict=True)
    return {(volts, amps) for volts, amps in points if volts > 0 and amps > 0}


def _is_converted(copy: Curve, original: Curve) -> bool:
    if copy.name or not (copy.origin and original.origin):
        return False
    units_differ = copy.origin.current_unit != original.origin.current_unit
    return units_differ and _have_the_same_points(copy, original, (1,))


def _have_the_same_points(first: Curve, second: Curve, factors: tuple[float, ...]) -> bool:
    own, other = usable(first.voltage, first.current), usable(second.voltage, second.current)
    return 0 < len(own[0]) == len(other[0]) and all(
        any(np.allclose(factor * a, b, rtol=_SAME_VALUE, atol=0) for factor in factors)
        for a, b in zip(own, other, strict=True)
    )
