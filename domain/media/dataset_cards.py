"""A dataset's card, and its Croissant metadata."""

import json
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from domain.accounts.consent import NOT_RECORDED
from domain.media.datasets import CHECKSUMS, Dataset, Layout, Row, types_of
from domain.media.licenses import License
from domain.media.media import Format, Modality

Feature = dict[str, object]  # a column, as a card declares it to `datasets`

SAMPLE_FIELDS: list[Feature] = [{"name": n, "dtype": "string"} for n in ("__key__", "__url__")]

_TYPES = {str: "sc:Text", int: "sc:Integer", float: "sc:Float", bool: "sc:Boolean"}
_CROISSANT_TERMS = (
    "citeAs column containedIn data dataType equivalentProperty examples extract field fileObject "
    "fileProperty fileSet format includes isLiveDataset jsonPath key md5 parentField path "
    "recordSet references regex repeated replace samplingRate separator source subField transform"
)
_CONTEXT = {term: f"cr:{term}" for term in _CROISSANT_TERMS.split()} | {
    "@language": "en",
    "@vocab": "https://schema.org/",
    "sc": "https://schema.org/",
    "cr": "http://mlcommons.org/croissant/",
    "rai": "http://mlcommons.org/croissant/RAI/",
    "dct": "http://purl.org/dc/terms/",
    "conformsTo": "dct:conformsTo",
    "data": {"@id": "cr:data", "@type": "@json"},
    "examples": {"@id": "cr:examples", "@type": "@json"},
    "dataType": {"@id": "cr:dataType", "@type": "@vocab"},
}
_PROPRIETARY = "It is for its buyer alone, and is not licensed to anyone else."
_GATE = (
    "Every file was decoded and written anew, with no metadata. One that was labelled as made by "
    "AI was refused, as was a repeat of its sender's earlier work. Output whose label had been "
    "removed cannot be found that way."
)


class Split(NamedTuple):
    name: str
    size: int
    sample: Row
    metadata_sha256: str


def card(dataset: Dataset, splits: Sequence[Split]) -> str:
    files = [{"split": one.name, "path": dataset.data_glob(one.name)} for one in splits]
    configs = [{"config_name": "default", "data_files": files}]
    types = types_of(splits[0].sample)
    declared = {
        "configs": configs,
        "dataset_info": {"features": _features(dataset, splits[0].sample)},
    }
    paragraphs = [
        front_matter(
            dataset.title, dataset.license, dataset.language, [dataset.modality], declared
        ),
        "# Dataset card",
        f"People made this for a paid job on Gleanery, up to {dataset.until:%Y-%m-%d}. It asked:",
        quoted(dataset.description),
        "| Split | Items |\n| --- | --- |\n"
        + "\n".join(f"| {s.name} | {s.size} |" for s in splits),
        f"Each item has {', '.join(f'`{name}` ({kind})' for name, kind in types.items())}.",
        "`contributor_id` is a pseudonym for this dataset alone. Nobody is in two splits.",
        "" if dataset.modality is Modality.TEXT else _GATE,
        terms_of_use(dataset.license, dataset.permitted_use, dataset.site),
        f"Load it with `datasets.load_dataset({_loaded_by(splits[0].sample)})`.",
        f"Check it with `sha256sum -c {CHECKSUMS}`.",
    ]
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def front_matter(
    title: str,
    license: License,
    language: str | None,
    tags: Sequence[str],
    declared: Mapping[str, object],
) -> str:
    """JSON is valid YAML, so the buyer's words stay text."""
    header = {
        "pretty_name": title,
        "license": license if license.is_open else "other",
        "tags": [*tags, "gleanery"],
        **({"language": [language.partition("-")[0].lower()]} if language else {}),
        **declared,
    }
    return "\n".join(["---", *(f"{name}: {_yaml(value)}" for name, value in header.items()), "---"])


def quoted(words: str) -> str:
    """An indented block is no Markdown."""
    return textwrap.indent(words, "    ", lambda _: True)


