"""What the numbers alone say: whether two columns look like a diode, and which way round."""

import numpy as np

from ltfit.physics import Array

OVERFLOW = 1e20  # instruments write 9.9e37 for "over range"
_LOOKS_LIKE_DIODE = 0.02


def usable(voltage: Array, current: Array) -> tuple[Array, Array]:
    keep = (np.abs(voltage) < OVERFLOW) & (np.abs(current) < OVERFLOW)
    return voltage[keep], current[keep]


def forward_signs(voltage: Array, current: Array, *, in_si: bool = False) -> tuple[int, int]:
    """The signs that make the forward branch positive. Reverse-only data is left as it is."""
    voltage, current = usable(voltage, current)
    if not len(voltage) or (voltage.min() >= 0 and current.max() >= -current.min()):
        return 1, 1
    size = np.abs(current)
    sides = [sign for sign in (1, -1) if np.count_nonzero(sign * voltage > 0) >= 3]
    side = 1 if voltage[size.argmax()] > 0 else -1
    if len(sides) == 2:
        # A Zener conducts both ways. Forward is where it does so at the lower voltage.
        reach = min(voltage.max(), -voltage.min())
        near = {s: size[(s * voltage > 0) & (s * voltage <= reach)].max(initial=0) for s in sides}
        if near[-side] > max(10 * near[side], 1e-3 * size.max()):
            side = -side
    branch = side * voltage > 0
    if not branch.any():
        return 1, 1
    if in_si and size[branch].max() < 1e-6 * np.abs(voltage[branch]).max():  # leakage, at megohms
        return 1, 1
    direction = 1 if current[branch][size[branch].argmax()] > 0 else -1
    flipped = _bulge(side * voltage, direction * current) > _LOOKS_LIKE_DIODE
    return (side, direction) if flipped else (1, 1)


def looks_like_diode(voltage: Array, current: Array) -> bool:
    """A diode bulges above zero, a resistor not at all, and swapped columns below zero."""
    voltage_sign, current_sign = forward_signs(voltage, current)
    return _bulge(*usable(voltage_sign * voltage, current_sign * current)) > _LOOKS_LIKE_DIODE


def is_read_to_10_mv(voltage: Array) -> bool:
    return np.allclose(voltage, voltage.round(2), rtol=0, atol=1e-9)


def averaged(current: Array, values: Array) -> tuple[Array, Array]:
    """The distinct currents, rising, and the mean of the values at each."""
    distinct, repeats = np.unique(current, return_inverse=True)
    return distinct, np.bincount(repeats, values) / np.bincount(repeats)


def is_ohmic(voltage: Array, current: Array) -> bool:
    """Whether this is the drop across a resistor, or no drop at all."""
    voltage, current = usable(voltage, current)
    rest = voltage - current * (voltage @ current) / (current @ current + 1e-300)
    return bool(rest @ rest <= 0.002 * (voltage @ voltage))


def roughness(voltage: Array, current: Array) -> float:
    """How far the curve is from a diode's equation, as a share of its voltage."""
    voltage_sign, current_sign = forward_signs(voltage, current)
    voltage, current = _forward(*usable(voltage_sign * voltage, current_sign * current))
    return linear_fit_error(voltage, current) / voltage.mean() if len(voltage) else np.inf


def linear_fit_error(voltage: Array, current: Array) -> float:
    """RMS volts left by V = a + b·ln I + c·I."""
    basis = np.column_stack([np.ones_like(current), np.log(current), current / current.max()])
    residuals = basis @ np.linalg.lstsq(basis, voltage, rcond=None)[0] - voltage
    return float(np.sqrt(np.mean(residuals**2)))


def linear_fits(voltage: Array, current: Array) -> tuple[Array, Array]:
    """Fit V = a + b·ln I + c·I to each row. Returns (a, b, c), and the misses as shares of V.

    That is the diode equation far above IS. Points at (0 V, 0 A) are padding.
    """
    present = current > 0
    logs = np.log(current, where=present, out=np.zeros_like(current))
    top = current.max(axis=1)
    basis = np.stack([present, logs, current / top[:, None]], axis=1)
    normal = basis @ basis.transpose(0, 2, 1) + 1e-11 * np.eye(3)
    terms = np.linalg.solve(normal, basis @ voltage[:, :, None])
    misses = np.abs((terms * basis).sum(axis=1) - voltage) / (voltage + ~present)
    offset, slope, drop = terms[:, :, 0].T
    return np.array([offset, slope, drop / top]), misses


def _forward(voltage: Array, current: Array) -> tuple[Array, Array]:
    keep = (voltage > 1e-30) & (current > 1e-30)
    return voltage[keep], current[keep]


def _bulge(voltage: Array, current: Array) -> float:
    """How far the curve stands above the straight line from the origin to its top."""
    voltage, current = _forward(voltage, current)
    if len(voltage) < 2:
        return 0.0
    # Keep one point of a compliance plateau, on either axis.
    top_current, top_voltage = current > 0.98 * current.max(), voltage > 0.999 * voltage.max()
    volts = voltage[top_current].min() if top_current.sum() > 2 else voltage.max()
    amps = current[top_voltage].min() if top_voltage.sum() > 2 else current.max()
    below = (voltage <= volts) & (current <= amps) & ~(top_current & (voltage >= 0.999 * volts))
    if not below.any():
        return 0.0
    return float(np.median(voltage[below] / volts - current[below] / amps))
