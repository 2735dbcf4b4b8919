"""The commands for many devices: bin and array."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ltfit.cli import console
from ltfit.cli import options as o
from ltfit.cli.options import Text, option

if TYPE_CHECKING:
    from ltfit.workflows.array import ArrayResult
    from ltfit.workflows.bin import BinResult
    from ltfit.workflows.result import Progress


def make_bin(
    context: typer.Context,
    model: Annotated[
        Path,
        typer.Argument(
            metavar="MODEL", help="One model, or a library of measured ones.", readable=False
        ),
    ],
    vf: o.Vf,
    bin_current: o.BinCurrent,
    count: Annotated[int, option("--count", "NUMBER", "How many models (default 10).")] = 10,
    distribution: o.Distribution = "uniform",
    n_spread: o.NSpread = None,
    rs_spread: o.RsSpread = None,
    seed: o.Seed = None,
    output: o.Output = None,
    name: Annotated[
        Text,
        option("--name", "NAME", "Starts the new names. Picks the model of that name, if any."),
    ] = None,
    no_plot: o.NoPlot = False,
    temperature: o.Temperature = None,
    tolerance: o.Tolerance = "1mV",
    simulator: o.SimulatorName = "auto",
    simulator_path: o.SimulatorPath = None,
    timeout: o.Timeout = "60",
    keep: o.Keep = None,
    as_json: o.Json = False,
) -> None:
    """Write a set of varied models inside one Vf bin."""

    def job() -> "BinResult":
        from ltfit.workflows.bin import make_bin

        assert vf is not None and bin_current is not None
        return make_bin(
            model,
            vf=vf,
            bin_current=bin_current,
            count=count,
            name=name,
            distribution=distribution,
            n_spread=n_spread,
            rs_spread=rs_spread,
            seed=seed,
            temperature=temperature,
            simulator=o.simulator(context.params),
            tolerance=tolerance,
        )

    console.deliver(job, output, not no_plot, as_json)


def array(
    context: typer.Context,
    models: Annotated[list[str], typer.Argument(metavar="MODELS", help="Model files.")],
    series: Annotated[int, option("--series", "NUMBER", "LEDs in each string.")],
    parallel: Annotated[int, option("--parallel", "NUMBER", "Strings side by side.")],
    drive_current: Annotated[Text, option("--drive-current", "AMPS", "The total current.")] = None,
    drive_voltage: Annotated[
        Text, option("--drive-voltage", "VOLTS", "Or else the voltage across the array.")
    ] = None,
    ballast: Annotated[str, option("--ballast", "OHMS", "A resistor in each string.")] = "0",
    trials: Annotated[int, option("--trials", "NUMBER", "Solve this many random arrays.")] = 1,
    seed: o.Seed = None,
    current_limit: Annotated[
        Text, option("--current-limit", "AMPS", "Count the arrays with a string over this.")
    ] = None,
    imbalance: Annotated[
        Text,
        option(
            "--imbalance",
            "PERCENT",
            "Find the ballast that keeps the worst string this near the mean.",
        ),
    ] = None,
    yield_: Annotated[
        str, option("--yield", "PERCENT", "In this share of arrays (default 99%).")
    ] = "99%",
    vf: o.Vf = None,
    bin_current: o.BinCurrent = None,
    distribution: o.Distribution = "uniform",
    n_spread: o.NSpread = None,
    rs_spread: o.RsSpread = None,
    light: Annotated[
        Path | None, option("--light", "FILE", "A table of light output against current.")
    ] = None,
    light_column: Annotated[
        Text, option("--light-column", "COL", "That table's light column.")
    ] = None,
    current: Annotated[Text, option("--current", "COL", "That table's current column.")] = None,
    current_unit: o.CurrentUnit = None,
    name: Annotated[Text, option("--name", "NAME", "Use only this model.")] = None,
    output: o.Output = None,
    no_plot: o.NoPlot = False,
    temperature: o.Temperature = None,
    simulator: o.SimulatorName = "auto",
    simulator_path: o.SimulatorPath = None,
    timeout: o.Timeout = "60",
    keep: o.Keep = None,
    as_json: o.Json = False,
) -> None:
    """Solve current sharing in a series-parallel array."""

    def job(progress: "Progress") -> "ArrayResult":
        from ltfit.workflows.array import solve_array

        return solve_array(
            models,
            series=series,
            parallel=parallel,
            drive_current=drive_current,
            drive_voltage=drive_voltage,
            ballast=ballast,
            name=name,
            trials=trials,
            seed=seed,
            vf=vf,
            bin_current=bin_current,
            distribution=distribution,
            n_spread=n_spread,
            rs_spread=rs_spread,
            current_limit=current_limit,
            imbalance=imbalance,
            yield_=yield_,
            light=light,
            light_column=light_column,
            light_current=current,
            light_current_unit=current_unit,
            temperature=temperature,
            simulator=o.simulator(context.params),
            progress=progress,
        )

    console.deliver(console.with_progress("Trials", job), output, not no_plot, as_json)
