"""Writes a Parquet table again in several ways, with small pages and page indexes.

Usage: rewrite.py SOURCE FOLDER
"""

import sys

import polars as pl
import pyarrow.parquet as pq  # type: ignore[import-untyped]

source, folder = sys.argv[1:]
table = pq.read_table(source).combine_chunks()
PAGED = {"write_page_index": True, "data_page_size": 3000, "write_batch_size": 700}
ENCODINGS = {
    "id": "DELTA_BINARY_PACKED",
    "few": "DELTA_BINARY_PACKED",
    "huge": "DELTA_BINARY_PACKED",
    "real": "BYTE_STREAM_SPLIT",
    "text": "DELTA_BYTE_ARRAY",
    "word": "DELTA_LENGTH_BYTE_ARRAY",
}
WAYS: dict[str, dict[str, object]] = {
    "overflowing": {"compression": "zstd", "dictionary_pagesize_limit": 20_000, "row_group_size": 30_000},
    "plain": {"compression": "none", "use_dictionary": False, "use_deprecated_int96_timestamps": True},
    "deltas": {"compression": "lz4", "use_dictionary": False, "column_encoding": ENCODINGS, "data_page_version": "2.0"},
    "blooms": {
        "row_group_size": 9000,
        "bloom_filter_options": {name: {"ndv": 9000} for name in ("id", "many", "text")},
    },
}
for name, options in WAYS.items():
    pq.write_table(table, f"{folder}/{name}.parquet", **PAGED, **options)
pl.DataFrame(table).write_parquet(f"{folder}/polars.parquet", data_page_size=5000, compression_level=15)
