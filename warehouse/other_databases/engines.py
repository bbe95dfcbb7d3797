"""From an address to an engine: which driver it takes, and where its file is."""

import math
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, NullPool, create_engine, make_url
from sqlalchemy.exc import ArgumentError, NoSuchModuleError

from warehouse.direct import OFFLINE
from warehouse.errors import OtherDatabaseError

CONNECT_SECONDS = 15
# An address that names no driver gets the one that casecast's extras install.
_USUAL_DRIVERS = {
    "postgres": "postgresql+psycopg",
    "postgresql": "postgresql+psycopg",
    "mysql": "mysql+pymysql",
    "mariadb": "mariadb+pymysql",
}
_EXTRAS = {"psycopg": "postgresql", "pymysql": "mysql"}
_PACKAGES = {  # where a driver's package has another name
    "psycopg": "psycopg[binary]",
    "psycopg2": "psycopg2-binary",
    "mysqldb": "mysqlclient",
    "mysqlconnector": "mysql-connector-python",
    "mariadbconnector": "mariadb",
    "mssqlpython": "mssql-python",
}
_ADDRESS_FORM = (
    "Write it like postgresql://user:${PASSWORD}@host:5432/database or sqlite:///cases.db. "
    "A password from the environment may hold any character."
)


def reading_engine(address: str, base_dir: Path, seconds: float) -> Engine:
    url = _parsed(address)
    arguments: dict[str, Any] = {}
    try:
        backend, driver = url.get_backend_name(), url.get_driver_name()
        if url.get_dialect().is_async:
            raise OtherDatabaseError(f"names the asynchronous driver {driver}", f"Leave out +{driver}.")
        if backend == "sqlite":
            url = url.set(database=_file_of(url, base_dir).as_uri()).update_query_dict({"mode": "ro", "uri": "true"})
            arguments = {"check_same_thread": False}
        elif backend == "duckdb":
            url = url.set(database=str(_file_of(url, base_dir)))
            arguments = {"read_only": True, "config": dict(OFFLINE)}
        elif driver in ("psycopg", "psycopg2"):
            arguments = {"connect_timeout": CONNECT_SECONDS, "application_name": "casecast"}
        elif driver in ("pymysql", "mysqldb"):
            arguments = {"connect_timeout": CONNECT_SECONDS, "read_timeout": math.ceil(seconds) + 1}
        if driver == "pymysql" and url.password:  # it would send Latin-1, and servers expect UTF-8
            arguments["password"] = url.password.encode()
        arguments = {key: value for key, value in arguments.items() if key == "read_only" or key not in url.query}
        return create_engine(url, poolclass=NullPool, connect_args=arguments)
    except NoSuchModuleError:
        raise OtherDatabaseError(
            f"names a kind of database that SQLAlchemy does not know, {url.drivername}",
            "Check its spelling, or install the package with its SQLAlchemy dialect beside casecast.",
        ) from None
    except ImportError:
        raise _missing_driver(url.get_driver_name()) from None
    except (ArgumentError, ValueError, TypeError):
        raise OtherDatabaseError("is not a database's address", _ADDRESS_FORM) from None


def _parsed(address: str) -> URL:
    try:
        url = make_url(address)
    except (ArgumentError, ValueError):
        raise OtherDatabaseError("is not a database's address", _ADDRESS_FORM) from None
    if "@" in (url.host or ""):
        raise OtherDatabaseError("has an @ in its password, which ends it early", _ADDRESS_FORM)
    url = url.difference_update_query(["autocommit"])
    return url.set(drivername=_USUAL_DRIVERS.get(url.drivername, url.drivername))


def _file_of(url: URL, base_dir: Path) -> Path:
    path = base_dir / Path((url.database or "").removeprefix("file:")).expanduser()
    if not path.is_file():
        raise OtherDatabaseError(
            "names no file that exists",
            f"A path after {url.drivername}:/// starts from the home, {base_dir}. An absolute one has a fourth slash.",
        )
    return path.absolute()


def _missing_driver(driver: str) -> OtherDatabaseError:
    package = _PACKAGES.get(driver, driver)
    extra = f" It also comes with the extra casecast[{_EXTRAS[driver]}]." if driver in _EXTRAS else ""
    return OtherDatabaseError(
        f"needs the driver {driver}, which is not installed",
        f'Run `pipx inject casecast "{package}"`, or `pip install "{package}"` in casecast\'s environment.{extra}',
    )
