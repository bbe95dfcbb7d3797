"""What can be wrong with a database. Each message names the cause and the remedy."""


class WarehouseError(Exception):
    """Shown without a traceback; the command exits 1."""


class NewerFormatError(WarehouseError):
    """The home was written by a later release."""


class UnusableFileError(WarehouseError):
    """The database file is missing or damaged."""


class HeldError(WarehouseError):
    """Another process holds the database file."""


class QueryError(WarehouseError):
    """A user's query is wrong."""
