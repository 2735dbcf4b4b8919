"""Light output against current, in whatever unit the table has."""

from dataclasses import dataclass

import numpy as np

from ltfit.physics import Array


@dataclass(frozen=True, eq=False)
class Light:
    """One LED's output at rising currents in amps."""

    current: Array
    output: Array

    def at(self, current: Array) -> Array:
        """Straight between points and down to the origin. The last slope goes on above them."""
        amps, output = np.append(0, self.current), np.append(0, self.output)
        slope = (output[-1] - output[-2]) / (amps[-1] - amps[-2])
        return np.interp(current, amps, output) + slope * np.maximum(current - amps[-1], 0)

    def of_array(self, currents: Array, series: int) -> tuple[Array, Array]:
        """Total output, and unevenness: brightest string minus dimmest, over the mean."""
        each = self.at(currents)
        mean = each.mean(axis=-1)
        return series * each.sum(axis=-1), np.ptp(each, axis=-1) / np.maximum(mean, 1e-300)
