"""Parquet, with one row group for each batch."""

from pathlib import Path

from windstream.exports.columns import Type
from windstream.exports.tables import ExportTable
from windstream.model.serialise import to_json


def write(table: ExportTable, path: Path) -> None:
    import pyarrow as arrow
    from pyarrow import parquet

    types = {
        Type.TIME: arrow.timestamp("s", "UTC"),
        Type.NUMBER: arrow.float64(),
        Type.BOOLEAN: arrow.bool_(),
    }
    fields = [
        arrow.field(
            column.name,
            types.get(column.type, arrow.string()),
            metadata={"description": column.description} | ({"units": column.units} if column.units else {}),
        )
        for column in table.columns
    ]
    stations = [station._asdict() for station in table.rows_by_station]
    about = {"subject": table.subject, "simulated": table.simulated, "stations": stations}
    schema = arrow.schema(fields, {"windstream": to_json(about)})
    with path.open("wb") as file, parquet.ParquetWriter(file, schema, compression="zstd") as writer:
        for batch in table.batches:
            arrays = [
                arrow.array(column.in_words(batch[column.name]), field.type, from_pandas=True)  # NaN is null
                for column, field in zip(table.columns, fields, strict=True)
            ]
            writer.write_batch(arrow.record_batch(arrays, schema=schema))
