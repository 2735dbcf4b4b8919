"""Plain words on what a fit cannot be trusted for."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from ltfit.data import shape
from ltfit.data.screening import LEAKAGE, OUTSIDE
from ltfit.fitting.basic import LOWEST_LOG_IS, LOWEST_SLOPE
from ltfit.fitting.result import FittedModel, Series
from ltfit.fitting.uncertainty import is_factor
from ltfit.physics import GMIN, Diode, thermal_voltage
from ltfit.physics.adjust import main_diode
from ltfit.units import millivolts, show

_SMALLEST_IS_IN_LTSPICE = 5e-91


def advise(
    fit: FittedModel, free: list[str], errors: Mapping[str, float], suggest_extended: bool
) -> Iterator[str]:
    main = main_diode(fit.model)
    yield from _on_bounds(main, free)
    series = fit.series[0]
    top = float(series.voltage.max())
    poor = fit.rms_v > 0.02 * (float(np.median(series.voltage)) if fit.rms_v > 0.02 else top)
    if not poor:
        yield from _on_certainty(fit.model.parameters, errors)
    if "N" in free and main.n < 0.9 and not poor:
        yield (
            f"N = {main.n:.3g} is below 1, which is not physical. "
            "The model holds inside its range. "
            "Self-heating, or data taken below the stated temperature, has this effect."
        )
    elif "N" in free and main.n > 4 * max(1, top / 3):
        yield (
            f"N = {main.n:.3g} is not physical for one junction. The model holds inside its range."
        )
    if main.saturation_current < _SMALLEST_IS_IN_LTSPICE:
        yield "IS is below 5e-91 A, the smallest known to work in LTspice. A larger --n raises it."

    suspect = poor or main.n < 0.1 or main.saturation_current > fit.current_range[1]
    if suspect and not shape.looks_like_diode(series.voltage, series.current):
        yield "The data does not look like a diode's curve. Check --voltage and --current."
    elif fit.rms_v > 0.005 * top and _correlation(series) < -0.4:
        yield (
            "The points seem to be of several sweeps that disagree. "
            "A device column keeps them apart."
        )
    elif poor:
        yield f"The fit is poor, at {millivolts(fit.rms_v)} RMS. Look at the plot, and try --range."
    verdicts = series.screened.verdicts
    leaks = (
        len(series.residuals) < len(verdicts) and LEAKAGE in verdicts and OUTSIDE not in verdicts
    )
    if suggest_extended and (leaks or _has_shape(series, fit.rms_v)):
        yield "The curve has a shape that three parameters cannot follow. Try --model extended."
    limit = GMIN * top * main.n * thermal_voltage(main.tnom) / 1e-3
    if limit > fit.current_range[0]:
        yield (
            f"Below about {show(limit, 'A', 1)}, a simulator's GMIN moves the curve by a millivolt "
            "or more. Lower it there with .options gmin=1e-18."
        )


def _on_bounds(main: Diode, free: list[str]) -> Iterator[str]:
    if "RS" in free and main.rs == 0:
        yield "RS is at its bound of 0: the data shows no series resistance. Higher currents would."
    if math.log(main.saturation_current) < LOWEST_LOG_IS + 0.1:
        yield "IS is at its bound of 1e-200 A. Add points at lower currents, or fix N with --n."
    if "N" in free and main.n * thermal_voltage(main.tnom) < 1.01 * LOWEST_SLOPE:
        yield "N is at its lower bound: the data shows no junction."


def _on_certainty(values: Mapping[str, float], errors: Mapping[str, float]) -> Iterator[str]:
    if not errors:
        yield "There are no more points than parameters, so the fit's error cannot be estimated."
        return
    vague = [key for key, error in errors.items() if _is_vague(key, values, error)]
    if vague:
        remedy = "Measure over a wider range of current"
        remedy += ", or fix N or RS with --n or --rs." if {"IS", "N", "RS"} & set(vague) else "."
        yield (
            f"The data cannot determine {', '.join(vague)} well; the curve still holds inside "
            f"its range. {remedy}"
        )


def _is_vague(key: str, values: Mapping[str, float], error: float) -> bool:
    if is_factor(key):
        return error > 100
    value = abs(values.get(key, 0))
    return value > 0 and error > value * (0.15 if key.startswith("N") else 0.5)


def _has_shape(series: Series, rms: float) -> bool:
    """Whether neighbouring residuals go together, as noise does not."""
    count = len(series.residuals)
    return count >= 10 and rms >= 1e-3 and _correlation(series) > max(0.5, 2.5 / math.sqrt(count))


def _correlation(series: Series) -> float:
    ordered = series.residuals[np.argsort(series.current)]
    return float(ordered[1:] @ ordered[:-1] / (ordered @ ordered)) if len(ordered) >= 8 else 0.0
