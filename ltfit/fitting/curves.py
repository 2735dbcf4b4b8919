"""From screened curves to fitted models: the constraints, the solvers and the verdict."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ltfit.data.curve import Failure
from ltfit.data.screening import Screened
from ltfit.errors import InputError
from ltfit.fitting import binning
from ltfit.fitting.advice import advise
from ltfit.fitting.basic import Points, Solution, solve
from ltfit.fitting.extended import fit_extended
from ltfit.fitting.result import FittedModel, Series
from ltfit.fitting.thermal import fit_thermal, with_tempco
from ltfit.fitting.uncertainty import basic_errors, model_errors
from ltfit.physics import DEFAULT_TEMPERATURE, GMIN, Diode, Model, thermal_voltage
from ltfit.physics.adjust import through
from ltfit.units import counted, show


@dataclass(frozen=True)
class Goal:
    """What to fit, in SI units. `tnom` is the temperature at which the model gives the curve."""

    tnom: float = DEFAULT_TEMPERATURE
    n: float | None = None
    rs: float | None = None
    bin_current: float | None = None
    bin_voltage: float | None = None
    extended: bool = False
    tempco: float | None = None

    @cached_property
    def fixed(self) -> dict[str, float]:
        return {key: value for key, value in (("N", self.n), ("RS", self.rs)) if value is not None}

    @cached_property
    def free(self) -> list[str]:
        return [key for key in ("IS", "N", "RS") if key not in self.fixed]


def fit_each(
    curves: Sequence[Screened], goal: Goal, advance: Callable[[], None] = lambda: None
) -> list[FittedModel | Failure]:
    """One model for each curve, in order. One bad curve does not stop the rest."""
    prepared = _prepare(curves, goal)
    good = [points for points in prepared if isinstance(points, Points)]
    slope = None if goal.n is None else goal.n * thermal_voltage(goal.tnom)
    solutions = solve(good, slope, goal.rs)
    errors = basic_errors(
        good, solutions, thermal_voltage(goal.tnom), goal.free, goal.bin_voltage is None
    )
    solved = zip(solutions, errors, strict=True)
    results: list[FittedModel | Failure] = []
    for screened, points in zip(curves, prepared, strict=True):
        if isinstance(points, Failure):
            results.append(points)
        else:
            try:
                results.append(_finish(screened, points, *next(solved), goal))
            except InputError as error:
                results.append(Failure(screened.curve.name, f"{screened.curve.source}: {error}"))
        advance()
    return results


def fit_together(curves: Sequence[tuple[Screened, float]], goal: Goal) -> FittedModel:
    """One model for (curve, °C) pairs. The binning point lies on the curve nearest Tnom."""
    curves = sorted(curves, key=lambda pair: abs(pair[1] - goal.tnom))
    unpinned = replace(goal, bin_current=None, bin_voltage=None)
    goals = [goal] + [unpinned] * (len(curves) - 1)
    data = []
    for (screened, celsius), own in zip(curves, goals, strict=True):
        (points,) = _prepare([screened], own)
        if isinstance(points, Failure):
            raise InputError(points.message)
        data.append((points, celsius))

    # Different temperatures may favour different networks, so each kind gets its try.
    nearest, celsius = data[0]
    starts: dict[tuple[str, ...], Model] = {(): _diode(solve([nearest])[0], Goal(celsius))}
    for points, celsius in data[:6] if goal.extended else ():
        if network := fit_extended(points, celsius, goal.n, None):
            starts.setdefault(tuple(network.parameters), network)
    trials = [
        fit_thermal(start, data, goal.tnom, goal.fixed) for start in list(starts.values())[:4]
    ]
    best = min(trials, key=lambda trial: trial.score)

    series = tuple(
        Series(screened, celsius, best.model.voltage(points.current, celsius) - points.voltage)
        for (screened, celsius), (points, _) in zip(curves, data, strict=True)
    )
    notes = [
        f"{key} is at its bound, so do not trust other temperatures." for key in best.at_bounds
    ]
    if kept := [key for key in ("XTI", "TRS1") if key not in best.keys]:
        notes.append(f"The data does not tell {' or '.join(kept)} apart, so SPICE's default stays.")
    if not -5 <= best.model.parameters.get("XTI", Diode.xti) <= 10:
        notes.append("XTI is not physical. The model holds between the measured temperatures.")
    fit = FittedModel(series, curves[0][0].curve.name, best.model, data[0][0].anchor)
    return _judged(fit, _errors(fit, best.keys, goal), best.keys, goal, notes)


def _prepare(curves: Sequence[Screened], goal: Goal) -> list[Points | Failure]:
    prepared: list[Points | Failure] = []
    nearby: dict[int, Points] = {}
    for index, screened in enumerate(curves):
        try:
            points = usable_points(screened, goal)
            if goal.bin_current and goal.bin_voltage is None:
                nearby[index] = binning.neighbourhood(screened, goal.bin_current)
            prepared.append(points)
        except InputError as error:
            prepared.append(Failure(screened.curve.name, str(error)))
    if goal.bin_current is None:
        return prepared
    found = dict(
        zip(nearby, binning.voltages_at(list(nearby.values()), goal.bin_current), strict=True)
    )
    for index, entry in enumerate(prepared):
        if isinstance(entry, Points):
            volts, drop = goal.bin_voltage or found[index], (goal.rs or 0) * goal.bin_current
            prepared[index] = Points(entry.current, entry.voltage, (goal.bin_current, volts))
            if drop >= volts:
                curve = curves[index].curve
                prepared[index] = Failure(
                    curve.name,
                    f"{curve.source}: no IS can reach {show(volts, 'V')} at "
                    f"{show(goal.bin_current, 'A')}, because RS x I alone is {show(drop, 'V')}. "
                    f"RS must be below {volts / goal.bin_current:.4g} ohm.",
                )
    return prepared


def usable_points(screened: Screened, goal: Goal) -> Points:
    """The points to fit, or an error that says why they are too few."""
    curve, current, voltage = screened.curve, screened.current, screened.voltage
    needed = max(len(goal.free) - (goal.bin_voltage is not None), 1)
    distinct = len(set(current[:8].tolist()))
    distinct = distinct if distinct >= needed else len(np.unique(current))
    if distinct >= needed:
        if (
            distinct > 1
            and goal.n is None
            and (current - current.mean()) @ voltage <= 1e-12 * (current @ voltage)
        ):
            raise InputError(
                f"{curve.source}: the voltage does not rise with the current. "
                "Check --voltage, --current and --series-resistance."
            )
        return Points(current, voltage)

    reasons = Counter(point.reason for point in screened.excluded)
    listed = ", ".join(f"{count} {reason}" for reason, count in reasons.items())
    left_out = f" (left out: {listed})" if reasons else ""
    if not ((curve.current > 0) & (curve.voltage > 0)).any():
        raise InputError(
            f"{curve.source}: there is no forward current{left_out}. A fit needs points with "
            "voltage and current above zero. Check the columns, and the diode's direction."
        )
    remedy = "Add points, or fix a parameter, as in --rs 0" if distinct == 2 else "Add points"
    remedy += ", or widen --range" * ("outside --range" in reasons)
    raise InputError(
        f"{curve.source}: too few points: "
        f"{counted(distinct, 'usable point')} at different currents, "
        f"and the fit needs {needed}{left_out}. {remedy}."
    )


def _diode(solution: Solution, goal: Goal) -> Diode:
    n = goal.n or solution.slope / thermal_voltage(goal.tnom)
    return Diode(math.exp(solution.log_is), n, solution.rs, tnom=goal.tnom)


def _finish(
    screened: Screened, points: Points, solution: Solution, errors: dict[str, float], goal: Goal
) -> FittedModel:
    diode = _diode(solution, goal)
    if goal.rs is None and diode.rs * points.current.max() < 1e-9:  # rounding, not resistance
        diode = replace(diode, rs=0.0)
    model: Model = diode
    residuals, keys, notes = solution.residuals, goal.free, []
    if points.anchor:
        amps, volts = points.anchor
        missed = abs(solution.voltage(np.asarray(amps)) - volts) > 1e-7
        if missed or GMIN * volts * solution.slope > 1e-7 * amps:
            model = through(diode, amps, volts, goal.tnom)
            residuals = model.voltage(points.current) - points.voltage
    if goal.extended:
        if network := fit_extended(points, goal.tnom, goal.n, goal.rs):
            model, residuals = network, network.voltage(points.current) - points.voltage
            keys = [key for key in model.parameters if key != "TNOM" and key not in goal.fixed]
        else:
            notes.append("No added part improves the fit, so the model is a plain card.")
    if goal.tempco is not None and goal.bin_current:
        model = with_tempco(model, goal.bin_current, goal.tempco)

    series = (Series(screened, goal.tnom, residuals),)
    fit = FittedModel(series, screened.curve.name, model, points.anchor, tempco=goal.tempco)
    if not isinstance(model, Diode):
        errors = _errors(fit, keys, goal)
    return _judged(fit, errors, keys, goal, notes)


def _errors(fit: FittedModel, keys: list[str], goal: Goal) -> dict[str, float]:
    conditions = [(series.current, series.temperature) for series in fit.series]
    if fit.bin_point:
        conditions.append((np.array(fit.bin_point[:1]), fit.temperature))
    residuals = np.concatenate([series.residuals for series in fit.series])
    return model_errors(fit.model, conditions, residuals, keys, goal.bin_voltage is None)


def _judged(
    fit: FittedModel, errors: dict[str, float], keys: list[str], goal: Goal, notes: list[str]
) -> FittedModel:
    from_reading = [note for series in fit.series for note in series.screened.curve.warnings]
    advice = advise(fit, keys, errors, suggest_extended=not goal.extended and not goal.fixed)
    return replace(
        fit, standard_errors=errors, warnings=tuple(dict.fromkeys([*from_reading, *notes, *advice]))
    )
