"""Write the synthetic examples: made-up white LEDs, with the scatter of a bench measurement."""

from pathlib import Path

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Font

HERE = Path(__file__).parent
MILLIAMPS = [
    0.1, 0.2, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 250, 300, 350, 400,
    500, 600, 700, 850, 1000,
]  # fmt: skip
AMPS = np.array(MILLIAMPS) / 1000


def workbook() -> None:
    volts = 2.0 * 0.025865 * np.log1p(AMPS / 2e-24) + 0.5 * AMPS
    volts += np.random.default_rng(1).normal(0, 0.001, len(AMPS))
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
    book.save(HERE / "synthetic_led.xlsx")


def write_csv(name: str, header: str, columns: list[np.ndarray]) -> None:
    rows = (
        ",".join(f"{value:.5g}" for value in row) for row in zip(MILLIAMPS, *columns, strict=True)
    )
    (HERE / name).write_text("\n".join(["# Synthetic data, not a measurement", header, *rows, ""]))


def at_temperature(celsius: float) -> np.ndarray:
    """An LED whose resistance falls with current, as a real one's does."""
    warmth = (celsius + 273.15) / 300.15
    junction = 3.4 + warmth * (0.045 * np.log(AMPS) - 0.68)
    noise = np.random.default_rng(int(celsius)).normal(0, 0.0005, len(AMPS))
    return junction + 0.05 * warmth * np.log1p(AMPS / 0.02) + 0.4 * AMPS + noise


if __name__ == "__main__":
    workbook()
    header = "If (mA),Vf at 25C (V),Vf at 55C (V),Vf at 85C (V)"
    write_csv("synthetic_temperatures.csv", header, [at_temperature(c) for c in (25, 55, 85)])
    write_csv("synthetic_light.csv", "If (mA),Flux (lm)", [430 * AMPS / (1 + 0.3 * AMPS)])
