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


class OtherDatabaseError(WarehouseError):
    """An office's own database gave no whole answer. The driver's words are apart, as they may quote the address."""

    def __init__(self, cause: str, remedy: str, said: str = "", said_in_full: str = "") -> None:
        super().__init__(f"The database {cause}. {remedy}")
        self.cause, self.remedy = cause, remedy
        self.said = said  # quotes no row
        self.said_in_full = said_in_full or said
