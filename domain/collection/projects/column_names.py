"""Names for a dataset's columns and files, of which no two are alike."""

import re
from collections.abc import Iterable, Mapping

from domain.collection.projects.forms import fold


class Names:
    """A name that is taken, whatever its case, gets a prefix until it is free."""

    def __init__(self, reserved: Iterable[str]) -> None:
        self._taken = set(map(fold, reserved))

    def give(self, wanted: Mapping[str, str], prefix: str) -> dict[str, str]:
        given = {}
        for owner in sorted(wanted, key=lambda one: fold(wanted[one]) in self._taken):
            name = wanted[owner]
            while not name or fold(name) in self._taken:
                name = prefix + name
            self._taken.add(fold(name))
            given[owner] = name
        return {owner: given[owner] for owner in wanted}


def stems_of(columns: list[str]) -> dict[str, str]:
    plain = {one: re.sub(r"[^a-z0-9]+", "_", one.lower())[:30].strip("_") for one in columns}
    stems = list(plain.values())
    return {
        column: stem if stem and stems.count(stem) == 1 else f"{stem or 'file'}-{number}"
        for number, (column, stem) in enumerate(plain.items(), start=1)
    }
