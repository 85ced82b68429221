"""Every error that ftoracle raises on purpose."""


class FtoracleError(Exception):
    """Base class. The message names the cause and the mend."""


class InputError(FtoracleError, ValueError):
    """A graph, file, vertex, edge or option that cannot be used as given."""


class PluginError(FtoracleError):
    """A plugin is unknown, missing, or breaks its contract."""


class OracleFileError(FtoracleError):
    """An oracle file cannot be written, or is damaged, foreign or too new."""


class MemoryBudgetError(FtoracleError):
    """A build would not fit in its memory budget."""
