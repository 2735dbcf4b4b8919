"""Standard errors from the fit's Jacobian and the scatter of its residuals."""

import math
from collections.abc import Sequence

import numpy as np

from ltfit.fitting.basic import Points
from ltfit.physics import Array, Diode, Model, thermal_voltage
from ltfit.physics.adjust import with_parameters

_LARGEST_LOG = 230.0  # a factor of 1e100 stands for "not determined"


def is_factor(key: str) -> bool:
    """Parameters that range over decades are handled as logarithms."""
    return key.startswith(("IS", "R_"))


def basic_errors(
    diode: Diode, points: Points, residuals: Array, keys: Sequence[str], anchor_measured: bool
) -> dict[str, float]:
    current = np.append(points.current, points.anchor[0]) if points.anchor else points.current
    vt, ratio = thermal_voltage(diode.tnom), current / diode.saturation_current
    columns = {"IS": -diode.n * vt * ratio / (1 + ratio), "N": vt * np.log1p(ratio), "RS": current}
    return _errors(np.array([columns[key] for key in keys]), residuals, keys, anchor_measured)


def model_errors(
    model: Model,
    conditions: Sequence[tuple[Array, float]],
    residuals: Array,
    keys: Sequence[str],
    anchor_measured: bool,
) -> dict[str, float]:
    """For any model. `conditions` are (currents, °C); an anchor comes last, without residual."""

    def voltages(values: dict[str, float]) -> Array:
        changed = with_parameters(model, values)
        return np.concatenate(
            [changed.voltage(current, celsius) for current, celsius in conditions]
        )

    nudge, values, base = 1e-6, model.parameters, voltages({})
    columns = []
    for key in keys:
        value = values.get(key, 3.0 if key.startswith("XTI") else 0.0)
        moved = value * math.exp(nudge) if is_factor(key) else value + nudge
        columns.append((voltages({key: moved}) - base) / nudge)
    return _errors(np.array(columns), residuals, keys, anchor_measured)


def _errors(
    jacobian: Array, residuals: Array, keys: Sequence[str], anchor_measured: bool
) -> dict[str, float]:
    """`jacobian` has a row for each parameter, and a last column for the anchor if any."""
    count = len(residuals)
    anchored = jacobian.shape[1] > count
    spare = count - len(keys)
    if spare < 1:
        return {}
    normal = jacobian[:, :count] @ jacobian[:, :count].T
    size = np.sqrt(normal.diagonal()) + 1e-150
    size = size * size[:, None]
    covariance = np.linalg.inv(normal / size + 1e-14 * np.eye(len(keys))) / size
    variance, squares = covariance.diagonal(), residuals @ residuals
    if anchored:
        # The misfit that the anchor forces on the curve is not scatter.
        gradient = jacobian[:, :count] @ residuals
        squares -= gradient @ covariance @ gradient
        # The anchor removes one direction's freedom, and brings its own noise if measured.
        pull = covariance @ jacobian[:, count]
        leverage = pull @ jacobian[:, count]
        variance = variance - pull**2 / leverage + anchor_measured * (pull / leverage) ** 2
    errors = np.sqrt(np.abs(variance * squares) / spare).tolist()
    return {
        key: math.exp(min(error, _LARGEST_LOG)) if is_factor(key) else error
        for key, error in zip(keys, errors, strict=True)
    }
