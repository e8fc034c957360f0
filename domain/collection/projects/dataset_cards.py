"""What a project's dataset says of itself: a card for people, and a summary for programs."""

import json
from collections.abc import Mapping

from domain.collection.projects.column_types import ColumnType, Labels, ListOf, Struct
from domain.collection.projects.dataset_features import declared
from domain.collection.projects.dataset_tables import Table
from domain.collection.projects.datasets import (
    BY_CONTRIBUTOR,
    BY_ITEM,
    ProjectDataset,
    ProjectLayout,
)
from domain.media.dataset_cards import front_matter, quoted, terms_of_use
from domain.media.datasets import CHECKSUMS

Sizes = Mapping[str, Mapping[Table, int]]  # of each split that was asked for

_KEPT_TOGETHER = {
    BY_ITEM: "An item, with all its answers, is in one split.",
    BY_CONTRIBUTOR: "Nobody is in two splits. A result is of the answers in its own split.",
}
_KEPT_BY_DATA = "Items that have the same value here are in one split:"
_HOW_TO_LOAD = {
    ProjectLayout.HUGGING_FACE: 'Load it with `datasets.load_dataset("FOLDER", "results")`, or '
    '`"answers"`.',
    ProjectLayout.WEBDATASET: "`results/` and `answers/` have WebDataset shards. A sample's `json` "
    "is its row, in which a file's column names the part of the sample that holds it.",
    ProjectLayout.CSV: "`results/` and `answers/` have a CSV file for each split, and `media/` has "
    "the files that they name. Text that a spreadsheet would run has an apostrophe before it.",
    ProjectLayout.COCO: "`results/` has the fused boxes, and `answers/` every box that was drawn, "
    "in a COCO file for each split. The pictures are in `images/`.",
}


def card(dataset: ProjectDataset, sizes: Sizes) -> str:
    terms, rows = dataset.terms, {name: one for name, one in sizes.items() if any(one.values())}
    paragraphs = [
        front_matter(terms.title, terms.license, terms.language, [], declared(dataset, rows)),
        "# Dataset card",
        f"People answered this for pay on Gleanery, up to {dataset.until:%Y-%m-%d}. It asked:",
        quoted("\n".join([terms.title, *(f"{one.name}: {one.title}" for one in terms.ask)])),
        *(["Their guidelines were:", quoted(terms.guidelines)] if terms.guidelines else []),
        "| Split | Results | Answers |\n| --- | --- | --- |\n"
        + "\n".join(f"| {n} | {s[Table.RESULTS]} | {s[Table.ANSWERS]} |" for n, s in rows.items()),
        _KEPT_TOGETHER.get(dataset.split_by) or f"{_KEPT_BY_DATA}\n\n{quoted(dataset.split_by)}",
        *(_columns(dataset, table) for table in Table if dataset.layout is not ProjectLayout.COCO),
        "`contributor_id` is a pseudonym, the same in all the projects of this dataset's buyer.",
        terms_of_use(terms.license, terms.consent_request.permitted_use, dataset.site),
        _HOW_TO_LOAD[dataset.layout],
        f"Check it with `sha256sum -c {CHECKSUMS}`.",
    ]
    return "\n\n".join(paragraphs) + "\n"


def summary(dataset: ProjectDataset, sizes: Sizes) -> str:
    form = dataset.terms.model_dump(mode="json", include={"show", "ask", "about_you", "language"})
    columns = {
        table: {name: _in_words(kind) for name, kind in dataset.tables.columns(table).items()}
        for table in Table
    }
    form["permitted_use"] = dataset.terms.consent_request.permitted_use
    facts = {"split_by": dataset.split_by, "splits": sizes, **form, "columns": columns}
    return json.dumps(facts, indent=2) + "\n"


def _columns(dataset: ProjectDataset, table: Table) -> str:
    columns = dataset.tables.columns(table)
    lines = "\n".join(f"{name}: {_in_words(kind)}" for name, kind in columns.items())
    return f"The {table} have these columns:\n\n{quoted(lines)}"


def _in_words(kind: ColumnType) -> str:
    match kind:
        case Labels():
            return f"one of {json.dumps(kind.names, ensure_ascii=False)}"
        case ListOf():
            return f"list of {_in_words(kind.element)}"
        case Struct():
            return "{" + ", ".join(f"{n}: {_in_words(k)}" for n, k in kind.fields.items()) + "}"
    return kind.value
