"""Checks that other programs find the sample values in what Lineal wrote, and prints the name of each check.

Usage: check_files.py FOLDER.
"""

# mypy: disable-error-code="import-untyped"

import datetime as dt
import sys
from pathlib import Path
from typing import Any

import fastavro
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
from make_files import SHARED, table_of


def check(name: str, found: Any, expected: Any) -> None:
    # As text, NaN equals NaN.
    assert repr(found) == repr(expected), f"{name}: {found[:3]} is not {expected[:3]}"
    print(name)


def main(root: Path) -> None:
    table = table_of(SHARED)
    (file,) = root.glob("arrow/*.arrow")
    (stream,) = root.glob("stream/*.arrows")
    for name, found in [("file", pa.ipc.open_file(file).read_all()), ("stream", pa.ipc.open_stream(stream).read_all())]:
        found.validate(full=True)
        assert found.schema == table.schema, found.schema
        check(f"pyarrow {name}", found.to_pylist(), table.to_pylist())
    check("polars file", pl.read_ipc(file).rows(), pl.DataFrame(table).rows())
    check("polars stream", pl.read_ipc_stream(stream).rows(), pl.DataFrame(table).rows())

    rows = table.to_pylist(maps_as_pydicts="strict")
    for row in rows:
        row["at"] = row["at"] and row["at"].isoformat()
    for path in sorted(root.glob("avro-*/*.avro")):
        with path.open("rb") as avro:
            records: list[Any] = list(fastavro.reader(avro))
        check(path.parent.name, [row | {"at": row["at"] and row["at"].isoformat()} for row in records], rows)

    (parquet,) = root.glob("intervals/*.parquet")
    intervals = [{"took": dt.timedelta(seconds=90), "waits": [dt.timedelta(days=-1)], "months": 14}]
    check("pyarrow intervals", pq.read_table(parquet).to_pylist(), intervals)
    check("polars intervals", pl.read_parquet(parquet).to_dicts(), intervals)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
