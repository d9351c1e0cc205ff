"""Prints Delta tables as JSON, read with deltalake. Takes a JSON list of [folder, time column, since]."""

import json
import sys
from datetime import datetime

from deltalake import DeltaTable


def read(folder: str, time: str | None, since: str) -> dict[str, object]:
    table = DeltaTable(folder)
    rows = table.to_pyarrow_table()
    filters = [(time, ">=", datetime.fromisoformat(since))] if time else None
    return {
        "types": {field.name: str(field.type) for field in rows.schema},
        "rows": rows.to_pylist(),
        "rows_since": table.to_pyarrow_table(filters=filters).num_rows,
    }


def iso(moment: datetime) -> str:
    return moment.isoformat(timespec="milliseconds").replace(".000+", "+").replace("+00:00", "Z")


print(json.dumps([read(*table) for table in json.loads(sys.argv[1])], default=iso))
