"""What a card declares to `datasets`, which would otherwise guess each type from the first rows."""

from collections.abc import Collection

from domain.collection.projects.column_types import ColumnType, ListOf, Scalar, Struct
from domain.collection.projects.dataset_tables import Table, Tables, flattened
from domain.collection.projects.datasets import ProjectDataset, ProjectLayout
from domain.media.dataset_cards import SAMPLE_FIELDS, Feature, fields_of

_ENDINGS = {
    ProjectLayout.HUGGING_FACE: "-*.parquet",
    ProjectLayout.WEBDATASET: "-*.tar",
    ProjectLayout.CSV: ".csv",
}
_ONLY_EMPTY_IS_NULL = {"keep_default_na": False, "na_values": [""]}


def declared(dataset: ProjectDataset, splits: Collection[str]) -> dict[str, object]:
    layout, tables = dataset.layout, dataset.tables
    if layout not in _ENDINGS:
        return {}
    configs: dict[Table, dict[str, object]] = {
        table: {
            "config_name": table,
            "default": table is tables.default,
            "data_files": [{"split": s, "path": f"{table}/{s}{_ENDINGS[layout]}"} for s in splits],
        }
        for table in Table
    }
    header: dict[str, object] = {"configs": list(configs.values())}
    if layout is ProjectLayout.CSV:
        for table, config in configs.items():
            config.update(_ONLY_EMPTY_IS_NULL, features=_of_sheet(tables, table))
    if layout is ProjectLayout.WEBDATASET:
        header["dataset_info"] = [
            {"config_name": table, "features": _of_samples(tables, table)} for table in Table
        ]
    return header  # Parquet has its types inside


def _of_sheet(tables: Tables, table: Table) -> list[Feature]:
    """pandas has no null for a whole number, and a float would round one of the buyer's ids."""

    def type_of(name: str, kind: ColumnType) -> Scalar:
        if name == "answer_count":
            return Scalar.INTEGER
        is_small = kind is Scalar.INTEGER and name not in tables.data_columns
        return Scalar.NUMBER if is_small or kind is Scalar.NUMBER else Scalar.TEXT

    columns = flattened(tables.columns(table))
    return fields_of({name: type_of(name, kind) for name, kind in columns.items()})


def _of_samples(tables: Tables, table: Table) -> list[Feature]:
    row = {"name": "json", **_feature(Struct(tables.columns(table)))}
    return [row, *fields_of(tables.suffixes(table)), *SAMPLE_FIELDS]


def _feature(kind: ColumnType) -> Feature:
    match kind:
        case ListOf():
            element = _feature(kind.element)
            return {"list": element.get("struct", element)}
        case Struct():
            return {"struct": [{"name": n, **_feature(one)} for n, one in kind.fields.items()]}
    return {"dtype": kind if isinstance(kind, Scalar) else Scalar.TEXT}  # a label, or a part's name
