"""The temperature at which somebody's model is evaluated."""

from collections.abc import Sequence

from ltfit import units
from ltfit.physics import DEFAULT_TEMPERATURE, Model


def simulation_temperature(
    temperature: units.Quantity | None, models: Sequence[Model]
) -> tuple[float, list[str]]:
    """°C as given, or else a simulator's default; and a warning if the models state another."""
    if temperature is not None:
        return units.celsius(temperature, "--temperature"), []
    other = next((model.tnom for model in models if model.tnom != DEFAULT_TEMPERATURE), None)
    if other is None:
        return DEFAULT_TEMPERATURE, []
    return DEFAULT_TEMPERATURE, [
        f"The model has Tnom={other:g} and is evaluated at 27 C, as in a default simulation. "
        f"--temperature {other:g} evaluates it at Tnom."
    ]
