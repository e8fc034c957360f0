"""A text job's rows as Parquet. In JSON Lines, `datasets` respells any text that is like a date."""

import json
from itertools import islice
from typing import IO

import pyarrow as pa
import pyarrow.parquet as pq

from domain.media.datasets import Row, types_of

_GROUP_ROWS = 1000


def write_table(lines: IO[bytes], sample: Row, target: IO[bytes]) -> None:
    schema = pa.schema({name: pa.type_for_alias(kind) for name, kind in types_of(sample).items()})
    lines.seek(0)
    with pq.ParquetWriter(target, schema, compression="zstd") as writer:
        while rows := [json.loads(line) for line in islice(lines, _GROUP_ROWS)]:
            writer.write_table(pa.Table.from_pylist(rows, schema))
