"""Several models side by side, as lines of ASCII."""

import itertools
from collections.abc import Collection, Sequence

from ltfit.curves.curve import Origin
from ltfit.curves.fitted import FittedModel
from ltfit.physics import Model
from ltfit.physics.adjust import main_diode
from ltfit.population.lot import Lot
from ltfit.report.datasheet import table_lines
from ltfit.report.text import MOST_ROWS, excluded_lines, labelled, origin_line, table
from ltfit.report.trust import NOT_TRUSTED
from ltfit.units import first_few, show

_MOST_ORIGINS, _MOST_NAMES = 4, 3  # enough to show how a lot's table was read


def model_table(
    rows: Sequence[tuple[str, Model, float, str]], last: str = "", untrusted: Collection[str] = ()
) -> list[str]:
    """Rows are (name, model, Vf, one more cell under the heading `last`)."""
    cells = []
    for name, model, volts, more in rows[:MOST_ROWS]:
        main = main_diode(model)
        cells.append(
            (
                name,
                f"{main.saturation_current:.3e}",
                f"{main.n:.4f}",
                f"{main.rs:.4f}",
                f"{volts:.4f}",
                more,
                NOT_TRUSTED if name in untrusted else "",
            )
        )
    rest = [f"... and {len(rows) - MOST_ROWS:,} more"] if len(rows) > MOST_ROWS else []
    return [*table(("model", "IS (A)", "N", "RS (ohm)", "Vf (V)", last, ""), cells), *rest]


def family_lines(fits: Sequence[FittedModel], lot: Lot) -> list[str]:
    """The colours or chips of one graph, which are no lot to take statistics of."""
    rows = [(f.name, f.model, v, f"{f.rms_v * 1e3:.2f}") for f, v in zip(fits, lot.vf, strict=True)]
    models = model_table(rows, "RMS (mV)", [fit.name for fit in fits if not fit.trusted])
    table = [f"{f.name}: {line}" for f in fits for line in table_lines(f, f.model)[:1]]
    return [
        *labelled("Data", list(dict.fromkeys(f.series[0].screened.curve.source for f in fits))),
        *labelled("Models", [*models, f"Vf at {show(lot.current, 'A')}"]),
        *labelled("Table", table),
    ]


def lot_lines(fits: Sequence[FittedModel], lot: Lot) -> list[str]:
    rows = [(f.name, f.model, v, f"{f.rms_v * 1e3:.2f}") for f, v in zip(fits, lot.vf, strict=True)]
    left_out = [
        f"{f.name}: {line}" for f in fits if f.excluded for line in excluded_lines(f.excluded)
    ]
    if len(left_out) > 2 * MOST_ROWS:
        left_out[2 * MOST_ROWS :] = ["... the summary workbook lists all"]
    outliers = [f"{fits[row].name} ({', '.join(which)})" for row, which in lot.outliers.items()]
    (vf, n, rs, _), (vf_sd, n_sd, rs_sd, _) = lot.mean, lot.deviation
    devices = "devices" if len(lot.counted) == len(fits) else "trusted devices"
    statistics = [
        f"{len(lot.counted):,} {devices}, mean +/- standard deviation",
        f"Vf = {vf:.4f} +/- {vf_sd:.4f} V at {show(lot.current, 'A')}",
        f"N  = {n:.4f} +/- {n_sd:.4f}",
        f"RS = {rs:.4f} +/- {rs_sd:.4f} ohm",
    ]
    untrusted = [fit.name for fit in fits if not fit.trusted]
    doubted = f"{len(untrusted):,} of {len(fits):,}: {first_few(untrusted, MOST_ROWS)}"
    return [
        *model_table(rows, "RMS (mV)", untrusted),
        "",
        *labelled("Data", _read_from(fits)),
        *labelled("Doubted", [doubted] if untrusted else []),
        *labelled("Left out", left_out),
        *labelled("Lot", statistics),
        *labelled(
            "Outliers",
            [first_few(outliers, MOST_ROWS)] if outliers else [],
        ),
    ]


def _read_from(fits: Sequence[FittedModel]) -> list[str]:
    """A line for each pair of columns that models came from."""
    names: dict[Origin, list[str]] = {}
    for fit in fits:
        if origin := fit.series[0].screened.curve.origin:
            names.setdefault(origin, []).append(fit.name)
    lines = [
        f"{first_few(own, _MOST_NAMES)}: {origin_line(origin)}"
        for origin, own in itertools.islice(names.items(), _MOST_ORIGINS)
    ]
    return [*lines, "... --json lists all"] if len(names) > _MOST_ORIGINS else lines
