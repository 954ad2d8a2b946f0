"""The named groupings, for any table whose sectors have codes of ISIC or NACE."""

from __future__ import annotations

from typing import NamedTuple

from multisector.accounts.classification import SCHEMES, _numbers, _plain, classify
from multisector.accounts.iotable import IOTable
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key, listing, unknown


class Group(NamedTuple):
    name: str
    role: str
    """What it mainly does."""
    divisions: str
    """In ISIC Rev. 4 and NACE Rev. 2."""
    older_divisions: str
    """The nearest in ISIC Rev. 3 and NACE Rev. 1."""


STANDARD = "standard"
"""The grouping of the shipped economies."""
GROUPINGS = {
    STANDARD: (
        Group("Agriculture", "agriculture", "1-3", "1-5"),
        Group("Fossil fuel mining", "fuel mining", "5-6", "10-12"),
        Group("Other mining", "other mining", "7-9", "13-14"),
        Group("Food", "other manufacturing", "10-12", "15-16"),
        Group("Textiles", "other manufacturing", "13-15", "17-19"),
        Group("Wood and paper", "other manufacturing", "16-18", "20-22"),
        Group("Refining", "refining", "19", "23"),
        Group("Chemicals", "other manufacturing", "20", "24"),
        Group("Cement and other minerals", "other manufacturing", "23", "26"),
        Group("Basic metals", "other manufacturing", "24", "27"),
        Group("Machinery and electronics", "other manufacturing", "25-28", "28-33"),
        Group("Transport equipment", "vehicles", "29-30", "34-35"),
        Group("Other manufacturing", "other manufacturing", "21-22 31-33", "25 36-37"),
        Group("Electricity and gas", "electricity", "35", "40"),
        Group("Water and waste", "water", "36-39", "41 90"),
        Group("Construction", "construction", "41-43", "45"),
        Group("Trade", "trade", "45-47", "50-52"),
        Group("Land transport", "transport", "49", "60"),
        Group("Water transport", "transport", "50", "61"),
        Group("Air transport", "transport", "51", "62"),
        Group("Business services", "other services", "52-53 58-66 69-82", "63-67 71-74"),
        Group("Real estate", "real estate", "68", "70"),
        Group("Public administration", "public administration", "84", "75"),
        Group("Education and health", "other services", "85-88", "80-85"),
        Group("Consumer services", "other services", "55-56 90-99", "55 91-99"),
    ),
    "coarse": (
        Group("Agriculture", "agriculture", "1-3", "1-5"),
        Group("Fossil fuel mining", "fuel mining", "5-6", "10-12"),
        Group("Refining", "refining", "19", "23"),
        Group("Heavy industry", "other manufacturing", "7-9 16-18 20 23-24", "13-14 20-22 24 26-27"),
        Group("Other manufacturing", "other manufacturing", "10-15 21-22 25-33", "15-19 25 28-37"),
        Group("Electricity and gas", "electricity", "35", "40"),
        Group("Construction", "construction", "41-43", "45"),
        Group("Transport", "transport", "49-51", "60-62"),
        Group("Market services", "other services", "36-39 45-47 52-82 90-99", "41 50-55 63-74 90-99"),
        Group("Public services", "public administration", "84-88", "75-85"),
    ),
}


def is_grouping(word: object) -> bool:
    """Whether `word` is the name of a grouping, and so not that of a file."""
    return isinstance(word, str) and key(word) in GROUPINGS


def named_groups(name: str, table: IOTable) -> tuple[dict[str, list[str]], list[str]]:
    """Each group's sectors, as `IOTable.aggregate` takes them, and notes.

    No sector is split. One that spans several groups stays apart, under its own name, with a note.
    """
    if not is_grouping(name):
        raise InputError(Problem("groups", unknown("grouping", name, GROUPINGS)))
    grouping, found = GROUPINGS[key(name)], classify(table.codes, table.output)
    if found is None or found.unread:
        which = listing(f'"{sector}"' for sector in found.unread) if found else "the table's sectors"
        text = f'the grouping "{name}" needs codes of ISIC or NACE, and finds none for {which}.'
        raise InputError(Problem("groups", f"{text} Give a file with each sector's group instead."))
    scheme = next(scheme for scheme in SCHEMES if scheme.name == found.scheme)
    spans = [group.divisions if scheme is SCHEMES[0] else group.older_divisions for group in grouping]
    place = {division: n for n, span in enumerate(spans) for division in _numbers(span)}
    codes = _plain([table.codes[sector].split("+") for sector in table.sectors])
    touched = {
        sector: sorted({place[division] for code in own for division in scheme.divisions(code)})
        for sector, own in zip(table.sectors, codes, strict=True)
    }
    groups: dict[str, list[str]] = {}
    notes = []
    for sector in sorted(touched, key=lambda sector: touched[sector][0]):
        names = [grouping[n].name for n in touched[sector]]
        taken = key(sector) in {key(group.name) for group in grouping}
        apart = f"{sector} ({table.codes[sector]})" if taken else sector
        groups.setdefault(names[0] if len(names) == 1 else apart, []).append(sector)
        if len(names) > 1:
            notes.append(f'"{sector}" stays apart, since it spans the groups {listing(names)}.')
    return groups, notes


def roles(name: str) -> dict[str, str]:
    """The role of each of a grouping's groups."""
    return {group.name: group.role for group in GROUPINGS[key(name)]}
