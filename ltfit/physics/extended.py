"""A network of plain diodes and resistors, which means the same in every SPICE."""

from dataclasses import KW_ONLY, dataclass, field

from ltfit.physics.diode import Diode, main_branch, series_resistance
from ltfit.physics.junction import GMIN, Array, TwoTerminal, branch_current, stage_voltage


@dataclass(frozen=True)
class ExtendedDiode(TwoTerminal):
    """RS, a contact stage and the junction, in series.

    `main` gives the main junction and RS. `recombination` and `shunt` (ohms) lie across
    the junction. `contact` is a diode in series, with `contact_resistance` (ohms at Tnom,
    changing by the share `contact_tc` per kelvin) across it.
    """

    main: Diode
    _: KW_ONLY
    recombination: Diode | None = None
    shunt: float | None = None
    contact: Diode | None = None
    contact_resistance: float | None = None
    contact_tc: float = 0.0
    tnom: float = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "tnom", self.main.tnom)

    @property
    def parameters(self) -> dict[str, float]:
        """The main diode's parameters, then those of each part that is present."""
        values = self.main.parameters
        for suffix, diode in (("REC", self.recombination), ("CONTACT", self.contact)):
            for key, value in (diode.parameters if diode else {}).items():
                if key not in ("RS", "TNOM"):
                    values[f"{key}_{suffix}"] = value
        resistors = {
            "R_SHUNT": self.shunt,
            "R_CONTACT": self.contact_resistance,
            "TC_CONTACT": self.contact_tc,
        }
        return values | {key: value for key, value in resistors.items() if value}

    @property
    def _junctions(self) -> list[Diode]:
        return [self.main, self.recombination] if self.recombination else [self.main]

    @property
    def _conductance(self) -> float:
        return GMIN * len(self._junctions) + (1 / self.shunt if self.shunt else 0)

    def _junction_voltage(self, current: Array, temperature: float) -> Array:
        branches = [main_branch(diode, temperature) for diode in self._junctions]
        return stage_voltage(branches, self._conductance, current)

    def _junction_current(self, voltage: Array, temperature: float) -> Array:
        current = self._conductance * voltage
        for diode in self._junctions:
            current = current + branch_current(main_branch(diode, temperature), voltage)
        return current

    def _series_drop(self, current: Array, temperature: float) -> Array:
        drop = current * series_resistance(self.main, temperature)
        if self.contact is None:
            return drop
        conductance = GMIN
        if self.contact_resistance:
            growth = 1 + self.contact_tc * (temperature - self.tnom)
            conductance += 1 / (self.contact_resistance * max(growth, 1e-6))
        return drop + stage_voltage([main_branch(self.contact, temperature)], conductance, current)
