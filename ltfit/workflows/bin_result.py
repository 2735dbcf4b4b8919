"""The result of `make_bin`, and how it takes an earlier bin's place in a library."""

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ltfit import files, units
from ltfit.notes import Note, advice, assumption, gathered
from ltfit.physics import ExtendedDiode, Model
from ltfit.physics.adjust import has_default_eg
from ltfit.population.bins import Bin
from ltfit.report import lot_text, records, text, trust
from ltfit.report.arrays import bin_text
from ltfit.report.model_header import with_notes
from ltfit.spice import header, writer
from ltfit.spice.library import Device
from ltfit.spice.merge import Definition
from ltfit.workflows import losses
from ltfit.workflows.destination import CLEARLY_DIFFERENT, Destination, Newcomer
from ltfit.workflows.model_file import ModelFileResult
from ltfit.workflows.result import Saved

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, eq=False)
class BinResult(ModelFileResult):
    """`models` are by name. `seed` draws the same ones again."""

    models: dict[str, Model]
    seed: int
    _bin: Bin
    _prefix: str  # of the names, before any lengthening
    _source: Path
    _parents: dict[str, Device]
    _said: dict[str, tuple[Note, ...]]  # by parent

    def _notes(self) -> Sequence[Note]:
        return gathered(self._said.items())

    def _notes_of(self, name: str) -> tuple[Note, ...]:
        return self._said[self._parents[name].name]

    def save(self, path: files.PathLike | None = None, *, plot: bool = True) -> Saved:
        """Write the `.sub` and the plot. An earlier bin of this name goes; other models stay."""
        library = Destination(self._model_file(path))
        if (named := self._named_for(library)) is not self:
            return named.save(path, plot=plot)
        subcircuits = [
            name for name, model in self.models.items() if isinstance(model, ExtendedDiode)
        ]
        return self._save_models(library, subcircuits, plot)

    def _plot(self) -> "Figure":
        from ltfit.report.population_plot import bin_figure

        return bin_figure(self._stem, list(self.models.values()), self._bin)

    @property
    def _newcomer(self) -> Newcomer:
        """The bin as a whole, by its first model."""
        name, model = next(iter(self.models.items()))
        return Newcomer(name, model, (self._bin.current, self._bin.current), self._source)

    def _named_for(self, library: Destination) -> "BinResult":
        prefixes = itertools.chain([self._prefix], library.longer_names(self._prefix, self._source))
        prefix = next(own for own in prefixes if self._named_by_user or self._may_use(own, library))
        names, shorts = (numbered(own, len(self.models)) for own in (prefix, self._prefix))
        if names == list(self.models) and library.path.parent == self._folder:
            return self
        final = dict(zip(self.models, names, strict=True))
        return replace(
            self,
            models={final[name]: model for name, model in self.models.items()},
            check=self._check_renamed(final),
            _parents={final[name]: parent for name, parent in self._parents.items()},
            _short_names={} if names == shorts else dict(zip(names, shorts, strict=True)),
            _folder=library.path.parent,
        )

    def _may_use(self, prefix: str, library: Destination) -> bool:
        """Whether these names are free, or those of an earlier bin of this device."""
        held = (library.held.get(name.lower()) for name in numbered(prefix, len(self.models)))
        if any(own and not own.header.drawn for own in held):
            return False
        new, earlier = self._newcomer, _earlier_bin(library, prefix)
        return (
            not earlier
            or earlier[0].header.source_id in (None, new.source_id(library.path.parent))
            or any(library.distance(old, new) <= CLEARLY_DIFFERENT for old in earlier)
        )

    def _replaced_bin(self, library: Destination) -> list[Definition]:
        return _earlier_bin(library, self._newcomer.name.rpartition("_")[0])

    def _superseded(self, library: Destination) -> list[str]:
        names = {name.lower() for name in self.models}
        return [old.name for old in self._replaced_bin(library) if old.name.lower() not in names]

    def _losses(self, library: Destination, blocks: Mapping[str, str]) -> losses.Losses:
        """Drawing the same bin again loses nothing, whatever the seed."""
        by_name = {name.lower(): block for name, block in blocks.items()}
        lost = {
            old: list(losses.of_text(old, block))
            for old in library.definitions
            if (block := by_name.get(old.name.lower()))
        }
        for old in lost:
            if old.heading and not old.header.drawn:
                lost[old] += losses.of_curve(library, old, self._newcomer)
        earlier, is_smaller = self._replaced_bin(library), bool(self._superseded(library))
        for old in earlier:
            stated = (old.header.drawn or "").partition(" for the bin ")[2]
            if is_smaller or not stated.startswith(bin_text(self._bin)):
                count = units.counted(len(earlier), "earlier model")
                said = f"This bin replaces the {count} of the bin {stated}."
                lost.setdefault(old, []).append(advice("bin-replaced", said))
        return {old: said for old, said in lost.items() if said}

    def _vf(self, model: Model) -> float:
        return model.voltage(self._bin.current, self._bin.temperature)

    def _describe(self) -> str:
        return f"{bin_text(self._bin)}, seed {self.seed}"

    def _blocks(self, status: list[str]) -> dict[str, str]:
        blocks = {}
        source_id = self._newcomer.source_id(self._folder)
        for name, model in self.models.items():
            parent = self._parents[name]
            facts = [
                f"{header.DRAWN}varied from {parent.name} for the bin {self._describe()}",
                f"Vf = {text.bin_line((self._bin.current, self._vf(model)))}",
            ]
            if parent.header.currents:
                facts.append(header.currents_line(*parent.header.currents))
            if has_default_eg(model):
                facts.append(header.one_temperature_line(model.tnom))
            elif parent.header.temperatures:
                facts.append(header.temperatures_line(*parent.header.temperatures))
            inherited = [assumption("inherited", said) for said in parent.header.assumptions]
            facts = with_notes(facts, [*inherited, *self._notes_of(name)])
            facts += header.identity_lines(source_id, self._short_names.get(name))
            blocks[name] = writer.block(name, model, parent.extras, facts + status)
        return blocks

    def _record(self) -> records.Record:
        models = [
            records.model_record(
                name, Device.of(name, model).kind, model, None, self._notes_of(name)
            )
            | {"bin_current_a": self._bin.current, "bin_voltage_v": self._vf(model)}
            for name, model in self.models.items()
        ]
        return {"models": models, "seed": self.seed, "warnings": list(self.warnings)}

    def _lines(self) -> list[str]:
        rows = [(name, model, self._vf(model), "") for name, model in self.models.items()]
        untrusted = {name for name in self.models if not trust.is_trusted(self._notes_of(name))}
        return [
            *lot_text.model_table(rows, untrusted=untrusted),
            "",
            *text.labelled("Bin", [self._describe()]),
        ]


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}_{number:0{len(str(count))}}" for number in range(1, count + 1)]


def _earlier_bin(library: Destination, prefix: str) -> list[Definition]:
    member = re.compile(rf"{re.escape(prefix)}_\d+", re.IGNORECASE)
    return [own for own in library.definitions if member.fullmatch(own.name) and own.header.drawn]
