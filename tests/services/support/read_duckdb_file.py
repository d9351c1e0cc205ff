"""Compares each view of a DuckDB file with a Parquet file of the same name, and prints the counts as JSON.

Takes the DuckDB file, the folder of those Parquet files, and any SQL to run first.
"""

import json
import sys
from pathlib import Path

import duckdb

path, folder, *setup = sys.argv[1:]
offline = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
database = duckdb.connect(path, read_only=True, config=offline)
for statement in setup:
    database.execute(statement)


def compare(file: Path) -> dict[str, int]:
    view, expected = f"from {file.stem}", f"from '{file}'"
    differing = f"({view} except all {expected}) union all ({expected} except all {view})"
    [(rows, differences)] = database.sql(
        f"select (select count(*) {view}), (select count(*) from ({differing}))"
    ).fetchall()
    return {"rows": rows, "differences": differences}


print(json.dumps({file.stem: compare(file) for file in Path(folder).glob("*.parquet")}))
