"""What the results that become a `.sub` file share."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ltfit import files
from ltfit.data.reader import SUMMARY_SUFFIX
from ltfit.data.workbook import SUFFIXES
from ltfit.errors import InputError
from ltfit.spice import merge, writer
from ltfit.units import millivolts
from ltfit.workflows.result import Result

_NOT_FOR_MODELS = (*SUFFIXES, ".csv", ".dat", ".mdm", ".png", ".asc", ".asy", ".raw")


@dataclass(frozen=True, kw_only=True, eq=False)
class ModelFileResult(Result):
    @property
    def spice(self) -> str:
        """The text of the `.sub` file."""
        return self._text(self._status())

    @abstractmethod
    def _blocks(self, status: list[str]) -> dict[str, str]:
        """Each model's text by name, with the `status` lines in its header."""

    def _text(self, status: list[str]) -> str:
        return "\n".join(self._blocks(status).values())

    def _status(self) -> list[str]:
        """A header line for a model that no simulator has confirmed."""
        if self.check is None:
            return ["UNCHECKED: no simulator has confirmed this model."]
        if self.check.passed:
            return []
        size = millivolts(self.check.max_deviation_v)
        return [f"CHECK FAILED: {self.check.program} differs by {size}."]

    def _model_file(self, path: files.PathLike | None) -> Path:
        target = self._target(path, ".sub")
        if target.suffix.lower() in _NOT_FOR_MODELS:
            raise InputError(f"-o {target}: this is no name for a model file. End it with .sub.")
        self._spare_inputs(target, target.with_name(target.stem + SUMMARY_SUFFIX))
        return target

    def _save_models(self, target: Path, subcircuits: Sequence[str], plot: bool) -> list[Path]:
        merge.save(target, self._blocks(self._status()))
        written = [target]
        if subcircuits:
            symbol = writer.symbol(subcircuits[0], target.name)
            written += files.write_generated(target.with_suffix(".asy"), symbol, b"by ltfit")
        return written + (self._save_plot(target) if plot else [])
