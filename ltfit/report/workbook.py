"""The summary workbook of a lot."""

import io
import re
import zipfile
from collections.abc import Sequence

from ltfit.data.curve import Failure
from ltfit.fitting.result import FittedModel
from ltfit.physics.adjust import main_diode
from ltfit.population.lot import QUANTITIES, Lot
from ltfit.report.text import excluded_lines
from ltfit.units import show

SIGNATURE = b"Written by ltfit"
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def summary_workbook(fits: Sequence[FittedModel], failures: Sequence[Failure], lot: Lot) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)

    def add_sheet(name: str, columns: dict[str, int], rows: Sequence[Sequence[object]]) -> None:
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "B2"
        for number, width in enumerate(columns.values(), 1):
            sheet.column_dimensions[get_column_letter(number)].width = width

        def text_cell(text: str, *, bold: bool = False) -> object:
            cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("?", text)[:32000])
            cell.data_type = "s"  # or else "=A1" would be a formula and "#N/A" an error
            if bold:
                cell.font = Font(bold=True)
            return cell

        sheet.append([text_cell(heading, bold=True) for heading in columns])
        for row in rows:
            sheet.append([(text_cell(v) if v else None) if isinstance(v, str) else v for v in row])

    vf = f"Vf at {show(lot.current, 'A')} (V)"
    outliers = lot.outliers
    others = [
        key
        for key in dict.fromkeys(k for f in fits for k in f.model.parameters)
        if key not in ("IS", "N", "RS", "TNOM")
    ]
    devices: list[Sequence[object]] = []
    for row, (fit, volts) in enumerate(zip(fits, lot.vf.tolist(), strict=True)):
        main = main_diode(fit.model)
        devices.append(
            (
                *(
                    fit.series[0].screened.curve.name,
                    fit.name,
                    main.saturation_current,
                    main.n,
                    main.rs,
                ),
                *(main.tnom, volts, fit.rms_v * 1e3, fit.max_v * 1e3, fit.points_used),
                *(fit.model.parameters.get(key) for key in others),
                ", ".join(outliers.get(row, ())),
                "; ".join(excluded_lines(fit.excluded)),
                " ".join(fit.warnings),
            )
        )
    columns = {
        "Device": 22,
        "Model": 22,
        "IS (A)": 12,
        "N": 9,
        "RS (ohm)": 10,
        "Tnom (C)": 10,
        vf: 18,
    }
    columns |= {"RMS error (mV)": 15, "Worst error (mV)": 16, "Points": 8} | dict.fromkeys(
        others, 13
    )
    columns |= {"Outlier in": 11, "Left out": 30, "Warnings": 80}
    devices += [(f.name, *[None] * (len(columns) - 2), f"No model: {f.message}") for f in failures]
    add_sheet("Devices", columns, devices)

    figures = (lot.mean, lot.deviation, lot.values.min(axis=0), lot.values.max(axis=0))
    statistics = [
        (
            label,
            *(float(figure[k]) for figure in figures),
            ", ".join(fits[row].name for row in outliers if QUANTITIES[k] in outliers[row]),
        )
        for k, label in enumerate((vf, "N", "RS (ohm)", "log10 IS"))
    ]
    headings = {
        "Quantity": 22,
        "Mean": 12,
        "Standard deviation": 19,
        "Min": 12,
        "Max": 12,
        "Outliers": 60,
    }
    add_sheet("Lot", headings, statistics)
    stream = io.BytesIO()
    book.save(stream)
    with zipfile.ZipFile(stream, "a") as archive:
        archive.comment = SIGNATURE  # Excel drops this when the user saves changes
    return stream.getvalue()
