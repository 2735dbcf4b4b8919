"""Whether curves lie as their temperatures say. Free parameters would follow a wrong label too."""

from collections.abc import Sequence

import numpy as np

from ltfit.fitting.points import Points, averaged
from ltfit.fitting.verdict import Traits
from ltfit.notes import Note, doubt
from ltfit.physics import Array
from ltfit.units import show

_APART = 5.0  # kelvins; closer curves differ by little more than their noise
_SIMULATED = 1e-4  # volts; no measurement at several temperatures is met so closely
_ABOVE_LEAKAGE = 0.003  # of the top current
_CLEAR = 0.01  # volts
_REPEATED, _REPEATED_SHARE = 0.03, 0.012  # volts, and of them; a repeat 10 K off differs by less
_STILL = 5e-5  # V/K; under a tenth of the least that a junction has
_STEEPER = 2.5  # times the slope before; real parts reach about twice that
_FEWEST_TO_JUDGE = 3  # points; fewer cannot tell the junction from RS


def on_labels(data: Sequence[tuple[Points, float]], error: float) -> list[Note]:
    """A junction's voltage falls steadily as it warms. Only its resistance may outweigh that.

    `error` is the RMS in volts of one model for all. A simulated card may do as it likes.
    """
    if error < _SIMULATED:
        return []
    tops = [points.current.max() for points, _ in data]
    amps = max(_ABOVE_LEAKAGE * min(tops), *(points.current.min() for points, _ in data))
    judged = [
        (celsius, *_voltages_at(amps, points))
        for points, celsius in data
        if points.current.max() >= amps and len(points.current) >= _FEWEST_TO_JUDGE
    ]
    table = np.reshape(judged, (-1, 3))
    if not (fault := _on_namesakes(table[:, 0], table[:, 1]) or _on_order(table)):
        return []
    said = f"At {show(amps, 'A', 3)}, {fault} Check the labels, or give them with --temperature."
    return [doubt("temperature-labels", said, "--temperature")]


def _on_namesakes(celsius: Array, volts: Array) -> str | None:
    """Where each temperature has several curves, they are of several parts."""
    degrees, counts = np.unique(celsius, return_counts=True)
    for own in degrees[counts > 1] if 1 in counts else ():
        spread = float(np.ptp(volts[celsius == own]))
        if spread > max(_REPEATED, _REPEATED_SHARE * volts.max()):
            return f"the curves for {own:g} C differ by {show(spread, 'V', 2)}."
    return None


def _on_order(table: Array) -> str | None:
    """Each row has a temperature, and the voltage with RS and without."""
    degrees, whole = averaged(table[:, 0], table[:, 1])
    volts = np.column_stack([whole, averaged(table[:, 0], table[:, 2])[1]])
    falls, spans = -np.diff(volts, axis=0), np.diff(degrees)
    for at in np.flatnonzero(spans >= _APART).tolist():
        if falls[at].max() < -_CLEAR:
            how = "rises"
        elif np.abs(falls[at]).max() < _STILL * spans[at]:
            how = "stays the same"
        elif at and _steepens(falls[at - 1 : at + 1], spans[at - 1 : at + 1]):
            how = "falls far faster than before"
        else:
            continue
        colder, warmer = degrees[at : at + 2]
        return f"the voltage {how} from {colder:g} to {warmer:g} C. A junction's falls steadily."
    return None


def _steepens(falls: Array, spans: Array) -> bool:
    """Over two spans of temperature, with room for noise in the first one's fall."""
    allowed = _STEEPER * (np.abs(falls[0]) + _CLEAR / 2) * spans[1] / spans[0]
    return bool((falls[1] > allowed).all())


def _voltages_at(amps: float, points: Points) -> tuple[float, float]:
    """With RS and without."""
    currents, voltages = averaged(points.current, points.voltage)
    volts = float(np.interp(np.log(amps), np.log(currents), voltages))
    return volts, volts - Traits.of(points).rs * amps