def terms_of_use(license: License, permitted_use: str, site: str) -> str:
    paragraphs = [
        f"Licence: {license.spdx_id}." if license.is_open else _PROPRIETARY,
        "The job says that the work may be used for:",
        quoted(permitted_use),
        f"`terms_version` is the version of {site}/terms that a contributor had agreed to, and "
        "`consented_to` also says whether they gave consent for their voice or their face. "
        f"Where these are `{NOT_RECORDED}`, the work was begun before the site asked, and there is "
        "no record that its contributor agreed to any of this.",
        "Work that its contributor has withdrawn is left out. More may be withdrawn later.",
    ]
    return "\n\n".join(paragraphs)


def croissant(dataset: Dataset, splits: Sequence[Split]) -> str:
    spdx_url = f"https://spdx.org/licenses/{dataset.license.spdx_id}.html"
    metadata = {
        "@context": _CONTEXT,
        "@type": "sc:Dataset",
        "conformsTo": "http://mlcommons.org/croissant/1.0",
        "name": f"gleanery-{dataset.job_id}",
        "description": dataset.description,
        "license": spdx_url if dataset.license.is_open else _PROPRIETARY,
        **({"inLanguage": dataset.language} if dataset.language else {}),
        "usageInfo": dataset.permitted_use,
        "url": dataset.site,
        "version": f"1.0.{sum(one.size for one in splits)}",
        "datePublished": f"{dataset.until:%Y-%m-%d}",
        "distribution": [part for one in splits for part in _files_of(dataset, one)],
        "recordSet": [_records_of(one) for one in splits],
    }
    return json.dumps(metadata, indent=2) + "\n"


def _features(dataset: Dataset, sample: Row) -> list[Feature]:
    """The columns as `datasets` gives them, which it would otherwise guess from the first rows."""
    types = types_of(sample)
    kind = "string" if dataset.modality is Modality.TEXT else dataset.modality
    if dataset.layout is Layout.WEBDATASET:
        stored = sample.get("content_type")
        return [
            {"name": Format(str(stored)).extension if stored else "txt", "dtype": kind},
            {"name": "json", "struct": fields_of(types)},
            *SAMPLE_FIELDS,
        ]
    if types.pop("file_name", None):
        # Its reader of metadata parses every date, and as a string this one would gain a time.
        types = {dataset.modality: kind, **types, "submitted_on": "timestamp[s]"}
    return fields_of(types)


def fields_of(types: Mapping[str, str]) -> list[Feature]:
    return [{"name": name, "dtype": kind} for name, kind in types.items()]


def _loaded_by(sample: Row) -> str:
    """`datasets` does not know M4A by its name, and would load the metadata with no sound."""
    is_m4a = str(sample.get("file_name")).endswith(".m4a")
    return '"audiofolder", data_dir="FOLDER"' if is_m4a else '"FOLDER"'


def _files_of(dataset: Dataset, split: Split) -> list[dict[str, Any]]:
    rows = {
        "@type": "cr:FileObject",
        "@id": f"{split.name}-metadata",
        "contentUrl": dataset.metadata_path(split.name),
        "encodingFormat": "application/jsonlines",
        "sha256": split.metadata_sha256,
    }
    is_sharded = dataset.layout is Layout.WEBDATASET
    extension = "tar" if is_sharded else str(split.sample.get("file_name")).rpartition(".")[2]
    content = {
        "@type": "cr:FileSet",
        "@id": f"{split.name}-files",
        "encodingFormat": "application/x-tar" if is_sharded else split.sample.get("content_type"),
        "includes": f"{split.name}/*.{extension}",
    }
    return [rows, content] if is_sharded or dataset.modality is not Modality.TEXT else [rows]


def _records_of(split: Split) -> dict[str, Any]:
    fields = [
        {
            "@type": "cr:Field",
            "@id": f"{split.name}/{name}",
            "dataType": _TYPES[type(value)],
            "source": {
                "fileObject": {"@id": f"{split.name}-metadata"},
                "extract": {"column": name},
            },
        }
        for name, value in split.sample.items()
    ]
    return {"@type": "cr:RecordSet", "@id": split.name, "field": fields}


def _yaml(value: object) -> str:
    """JSON's own escapes would split an emoji into halves, which YAML does not join."""
    written = json.dumps(value, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in written)
