"""Questions to a PostgreSQL server, and scratch tables on it."""

from __future__ import annotations

import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from qgis.core import QgsDataSourceUri, QgsProviderConnectionException, QgsProviderRegistry

_TABLES = """
WITH RECURSIVE part(whole, id) AS (
    SELECT rule.ev_class, used.refobjid FROM pg_rewrite rule JOIN pg_depend used ON used.objid = rule.oid
    UNION SELECT inhparent, inhrelid FROM pg_inherits
), behind(id) AS (
    SELECT to_regclass(@table)::oid UNION SELECT part.id FROM behind JOIN part ON part.whole = behind.id AND @deep
)
SELECT concat_ws(' ', extract(epoch FROM pg_postmaster_start_time()), current_database(), id) FROM behind
WHERE id IS NOT NULL"""


def tables_behind(uri: QgsDataSourceUri, deep: bool) -> set[str] | None:
    """What identifies a table however it is reached; with ``deep``, also the tables that a view or a parent draws on.

    Empty if there is no such table, and None if the server does not answer.
    """
    literal = "'{}'".format(_quoted(uri).replace("'", "''"))
    try:
        return {row[0] for row in _execute(uri, _TABLES.replace("@deep", str(deep)).replace("@table", literal))}
    except QgsProviderConnectionException:
        return None


@contextmanager
def scratch_table(beside: QgsDataSourceUri) -> Iterator[str]:
    """The destination of a table that is dropped afterwards."""
    uri = QgsDataSourceUri(beside)
    uri.setDataSource(uri.schema(), f"autocorr_{uuid.uuid4().hex[:8]}", uri.geometryColumn(), "", uri.keyColumn())
    try:
        yield f"postgis:{uri.uri(False)}"
    finally:
        with suppress(QgsProviderConnectionException):
            _execute(uri, f"DROP TABLE IF EXISTS {_quoted(uri)}")


def _quoted(uri: QgsDataSourceUri) -> str:
    return ".".join('"{}"'.format(part.replace('"', '""')) for part in (uri.schema(), uri.table()) if part)


def _execute(uri: QgsDataSourceUri, sql: str) -> Any:
    metadata = QgsProviderRegistry.instance().providerMetadata("postgres")
    return metadata.createConnection(uri.connectionInfo(False), {}).executeSql(sql)
