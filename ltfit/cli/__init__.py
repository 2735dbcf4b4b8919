"""The command line: a thin front end over `workflows`, which each command imports when it runs."""

import io
import signal
import sys
from typing import Annotated

import typer

from ltfit.cli import console, fitting, population, tools
from ltfit.version import __version__

app = typer.Typer(
    help="Turn a diode's or LED's I-V data into a SPICE model, and prove it in the simulator.",
    epilog="Start with: ltfit fit led.xlsx --bin-current 350mA",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command("fit")(fitting.fit)
app.command("tune")(fitting.tune)
app.command("verify")(fitting.verify)
app.command("calc")(tools.calc)
app.command("bin")(population.make_bin)
app.command("array")(population.array)
app.command("doctor")(tools.doctor)
app.command("ui")(tools.ui)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"ltfit {__version__}")
        raise typer.Exit


@app.callback()
def _global_options(
    traceback: Annotated[
        bool, typer.Option("--traceback", help="Show an error's traceback.")
    ] = False,
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    console.show_tracebacks = traceback


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a cp1252 console lacks most letters
            stream.reconfigure(errors="backslashreplace")
    # Being told to stop is like Ctrl-C: the simulator has to end with us.
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    # With explicit arguments, click leaves wildcards and %variables% alone on Windows.
    app(sys.argv[1:], prog_name="ltfit")
