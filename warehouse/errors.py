"""What can be wrong with a database. Each message names the cause and the remedy."""


class WarehouseError(Exception):
    """Shown without a traceback; the command exits 1."""


class NewerFormatError(WarehouseError):
    """The home was written by a later release."""


class UnusableFileError(WarehouseError):
    """The database file is missing or damaged."""


class HeldError(WarehouseError):
    """The database file cannot be locked: another process holds it, or its file system has no locks."""


class QueryError(WarehouseError):
    """A user's query is wrong."""
