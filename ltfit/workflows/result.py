"""What the results of all simulator-checked jobs share."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from ltfit import files
from ltfit.errors import InputError, SimulatorError
from ltfit.report import text
from ltfit.report.records import Record, check_record
from ltfit.spice.check import Check
from ltfit.spice.session import Session, Simulator, as_settings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Progress = Callable[[int, int], None]
"""Called with (done, total) during long work."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Result(ABC):
    """A simulator's fault does not cost the native result: it is kept in `simulator_error`."""

    check: Check | None = None
    launches: int = 0
    simulator_error: str | None = None
    _stem: str
    _inputs: tuple[Path, ...] = ()
    _unchecked: str = "no simulator was run"

    @property
    def passed(self) -> bool:
        """Nothing failed. This is also true when no simulator was there to check."""
        return self.simulator_error is None and (self.check is None or self.check.passed)

    @property
    @abstractmethod
    def warnings(self) -> tuple[str, ...]:
        """Everything that was assumed, or that needs care."""

    @abstractmethod
    def figure(self) -> "Figure":
        """The plot, as a matplotlib figure."""

    @abstractmethod
    def save(self, path: files.PathLike | None = None, *, plot: bool = True) -> list[Path]:
        """Write the result's files and return their paths. The default is the current folder."""

    def to_dict(self) -> Record:
        """What --json prints, apart from the list of files."""
        return {
            "schema": 1,
            **self._record(),
            "check": check_record(self.check),
            "launches": self.launches,
            "simulator_error": self.simulator_error,
        }

    def __str__(self) -> str:
        return "\n".join([*self._lines(), *text.labelled("Check", self._check_lines())])

    @abstractmethod
    def _record(self) -> Record: ...

    @abstractmethod
    def _lines(self) -> list[str]: ...

    def _remarks_on(self, path: files.PathLike | None) -> list[str]:
        """What the user should know of the file that `save` is about to change."""
        return []

    def _check_lines(self) -> list[str]:
        notes = [self.check.note] if self.check and self.check.note else []
        return [text.check_line(self.check, self._unchecked), *notes]

    def _simulated(
        self, simulator: Simulator | str, job: Callable[[Session], Self], *, required: bool = False
    ) -> Self:
        """The result of `job`, or this one marked unchecked."""
        settings = as_settings(simulator)
        session = None
        try:
            session = Session.open(settings, required=required)
            if session is None:
                absent = "neither LTspice nor ngspice was found (see ltfit doctor)"
                return self if settings.name == "none" else replace(self, _unchecked=absent)
            return replace(job(session), launches=session.launches)
        except SimulatorError as error:
            launches, why = (session.launches, "failed") if session else (0, "is missing")
            return replace(
                self,
                launches=launches,
                simulator_error=str(error),
                _unchecked=f"the simulator {why}",
            )
        except KeyboardInterrupt:
            raise Interrupted(replace(self, _unchecked="interrupted")) from None

    def _target(self, path: files.PathLike | None, suffix: str) -> Path:
        target = Path(f"{self._stem}{suffix}" if path is None else path)
        if os.path.isdir(target) or str(path).endswith(("/", os.sep)):
            return target / f"{self._stem}{suffix}"
        # The ".0" of "bin_2.9-3.0" is part of the name.
        return target if target.suffix[1:2].isalpha() else target.with_name(target.name + suffix)

    def _spare_inputs(self, *paths: Path) -> None:
        inputs = {os.path.normcase(os.path.realpath(path)) for path in self._inputs}
        for path in paths:
            if os.path.normcase(os.path.realpath(path)) in inputs:
                raise InputError(
                    f"{path} is an input, and is not overwritten. Choose another name with -o."
                )

    def _save_plot(self, target: Path) -> list[Path]:
        from ltfit.report import canvas

        return files.write_generated(
            target.with_suffix(".png"), canvas.png(self.figure()), canvas.SIGNATURE
        )


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a simulation. It carries the native result, so that this is not lost."""

    def __init__(self, result: Result) -> None:
        self.result = result


def gathered(named: Iterable[tuple[str, Sequence[str]]]) -> tuple[str, ...]:
    """Each warning once, with the models that it is about unless that is all of them."""
    owners: dict[str, list[str]] = {}
    count = 0
    for name, warnings in named:
        count += 1
        for warning in warnings:
            owners.setdefault(warning, []).append(name)
    return tuple(
        warning
        if len(names) == count
        else f"{', '.join(names[:3])}{f' and {len(names) - 3} more' * (len(names) > 3)}: {warning}"
        for warning, names in owners.items()
    )
