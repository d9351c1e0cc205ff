"""Reads Delta tables with deltalake, Polars and DuckDB, and prints what they find as JSON.

Takes the path of DuckDB's delta extension, and on stdin a JSON list of {folder, filters}.
A filter is [column, operator, value, type].
"""

import json
import operator
import sys
from datetime import datetime
from typing import Any

import duckdb
import polars
from deltalake import DeltaTable

OPERATORS = {"=": operator.eq, ">=": operator.ge, "<": operator.lt}

database = duckdb.connect(config={"autoinstall_known_extensions": False})
database.load_extension(sys.argv[1])


def count(table: DeltaTable, column: str, comparison: str, given: Any, kind: str) -> dict[str, int]:
    value = datetime.fromisoformat(given) if kind == "timestamp" else given
    condition = OPERATORS[comparison](polars.col(column), value)
    query = f'select 1 from delta_scan(?) where "{column}" {comparison} ?'
    return {
        "deltalake": table.to_pyarrow_table(filters=[(column, comparison, value)]).num_rows,
        "polars": polars.scan_delta(table).filter(condition).collect().height,
        "duckdb": len(database.execute(query, [table.table_uri, value]).fetchall()),
    }


def read(folder: str, filters: list[list[Any]]) -> dict[str, object]:
    table = DeltaTable(folder)
    rows = table.to_pyarrow_table()
    return {
        "types": {field.name: str(field.type) for field in rows.schema},
        "rows": rows.to_pylist(),
        "counts": [count(table, *each) for each in filters],
    }


def iso(moment: datetime) -> str:
    return moment.isoformat(timespec="milliseconds").replace(".000+", "+").replace("+00:00", "Z")


print(json.dumps([read(**table) for table in json.load(sys.stdin)], default=iso))
