"""The one exception family. A message names the place, the cause and the way out."""


class LtfitError(Exception):
    """Anything that ltfit refuses or cannot do."""


class InputError(LtfitError):
    """A file, a value or an option cannot be used."""


class SimulatorError(LtfitError):
    """The simulator is missing, failed or timed out."""


class SimulatorTimeoutError(SimulatorError):
    """The simulator hung, so trying again would only double the wait."""
