"""Curves that a file holds twice: converted to other units, or gathered for a chart."""

import re

import numpy as np

from ltfit.curves.belief import believe
from ltfit.curves.column_units import UNIT_ASSUMED, UNIT_BY_SHAPE
from ltfit.curves.curve import Curve, Failure
from ltfit.fitting.points import usable
from ltfit.notes import Note, assumption
from ltfit.sheets.headers import are_numbered_on

_MOST_COMPARED = 100  # curves; more are a lot, which nobody copies by hand
_SAME_VALUE = 1e-6  # relative; a change of unit alters only the last digits
_FEWEST_COPIED = 4  # points; a coarse meter may give two devices fewer alike
_UNITS_APART = (1e-6, 1e-3, 1, 1e3, 1e6)


def without_copies(entries: list[Curve | Failure], notes: list[Note]) -> list[Curve | Failure]:
    """Two devices may have the same readings, so a copy must differ in its units."""
    curves = [entry for entry in entries if isinstance(entry, Curve)]
    if len(curves) > _MOST_COMPARED:
        return entries
    kept: list[Curve] = []
    for curve in sorted(curves, key=_units_lacking):
        if any(_is_bare_copy(curve, own) for own in kept):
            said = (
                f"{curve.source}: curves that repeat others, but without units, were passed over."
            )
            notes.append(assumption("copy-passed-over", said))
        elif any(_is_an_excerpt(curve, own) for own in curves):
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


def _is_an_excerpt(copy: Curve, original: Curve) -> bool:
    """As is made for a trend line. Several devices in one list are no original."""
    if len(copy.rows) >= len(original.rows) or _are_of_one_lot(copy, original):
        return False
    own, every = _forward_points(copy), _forward_points(original)
    is_within = len(own) >= _FEWEST_COPIED and own < every
    return is_within and believe(original.voltage, original.current).is_sound


def _are_of_one_lot(first: Curve, second: Curve) -> bool:
    is_named = re.search(r"[^\W\d]", first.name)
    return bool(is_named) and are_numbered_on([first.name], [second.name])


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
