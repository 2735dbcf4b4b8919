"""Models, checks and searches as lines of ASCII, which every console can show."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ltfit.benches.array_check import ArrayCheck
from ltfit.benches.cross_check import Check
from ltfit.benches.part_check import PartCheck
from ltfit.benches.self_test import Finding
from ltfit.curves.curve import Excluded, Origin
from ltfit.curves.data_verdict import Limit, Verdict
from ltfit.curves.fitted import Comparison, FittedModel
from ltfit.fitting.is_search import Step
from ltfit.fitting.uncertainty import is_factor
from ltfit.physics.heat import Heat
from ltfit.physics.whole import as_whole
from ltfit.population.light_law import LightLaw
from ltfit.report.datasheet import table_lines
from ltfit.units import counted, millivolts, row_spans, show

MOST_ROWS = 20
LABEL_WIDTH = 10
_UNITS = {
    "IS": " A", "ISR": " A", "IKF": " A", "RS": " ohm", "R": " ohm", "TNOM": " C", "EG": " eV",
    "TRS1": " /K", "TC": " /K", "VJ": " V",
    "BV": " V", "IBV": " A", "CJO": " F", "C": " F", "TT": " s",
}  # fmt: skip


def labelled(label: str, lines: Iterable[str]) -> list[str]:
    return [
        f"{label if index == 0 else '':<{LABEL_WIDTH}}{line}" for index, line in enumerate(lines)
    ]


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> list[str]:
    """The first column is flush left and the others flush right."""
    cells = [head, *rows]
    widths = [max(len(row[k]) for row in cells) for k in range(len(head))]
    return [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in cells
    ]


def parameter_lines(values: Mapping[str, float], errors: Mapping[str, float]) -> list[str]:
    """Each parameter, with as many digits as its standard error supports."""
    lines = []
    width = max(map(len, values))
    for key, value in values.items():
        unit, error = _UNITS.get(key.split("_")[0], ""), errors.get(key, 0)
        if is_factor(key) and error > 1.0005:
            shown = f"{value:.4g}{unit}, within a factor of {error:.{3 if error > 1.05 else 4}g}"
        elif not is_factor(key) and value and 1e-6 * abs(value) < error < 1e6:
            decimals = max(1 - math.floor(math.log10(error)), 0)
            shown = f"{value:.{decimals}f} +/- {error:.{decimals}f}{unit}"
        else:
            shown = f"{value:.6g}{unit}"
        lines.append(f"{key.replace('TNOM', 'Tnom'):<{width}} = {shown}")
    return lines


def error_line(comparison: Comparison) -> str:
    return f"{millivolts(comparison.rms_v)} RMS, {millivolts(comparison.max_v)} worst"


def range_line(comparison: Comparison) -> str:
    low, high = comparison.current_range
    return f"{counted(comparison.points_used, 'point')} from {show(low, 'A')} to {show(high, 'A')}"


def bin_line(point: tuple[float, float]) -> str:
    return f"{point[1]:.4f} V at {show(point[0], 'A')}"


def excluded_lines(excluded: Sequence[Excluded]) -> list[str]:
    """A line for each reason, with runs of rows joined."""
    by_reason: dict[str, list[int]] = {}
    for point in excluded:
        by_reason.setdefault(point.reason, []).append(point.row)
    lines = []
    for reason, rows in by_reason.items():
        spans = row_spans(rows)
        more = " and more (--json lists all)" if len(spans) > MOST_ROWS else ""
        noun = "row" if rows[-1] == rows[0] else "rows"
        lines.append(f"{noun} {', '.join(spans[:MOST_ROWS])}{more}: {reason}")
    return lines


def data_lines(comparison: Comparison) -> list[str]:
    sources, left_out = [], []
    several = len(comparison.series) > 1
    for series in sorted(comparison.series, key=lambda own: own.temperature):
        curve, origin = series.screened.curve, series.screened.curve.origin
        read = f", {origin_line(origin)}" if origin else ""
        prefix = f"{series.temperature:g} C: " if several else ""
        sources.append(prefix + curve.source + ("" if several else read))
        left_out += [prefix + line for line in excluded_lines(series.screened.excluded)]
    return [*labelled("Data", sources), *labelled("Left out", left_out)]


def fit_lines(fit: FittedModel, extras: dict[str, float], has_data: bool) -> list[str]:
    kind = " (subcircuit)" if fit.kind == "subckt" else ""
    values = parameter_lines(
        as_whole(fit.finished).parameters | extras, fit.standard_errors if has_data else {}
    )
    model = labelled("Model", [fit.name + kind, *values])
    if not has_data:
        return model
    return [
        *data_lines(fit),
        *model,
        *labelled("Vf", [bin_line(fit.bin_point)] if fit.bin_point else []),
        *labelled("Table", table_lines(fit, fit.model)),
        *labelled("Error", [f"{error_line(fit)}, over {range_line(fit)}"]),
    ]


def heat_lines(heat: Heat, light: LightLaw | None) -> Iterator[str]:
    share = f"{(1 - heat.efficiency) * 100:g}%"
    yield f"Junction to case: {heat.rth:g} K/W, times {share} of the electrical power"
    if heat.time_constants:
        terms = zip(heat.resistances, heat.time_constants, strict=True)
        yield "Foster terms: " + ", ".join(f"{r:g} K/W with {show(tau, 's')}" for r, tau in terms)
    else:
        yield "No time constant (--tau): the junction follows the power at once"
    if light:
        low, high = (show(amps, "A") for amps in light.currents)
        warmth = " and {:.0f} to {:.0f} C".format(*light.temperatures) if light.temperatures else ""
        yield f"Light: within {light.worst_error:.2%} of its table, from {low} to {high}{warmth}"


def origin_line(origin: Origin) -> str:
    return f"{origin.description}, in {origin.voltage_unit} and {origin.current_unit}"


def check_line(check: Check | None, unchecked: str, trusted: bool = True) -> str:
    """A simulator repeats a wrong model as exactly as a right one, so it approves of none."""
    if check is None:
        return f"UNCHECKED: {unchecked}"
    # "Within" is a bound, so it is never rounded down to zero.
    if isinstance(check, ArrayCheck):
        size = f"{max(check.max_current_deviation * 100, 1e-4):.4f}% in string current"
        if check.max_temperature_deviation is not None:
            size += f" and {max(check.max_temperature_deviation, 1e-3):.3f} K"
    else:
        size = millivolts(max(check.max_deviation_v, 1e-6))
        if check.passed and check.note and trusted:
            return f"{check.program} differs by {size}, for a known reason"
    if failed := [own for own in check.parts if not own.passed]:
        return f"FAILED: {check.program} differs by {', '.join(map(part_miss, failed))}"
    if check.passed and not trusted:
        return f"{check.program} only repeats the arithmetic; the doubt stands"
    if check.passed:
        return f"{check.program} agrees within {size}"
    return f"FAILED: {check.program} differs by {size}"


def part_miss(check: PartCheck) -> str:
    """As in "0.02% in leakage". Like any bound, it is never rounded down to zero."""
    if check.unit == "V":
        return f"{millivolts(max(check.deviation, 1e-6))} in {check.part}"
    return f"{max(check.deviation, 1e-5):.3%} in {check.part}"


def history_lines(history: Sequence[Step]) -> list[str]:
    rows = [
        (
            step.stage,
            f"{step.saturation_current:.6e}",
            f"{step.voltage_v:.6f}",
            f"{step.error_v * 1e3:+.3f}",
        )
        for step in history
    ]
    return table(("stage", "IS (A)", "voltage (V)", "error (mV)"), rows)


def limit_line(limit: Limit) -> str:
    return f"{limit.value * 100:g}% of the voltage" if limit.relative else millivolts(limit.value)


def verdict_lines(verdict: Verdict) -> list[str]:
    allowed = limit_line(verdict.limit)
    return [
        *labelled(
            "Error",
            [
                f"{error_line(verdict)}, over {range_line(verdict)}",
                f"the model's current is {verdict.current_ratio:.3g} times the data's at worst",
                *([f"a fresh fit reaches {error_line(verdict.fresh)}"] if verdict.fresh else []),
            ],
        ),
        *labelled(
            "Verdict",
            [f"within {allowed}" if verdict.passed else f"MISSES the data by more than {allowed}"],
        ),
    ]


def doctor_lines(findings: Sequence[Finding]) -> Iterator[str]:
    for finding in findings:
        yield ""
        if finding.path is None:
            yield f"{finding.simulator}: not found"
            yield from (
                [f"  {finding.error}"]
                if finding.error
                else (f"  looked in {p}" for p in finding.looked_in)
            )
            continue
        yield f"{finding.simulator}, version {finding.version}: {finding.path}"
        for test in finding.tests:
            size = "" if test.max_deviation_v is None else millivolts(test.max_deviation_v)
            if test.max_deviation_share is not None:
                size = f"{test.max_deviation_share:.3%}"
            yield f"  {'pass' if test.passed else 'FAIL'}  {test.name:<18}{size}".rstrip()
            yield from (f"        {line}" for line in (test.error or "").splitlines())
