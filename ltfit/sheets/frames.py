"""A pandas DataFrame as a file in memory, so that it goes through the reader of every table."""

import re
import sys
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ltfit.errors import InputError
from ltfit.files import Held
from ltfit.sheets.grid import looks_numeric
from ltfit.sheets.temperature_words import read_temperature

if TYPE_CHECKING:
    import pandas

Frame: TypeAlias = "pandas.DataFrame | pandas.Series"


def held(data: Any) -> Any:
    """`data`, with each DataFrame or Series in it turned into a held file."""
    if _holds_files(data):
        return list(data)
    if isinstance(data, np.ndarray):
        raise InputError("An array has no column names. Give ltfit.Curve(voltage, current).")
    pandas = sys.modules.get("pandas")  # whoever has a frame has imported it
    if pandas is None:
        return data
    if isinstance(data, pandas.core.groupby.DataFrameGroupBy):
        data = dict(iter(data))
    if isinstance(data, dict) and all(isinstance(own, pandas.DataFrame) for own in data.values()):
        return [_held(pandas, own, _name_for(key)) for key, own in data.items()]
    if isinstance(data, list | tuple):
        return [_held(pandas, own, f"DataFrame {number}") for number, own in enumerate(data, 1)]
    return _held(pandas, data, "DataFrame")


def _holds_files(data: Any) -> bool:
    """An array or a Series of paths or curves is a list of them, and no table."""
    if getattr(data, "ndim", None) != 1 or not len(data) or data.dtype.kind in "biuf":
        return False
    return not any(isinstance(own, Real) or looks_numeric(str(own)) for own in data)


def _held(pandas: Any, data: Any, name: str) -> Any:
    if not isinstance(data, pandas.DataFrame | pandas.Series):
        return data
    frame = pandas.DataFrame(data)
    if frame.columns.name:  # a pivot's labels are bare numbers, and this says of what
        frame = frame.rename(columns=partial(_with_scale, frame.columns.name))
    # Unnamed whole numbers are what pandas makes up, and no data.
    index, is_counted = frame.index, pandas.api.types.is_integer_dtype(frame.columns)
    has_index = any(index.names) or pandas.api.types.is_float_dtype(index)
    if has_index:
        frame = frame.set_axis([""], axis=1) if list(frame.columns) == [0] else frame
        frame = frame.rename_axis([own or "" for own in index.names])
        frame = frame.reset_index(allow_duplicates=True)
    # With tabs, no comma between two cells can be taken for a decimal mark.
    text = frame.to_csv(sep="\t", index=False, header=has_index or not is_counted)
    return Held(name, text.encode("utf-8", "replace"))


def _with_scale(quantity: object, label: object) -> object:
    is_number = isinstance(label, Real)
    celsius = read_temperature(f"{quantity} = {label}") if is_number else None
    return label if celsius is None else f"{celsius:g}C"


def _name_for(key: object) -> str:
    """It is read as a file's name, so no part of it may pass for a folder or a suffix."""
    parts = key if isinstance(key, tuple) else (key,)
    name = re.sub(r"[/\\]", " ", " ".join(map(str, ("DataFrame", *parts))))
    return f"{name}.tsv" if "." in name else name
