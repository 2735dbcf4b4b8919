"""The voltage of series strings against their current, for many arrays at once."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ltfit.physics import GMIN, Array, Diode, Model
from ltfit.physics.diode import main_branch, series_resistance

Placement = NDArray[np.intp]
"""Library indices, shaped (trial, string, position in the string)."""

Strings = Callable[[Array], tuple[Array, Array]]
"""Maps ln I of each string to its volts, and to their derivative by ln I."""

LOWEST_CURRENT, HIGHEST_CURRENT = 1e-15, 1e6
_STEP = 0.05  # in ln I; cubics through nodes this close are exact to about 1e-8
_START = math.log(LOWEST_CURRENT)
_NODES = math.ceil((math.log(HIGHEST_CURRENT) - _START) / _STEP) + 1


class Stock:
    """A library of models at one temperature, ready to be placed in strings."""

    def __init__(self, models: Sequence[Model], temperature: float) -> None:
        self.models, self.temperature = models, temperature
        plain = [m for m in models if isinstance(m, Diode) and not (m.isr or m.ikf)]
        self.logarithmic_from = math.inf
        """Amps above which `logarithmic` is exact to a millionth of the current."""
        if len(plain) == len(models):
            log_is, slope = np.array([main_branch(model, temperature) for model in plain]).T
            rs = np.array([series_resistance(model, temperature) for model in plain])
            self._terms = slope, -slope * log_is, rs
            leakage = np.exp(log_is) + GMIN * slope * np.maximum(-log_is, 1)
            self.logarithmic_from = 1e6 * float(leakage.max())

    def logarithmic(self, placement: Placement) -> Strings:
        """Well above IS, a whole string is a·ln I + b + R·I, whatever its length."""
        slope, offset, resistance = (term[placement].sum(axis=2) for term in self._terms)

        def strings(log_current: Array) -> tuple[Array, Array]:
            drop = resistance * np.exp(log_current)
            return slope * log_current + offset + drop, slope + drop

        return strings

    def tabulated(self, placement: Placement) -> Strings:
        """For any model and any current: cubics through each model's own curve."""
        table, first_node = self._table, placement * _NODES

        def strings(log_current: Array) -> tuple[Array, Array]:
            position = (log_current - _START) / _STEP
            node = np.clip(position.astype(np.intp), 1, _NODES - 3)
            index, t = first_node + node[:, :, None], position - node
            before, here, after, beyond = (table[index + k].sum(axis=2) for k in (-1, 0, 1, 2))
            square = (before + after) / 2 - here
            cube = (beyond - before) / 6 + (here - after) / 2
            line = after - here - square - cube
            return here + t * (line + t * (square + t * cube)), (
                line + t * (2 * square + 3 * t * cube)
            ) / _STEP

        return strings

    @cached_property
    def _table(self) -> Array:
        currents = np.exp(_START + _STEP * np.arange(_NODES))
        return np.concatenate([model.voltage(currents, self.temperature) for model in self.models])
