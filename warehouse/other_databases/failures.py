"""Says why a database gave no answer. Its own words may quote a patient's row, as when a cell cannot be cast."""

import re

from sqlalchemy.exc import DataError, DBAPIError

from warehouse.errors import OtherDatabaseError

_QUOTED = re.compile(r"""(?<!\w)(["'`])(.*?)\1(?!\w)""")
_REFUSED_LOGIN = re.compile(r"authentication failed|access denied|login failed|no password|logon denied", re.IGNORECASE)
_WRITES = re.compile(r"read.?only|data-modifying", re.IGNORECASE)
# What is said in these ways is about the query or the database, and not about a row.
_QUOTES_NO_ROW = re.compile(
    r"syntax error|SQL syntax|incorrect syntax|no such|does not exist|doesn't exist|unknown column|ambiguous|denied"
    r"|invalid (column|object) name|must appear in|^(Binder|Parser|Catalog) Error",
    re.IGNORECASE,
)
_UNAVAILABLE = re.compile(r"(database is locked|file is not a database|database disk image|canceling statement)")
_RAISED_BY_A_FUNCTION = "P0001"  # PostgreSQL's code for an error in anyone's own words


def explain_failed_connection(error: Exception) -> OtherDatabaseError:
    said = _first_line(error)
    if _REFUSED_LOGIN.search(said):
        return OtherDatabaseError("refused the login", "Check the user and the password in the source's `url`.", said)
    remedy = "Check the source's `url`, and that the database is running and lets this machine in."
    return OtherDatabaseError("cannot be opened", remedy, said)


def explain_failed_query(error: Exception, query: str) -> OtherDatabaseError:
    if isinstance(error, DBAPIError) and error.connection_invalidated:
        return OtherDatabaseError(
            "dropped the connection before the last row",
            "Nothing was stored. Run again; if it goes on, ask whoever runs the database about its time limits.",
        )
    in_full = _first_line(error)
    said = _QUOTED.sub(lambda quoted: quoted[0] if _is_in(query, quoted[2]) else "…", in_full)
    if _UNAVAILABLE.match(said):
        remedy = "Try again later, and check that the source's `url` names the right database."
        return OtherDatabaseError("could not answer", remedy, said)
    is_about_data = isinstance(error, DataError) or getattr(_original(error), "sqlstate", "") == _RAISED_BY_A_FUNCTION
    if _WRITES.search(said) and not is_about_data:
        return OtherDatabaseError(
            "refused the query, as it would write", "casecast only reads. Take the change out of the source's `query`."
        )
    if _QUOTES_NO_ROW.search(said) and not is_about_data:
        return OtherDatabaseError("refused the query", "Check the source's `query`.", said, in_full)
    return OtherDatabaseError(
        f"failed in the query, with {type(_original(error)).__name__}",
        "Check the source's `query`. The database's own words may quote a row, so only `casecast preview` shows them.",
        said_in_full=in_full,
    )


def _is_in(query: str, name: str) -> bool:
    """MySQL puts the database before a table's name."""
    without_database = re.sub(r"^\w+\.(?=\w)", "", name)
    return without_database.casefold() in query.casefold()


def _original(error: Exception) -> BaseException:
    return error.orig if isinstance(error, DBAPIError) and error.orig else error


def _first_line(error: Exception) -> str:
    """Some drivers give a code, and then the words."""
    original = _original(error)
    words = str(original.args[-1]) if original.args else type(original).__name__
    return " ".join(words.strip().partition("\n")[0].split())
