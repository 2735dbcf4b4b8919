"""The look that all plots share. Importing this loads matplotlib."""

import io
import warnings
from functools import cache

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator

from ltfit.report.colours import DATA
from ltfit.units import show

SIGNATURE = b"Softwareltfit"  # the PNG's metadata, without its zero byte
_FOR_OTHER_SCRIPTS = ("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Noto Sans CJK JP")


def new_figure(title: str, height: float = 7.6) -> Figure:
    figure = Figure(figsize=(12, height), dpi=120)
    write(figure, 0.085, 1 - 0.3 / height, title[:90], size=14, weight="bold")
    return figure


def write(figure: Figure, x: float, y: float, text: str, **style: object) -> None:
    """Users' text stays text: a $ starts no formula."""
    printable = "".join(
        letter if letter.isprintable() or letter == "\n" else "?" for letter in text
    )
    style = {"family": _families(), "va": "top", "color": DATA} | style
    figure.text(x, y, printable, parse_math=False, **style)  # type: ignore[arg-type]


def panel(figure: Figure, box: tuple[float, float, float, float], x: str, y: str) -> Axes:
    axes = figure.add_axes(box, xlabel=x, ylabel=y)
    axes.grid(color="#e4e7eb", linewidth=0.8)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def show_amps(axis: Axis, decades: float | None = None) -> None:
    """Label a current axis with prefixes. `decades` is the span of a logarithmic one."""
    axis.set_major_formatter(FuncFormatter(lambda amps, _: show(amps, "A", 4).replace("u", "µ")))
    if decades is not None:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 2.2 else (1,), numticks=9))
        axis.set_minor_locator(NullLocator())
        axis.set_minor_formatter(NullFormatter())


def png(figure: Figure) -> bytes:
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # such a letter is drawn as a box
        figure.savefig(stream, format="png", metadata={"Software": "ltfit"})
    return stream.getvalue()


@cache
def _families() -> list[str]:
    installed = {font.name for font in fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _FOR_OTHER_SCRIPTS if name in installed)]
