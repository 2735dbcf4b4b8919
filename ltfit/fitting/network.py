"""Least squares for many candidate networks at once.

Each row of a matrix is one structure from one starting point. A Levenberg-Marquardt
iteration with an analytic Jacobian moves all rows together, which costs little more than
moving one.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ltfit.physics import Array

# A diode is held as its knee, the voltage at which it would carry the top current, and the
# logarithm of its slope N·Vt. Those two are far less correlated than IS and N. Currents are
# in units of the top current, and conductances are held as logarithms.
KNEE, SLOPE, REC_KNEE, REC_SLOPE, SHUNT, CONTACT_KNEE, CONTACT_SLOPE, BYPASS, RS = range(9)
SIZE = 9
_LARGEST_EXPONENT = 450.0  # knee / slope, which is ln(top current / IS)

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Problem:
    """Points with their weights, and the box that the parameters must stay in."""

    current: Array
    voltage: Array
    weight: Array
    lowest: Array
    highest: Array


def _stage(
    knee: Array, slope: Array, present: Array, conductance: Array, current: Array
) -> tuple[Array, Array, Array]:
    """Solve diodes (first axis) in parallel with a conductance, for each row and current.

    Returns the voltage, its derivatives by each knee and log slope, and by log conductance.
    """
    inverse = 1 / slope
    log_is = -np.minimum(knee * inverse, _LARGEST_EXPONENT)
    saturation = np.exp(log_is) * present
    alone = slope * np.log1p(current / (saturation + 1e-250)) + (1 - present) * 1e9
    voltage = np.minimum(alone.min(axis=0), current / (conductance + 1e-200))
    wanted = current + saturation.sum(axis=0)
    inverse = inverse * present
    for _ in range(12):
        flow = saturation * np.exp(voltage * inverse)
        gain = (flow * inverse).sum(axis=0) + conductance
        step = (flow.sum(axis=0) + conductance * voltage - wanted) / gain
        voltage = voltage - step
        if step.max() < 2e-5:  # the error that is left is about step² / slope
            break
    by_knee = (flow - saturation) * inverse / gain
    by_slope = flow * inverse / gain * voltage - by_knee * knee
    return voltage, np.stack([by_knee, by_slope]), -conductance * voltage / gain


def evaluate(values: Array, present: Mask, current: Array) -> tuple[Array, Array]:
    """Voltages (row, point) and their Jacobian (row, parameter, point)."""
    p, on = values.T[:, :, None], present.T[:, :, None].astype(np.float64)
    jacobian = np.empty((SIZE, len(values), len(current)))
    knees, slopes = [KNEE, REC_KNEE], [SLOPE, REC_SLOPE]
    junction, by_diode, jacobian[SHUNT] = _stage(
        p[knees], np.exp(p[slopes]), on[knees], np.exp(p[SHUNT]) * on[SHUNT], current
    )
    jacobian[knees], jacobian[slopes] = by_diode
    contact, by_diode, jacobian[BYPASS] = _stage(
        p[[CONTACT_KNEE]],
        np.exp(p[[CONTACT_SLOPE]]),
        np.ones_like(on[:1]),
        np.exp(p[BYPASS]) * on[BYPASS],
        current,
    )
    jacobian[[CONTACT_KNEE, CONTACT_SLOPE]] = by_diode[:, 0] * on[CONTACT_KNEE]
    jacobian[RS] = current
    return junction + contact * on[CONTACT_KNEE] + p[RS] * current, jacobian.transpose(1, 0, 2)


def minimise(
    problem: Problem, values: Array, present: Mask, free: Mask, iterations: int
) -> tuple[Array, Array]:
    """Improve every row of `values`. Returns the rows and their sums of squares."""

    def measure(trial: Array, rows: NDArray[np.intp]) -> tuple[Array, Array, Array]:
        voltage, jacobian = evaluate(trial, present[rows], problem.current)
        residuals = (voltage - problem.voltage) * problem.weight
        jacobian = jacobian * problem.weight
        gradient = (jacobian @ residuals[:, :, None])[:, :, 0]
        return (residuals**2).sum(axis=1), gradient, jacobian @ jacobian.transpose(0, 2, 1)

    def confined(trial: Array, rows: NDArray[np.intp]) -> Array:
        trial = np.where(free[rows], np.clip(trial, problem.lowest, problem.highest), trial)
        for knee in (KNEE, REC_KNEE, CONTACT_KNEE):
            slope = np.exp(trial[:, knee + 1])
            trial[:, knee] = np.clip(trial[:, knee], -slope, _LARGEST_EXPONENT * slope)
        return trial

    rows = np.arange(len(values))
    values = confined(values, rows)
    cost, gradient, curvature = measure(values, rows)
    damping = np.full(len(values), 1e-3)
    scale = np.zeros_like(values)
    identity = np.eye(SIZE)
    for _ in range(iterations):
        here, pull = values[rows], -gradient[rows]
        blocked = ((here <= problem.lowest) & (pull < 0)) | ((here >= problem.highest) & (pull > 0))
        moving = free[rows] & ~blocked
        scale[rows] = np.maximum(0.5 * scale[rows], np.einsum("kii->ki", curvature[rows]))
        system = curvature[rows] * (moving[:, :, None] & moving[:, None, :])
        system += identity * (damping[rows, None] * scale[rows] + 1e-12 + ~moving)[:, None, :]
        step = np.linalg.solve(system, (pull * moving)[:, :, None])[:, :, 0]
        trial = confined(here + step, rows)
        new_cost, new_gradient, new_curvature = measure(trial, rows)
        better = new_cost < cost[rows]
        done = better & (new_cost > cost[rows] * (1 - 1e-4)) & (damping[rows] < 1e-4)
        accepted = rows[better]
        values[accepted], cost[accepted] = trial[better], new_cost[better]
        gradient[accepted], curvature[accepted] = new_gradient[better], new_curvature[better]
        damping[rows] = np.maximum(damping[rows] * np.where(better, 0.15, 6), 1e-11)
        rows = rows[~done & (damping[rows] < 1e4)]
        if not len(rows):
            break
    return values, cost
