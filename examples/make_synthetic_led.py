"""Write synthetic_led.xlsx: a made-up white LED, with the scatter of a bench measurement."""

from pathlib import Path

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Font

MILLIAMPS = [
    0.1, 0.2, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 250, 300, 350, 400,
    500, 600, 700, 850, 1000,
]  # fmt: skip


def main() -> None:
    amps = np.array(MILLIAMPS) / 1000
    volts = 2.0 * 0.025865 * np.log1p(amps / 2e-24) + 0.5 * amps
    volts += np.random.default_rng(1).normal(0, 0.001, len(amps))
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "LED"
    sheet.append(["Synthetic data, not a measurement: IS 2e-24 A, N 2, RS 0.5 ohm, 1 mV of noise"])
    sheet.append([])
    sheet.append(["If (mA)", "Vf (V)"])
    for cell in sheet[3]:
        cell.font = Font(bold=True)
    for row in zip(MILLIAMPS, volts.round(4).tolist(), strict=True):
        sheet.append(row)
    book.save(Path(__file__).with_name("synthetic_led.xlsx"))


if __name__ == "__main__":
    main()
