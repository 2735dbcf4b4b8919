"""One array in detail, and statistics over many."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ltfit.physics import Array
from ltfit.population.light import Light
from ltfit.population.solver import Arrays, Drive, imbalance_of
from ltfit.population.strings import Placement, Stock

DIMMING = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)
PERCENTILES = (1, 5, 50, 95, 99, 99.9)
_BLOCK_LEDS = 200_000


@dataclass(frozen=True)
class Design:
    """The array, its drive, and the questions asked of it. Shares are fractions."""

    series: int
    parallel: int
    drive: Drive
    trials: int = 1
    current_limit: float | None = None
    imbalance: float | None = None
    yield_: float = 0.99
    light: Light | None = None


@dataclass(frozen=True, eq=False)
class Trial:
    """One array's operating point. `placement` is (string, position) into the library."""

    placement: Placement
    currents: Array
    voltage: float

    @property
    def imbalance(self) -> float:
        return float(imbalance_of(self.currents))

    @property
    def power(self) -> float:
        return float(self.voltage * self.currents.sum())


@dataclass(frozen=True, eq=False)
class Study:
    """The arrays hold one value for each trial. `dimming` is the first trial at `DIMMING`."""

    design: Design
    first: Trial
    worst: Trial
    dimming: list[Trial]
    worst_currents: Array
    imbalances: Array
    light: Array | None  # rows: total output, unevenness
    ballast_needed: float | None

    @property
    def share_over_limit(self) -> float | None:
        limit = self.design.current_limit
        return None if limit is None else float(np.mean(self.worst_currents > limit))


def run_study(
    stock: Stock, design: Design, random: np.random.Generator, advance: Callable[[int], None]
) -> Study:
    worst_currents, imbalances, ballasts = np.empty((3, design.trials))
    light = np.empty((2, design.trials)) if design.light else None
    extremes: list[Trial] = []
    done = 0
    for placement in _placements(len(stock.models), design, random):
        block, arrays = slice(done, done + len(placement)), Arrays(stock, placement)
        currents, volts = arrays.solve(design.drive)
        worst_currents[block], imbalances[block] = currents.max(axis=1), imbalance_of(currents)
        if design.imbalance is not None:
            ballasts[block] = arrays.ballast_for(
                currents, float(design.drive.ballast), design.imbalance
            )
        if design.light and light is not None:
            light[:, block] = design.light.of_array(currents, design.series)
        for index in (0, int(worst_currents[block].argmax())):
            if not extremes or currents[index].max() > extremes[-1].currents.max():
                trial = Trial(placement[index].copy(), currents[index].copy(), float(volts[index]))
                extremes = [*extremes[:1], trial]
        done = block.stop
        advance(done)

    needed = None
    if design.imbalance is not None:
        needed = _rounded_up(float(np.quantile(ballasts, design.yield_, method="inverted_cdf")))
    first, worst = extremes[0], extremes[-1]
    dimming = _dimmed(stock, first, design)
    return Study(design, first, worst, dimming, worst_currents, imbalances, light, needed)


def _placements(models: int, design: Design, random: np.random.Generator) -> Iterator[Placement]:
    leds = design.series * design.parallel
    if design.trials == 1:
        yield (np.arange(leds) % models).reshape(1, design.parallel, design.series)
        return
    size = max(_BLOCK_LEDS // leds, 1)
    for start in range(0, design.trials, size):
        count = min(size, design.trials - start)
        yield random.integers(models, size=(count, design.parallel, design.series))


def _dimmed(stock: Stock, trial: Trial, design: Design) -> list[Trial]:
    placement = np.repeat(trial.placement[None], len(DIMMING), axis=0)
    totals = trial.currents.sum() * np.array(DIMMING)
    currents, volts = Arrays(stock, placement).solve(Drive(totals, ballast=design.drive.ballast))
    return [Trial(trial.placement, *point) for point in zip(currents, volts.tolist(), strict=True)]


def _rounded_up(ohms: float) -> float:
    """Three digits, on the safe side."""
    if ohms <= 0:
        return 0.0
    digits = 2 - math.floor(math.log10(ohms))
    return round(math.ceil(ohms * 10.0**digits) / 10.0**digits, digits)
