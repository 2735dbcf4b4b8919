"""The result of `fit` and `tune`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ltfit import files
from ltfit.curves.curve import Failure
from ltfit.curves.fitted import FittedModel
from ltfit.curves.fitted_parts import FittedParts
from ltfit.curves.sources import SUMMARY_SUFFIX
from ltfit.curves.traced import TracedCurve
from ltfit.fitting.is_search import Step
from ltfit.notes import Note, gathered
from ltfit.physics.whole import Finished
from ltfit.population.lot import Lot
from ltfit.report import lot_text, records, text, trust
from ltfit.report.datasheet import table_lines
from ltfit.report.model_header import assumed_facts, fit_facts, with_notes
from ltfit.report.parts import part_facts, part_lines, parts_record
from ltfit.report.workbook import summary_workbook
from ltfit.sheets.workbook import SIGNATURE
from ltfit.spice import header, self_heating, stock, writer
from ltfit.spice.names import unique
from ltfit.units import counted, first_few
from ltfit.workflows import losses
from ltfit.workflows.destination import Destination, Newcomer, file_and_sheet
from ltfit.workflows.model_file import ModelFileResult
from ltfit.workflows.result import Saved
from ltfit.workflows.self_heating import SelfHeating
from ltfit.workflows.tabular import Rows, model_rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, eq=False)
class FitResult(ModelFileResult):
    """`fits` has a fitted model for each curve, `failures` the curves that gave none.

    `history` holds the steps of `tune`, and is None after `fit`. `parts` has the fits of reverse
    data, capacitance and recovery, if any was given.
    """

    fits: tuple[FittedModel, ...]
    failures: tuple[Failure, ...] = ()
    history: tuple[Step, ...] | None = None
    parts: FittedParts | None = None
    _heating: SelfHeating | None = None
    _extras: dict[str, float] = field(default_factory=dict)
    _corner_prefix: str | None = None
    _corner_names: Sequence[str] = ()  # in a library, where they may be longer

    @property
    def model(self) -> Finished:
        """The first curve's model."""
        return self.fits[0].finished

    @property
    def passed(self) -> bool:
        return super().passed and not self.failures and all(fit.trusted for fit in self.fits)

    @property
    def check_text(self) -> str:
        """What the simulator's check found, in the report's words."""
        return " ".join(self._check_lines())

    def _notes(self) -> Sequence[Note]:
        return (*gathered((fit.name, fit.notes) for fit in self.fits), *self._stock_notes)

    @cached_property
    def _stock_notes(self) -> list[Note]:
        return stock.name_notes(fit.name for fit in self.fits)

    def save(self, path: files.PathLike | None = None, *, plot: bool = True) -> Saved:
        """Write the `.sub`; beside it the plot, a subcircuit's symbol and a lot's workbook.

        In an existing file, models of the same names are replaced. Where ltfit chose a name and
        it is another device's there, the name grows: the returned list's `result` has it.
        """
        library = Destination(self._model_file(path))
        if (named := self._named_for(library)) is not self:
            return named.save(path, plot=plot)
        target = library.path
        subcircuits = [fit.name for fit in self.fits if fit.kind == "subckt"]
        twin = None
        if self._heating:
            twin = self_heating.name_of(self.fits[0].name), 5 if self._heating.light else 4
        written = self._save_models(library, subcircuits, plot, twin)
        if self._lot and not self._is_one_graph:
            summary = summary_workbook(self.fits, self.failures, self._lot)
            written += files.write_generated(
                target.with_name(target.stem + SUMMARY_SUFFIX), summary, SIGNATURE
            )
        return written

    def _named_for(self, library: Destination) -> "FitResult":
        shorts = [self._short_names.get(name, name) for name in self._entries]
        newcomers = [
            self._newcomer(short, fit)
            for short, (fit, _) in zip(shorts, self._entries.values(), strict=True)
        ]
        with_twins = self._heating is not None
        names = shorts if self._named_by_user else library.names_for(newcomers, with_twins)
        if names == list(self._entries) and library.path.parent == self._folder:
            return self
        final = dict(zip(self._entries, names, strict=True))
        return replace(
            self,
            fits=tuple(replace(fit, name=final[fit.name]) for fit in self.fits),
            check=self._check_renamed(final),
            _corner_names=names[len(self.fits) :],
            _short_names={
                name: short for name, short in zip(names, shorts, strict=True) if name != short
            },
            _folder=library.path.parent,
        )

    def _losses(self, library: Destination, blocks: Mapping[str, str]) -> losses.Losses:
        names = {name.lower(): name for name in blocks}
        lost = {}
        for old in library.definitions:
            name = names.get(old.name.lower())
            if name and not losses.is_unchanged(old, blocks[name]):
                lost[old] = [*losses.of_text(old, blocks[name])]
                if name not in self._entries:
                    lost[old] += losses.of_namesake(old)
                elif not old.header.is_corner:
                    new = self._newcomer(name, self._entries[name][0])
                    lost[old] += losses.of_curve(library, old, new)
        return {old: said for old, said in lost.items() if said}

    @property
    def _has_forward_data(self) -> bool:
        return self.parts is None or self.parts.has_forward_data

    def _plot(self) -> "Figure":
        from ltfit.report.part_plots import facts_figure, with_parts

        if self.parts is None:
            return self._forward_plot()
        if self._has_forward_data:
            return with_parts(self._forward_plot(), self.parts)
        facts = [*part_facts(self.parts), self._check_lines()[0]]
        return with_parts(facts_figure(self.fits[0].name, facts), self.parts)

    def _forward_plot(self) -> "Figure":
        from ltfit.report.curve_plot import curve_figure
        from ltfit.report.graph_plot import Drawn, proof_figure
        from ltfit.report.population_plot import lot_figure

        if self._lot and not self._is_one_graph:
            return lot_figure(self._stem, self.fits, self._lot)
        drawn = [Drawn(series, fit.model.voltage) for fit in self.fits for series in fit.series]
        if self._lot:
            lines = [
                line[text.LABEL_WIDTH :] for line in lot_text.family_lines(self.fits, self._lot)
            ]
            return proof_figure(self._stem, [*lines[1:], self._check_lines()[0]], drawn)
        (fit,) = self.fits
        facts = [
            *text.parameter_lines(fit.model.parameters | self._fitted_extras, fit.standard_errors),
            "",
            *([f"Vf: {text.bin_line(fit.bin_point)}"] if fit.bin_point else []),
            *table_lines(fit, fit.model),
            f"Error: {text.error_line(fit)}",
            f"Range: {text.range_line(fit)}",
            self._check_lines()[0],
        ]
        if self._is_one_graph:
            return proof_figure(fit.name, facts, drawn)
        return curve_figure(
            fit.name,
            facts,
            fit.finished.voltage,
            fit.series,
            sweep=(self.check.program, self.check.sweeps[fit.name]) if self.check else None,
            bin_point=fit.bin_point,
            sweep_from_zero=self.history is not None,
        )

    @cached_property
    def _is_one_graph(self) -> bool:
        curves = (series.screened.curve for fit in self.fits for series in fit.series)
        graphs = {curve.forward if isinstance(curve, TracedCurve) else None for curve in curves}
        return len(graphs) == 1 and None not in graphs

    @property
    def _fitted_extras(self) -> dict[str, float]:
        """Figures that were only copied from the options are no result to show."""
        return self._extras if self.parts else {}

    @cached_property
    def _lot(self) -> Lot | None:
        return Lot.of(self.fits) if len(self.fits) > 1 else None

    @cached_property
    def _entries(self) -> dict[str, tuple[FittedModel, list[str]]]:
        """Every model of the file by name, corners too, with the first lines of its header."""
        entries = [(fit.name, fit, list[str]()) for fit in self.fits]
        if self._lot and self._corner_prefix:
            for corner, row in self._lot.corners.items():
                said = header.corner_line(corner, self.fits[row].name)
                entries.append((f"{self._corner_prefix}_{corner}", self.fits[row], [said]))
        names = unique(name for name, _, _ in entries)
        if self._corner_names:
            names[len(self.fits) :] = self._corner_names
        return {name: (fit, said) for name, (_, fit, said) in zip(names, entries, strict=True)}

    def _blocks(self, status: list[str]) -> dict[str, str]:
        blocks, ids = {}, dict[object, str | None]()
        for name, (fit, said) in self._entries.items():
            notes = trust.without_folders(fit.notes, self._inputs)
            forward = fit_facts(fit) if self._has_forward_data else assumed_facts(fit)
            rest = part_facts(self.parts) if self.parts else ()
            facts = with_notes([*said, *forward, *rest], notes)
            kind = self._places[fit.series[0].screened.curve.source], name in self._short_names
            if kind not in ids:  # which takes several looks at the disk
                ids[kind] = self._source_id(name, fit)
            facts += header.identity_lines(ids[kind], self._short_names.get(name))
            blocks[name] = writer.block(name, fit.finished, self._extras, facts + status)
            if self._heating:
                twin = self._heating.block(name, fit, self._extras, notes, status)
                blocks[self_heating.name_of(name)] = twin
        return blocks

    def _record(self) -> records.Record:
        record: records.Record = {
            "models": [
                records.fit_record(fit, self._extras, self._has_forward_data) for fit in self.fits
            ],
            "failures": records.failure_records(self.failures),
        }
        if self.parts:
            record["models"][0] |= parts_record(self.parts)
        if self._heating:
            for own in record["models"]:
                twin = self_heating.name_of(own["name"])
                own["self_heating"] = records.twin_record(
                    twin, self._heating.heat, self._heating.light
                )
        if self._lot:
            record["lot"] = records.lot_record(self._lot, [fit.name for fit in self.fits])
        if self.history is not None:
            record["history"] = [
                {
                    "stage": s.stage,
                    "IS": s.saturation_current,
                    "voltage_v": s.voltage_v,
                    "error_v": s.error_v,
                }
                for s in self.history
            ]
        return record

    def _rows(self) -> Rows:
        record = self._record()
        if self.history is not None:
            return record["history"]
        rows = model_rows(record["models"])
        if lot := self._lot:
            outliers = lot.outliers
            for number, row in enumerate(rows):
                outlier_in = ", ".join(outliers.get(number, ()))
                row |= {"vf_v": lot.vf[number], "vf_at_a": lot.current, "outlier_in": outlier_in}
        return rows

    def _lines(self) -> list[str]:
        if self._lot:
            describe = lot_text.family_lines if self._is_one_graph else lot_text.lot_lines
            lines = describe(self.fits, self._lot)
        else:
            lines = text.fit_lines(self.fits[0], self._fitted_extras, self._has_forward_data)
        corners = [f"{name} = {fit.name}" for name, (fit, said) in self._entries.items() if said]
        lines += text.labelled("Corners", corners)
        if self.parts:
            lines += part_lines(self.parts)
        if self._heating:
            twins = first_few([self_heating.name_of(fit.name) for fit in self.fits], 3)
            facts = text.heat_lines(self._heating.heat, self._heating.light)
            lines += text.labelled("Heat", [twins, *facts])
        if self.history:
            launches = text.labelled(
                "Search",
                [f"{counted(len(self.history), 'step')} in {counted(self.launches, 'launch')}"],
            )
            lines = [*text.history_lines(self.history), "", *lines, *launches]
        failed = ", ".join(failure.name for failure in self.failures[: text.MOST_ROWS])
        return lines + text.labelled("No model", [failed] if failed else [])

    def _source_id(self, name: str, fit: FittedModel) -> str | None:
        new = self._newcomer(name, fit)
        needs_id = name in self._short_names or new.needs_id(self._folder)
        return new.source_id(self._folder) if needs_id else None

    def _newcomer(self, name: str, fit: FittedModel) -> Newcomer:
        file, sheet = self._places[fit.series[0].screened.curve.source]
        return Newcomer(name, fit.model, fit.current_range, file, sheet)

    @cached_property
    def _places(self) -> dict[str, tuple[Path | None, str]]:
        """Each source's file and sheet. A lot's many models share one."""
        sources = {fit.series[0].screened.curve.source for fit in self.fits}
        named = {source: file_and_sheet(source) for source in sources}
        return {
            source: (Path(file) if os.path.isfile(file) else None, sheet)
            for source, (file, sheet) in named.items()
        }
