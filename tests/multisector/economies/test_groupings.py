"""The named groupings."""

from dataclasses import replace

import pytest

from multisector.accounts.classification import SCHEMES, _numbers
from multisector.economies.groupings import GROUPINGS, named_groups
from multisector.economies.shipped import shipped
from multisector.support.errors import InputError
from tests.multisector.economies import made_up


@pytest.mark.parametrize("name", GROUPINGS)
def test_every_division_is_in_one_group(name):
    for scheme, field in zip(SCHEMES, ("divisions", "older_divisions"), strict=True):
        listed = [n for group in GROUPINGS[name] for n in _numbers(getattr(group, field))]
        assert sorted(n for n in listed if n in scheme.section) == sorted(scheme.section)


def test_the_standard_grouping_nests_in_the_coarse_one():
    table = shipped("NL").table
    assert named_groups("standard", table) == ({sector: [sector] for sector in table.sectors}, [])
    groups, notes = named_groups("Coarse", table)
    assert (len(groups), notes) == (10, [])
    assert groups["Transport"] == ["Land transport", "Water transport", "Air transport"]


def test_a_sector_that_spans_groups_stays_apart_with_a_note():
    groups, notes = named_groups("coarse", made_up.table())
    assert (groups["Refining"], groups["Factories"]) == (["Refineries"], ["Factories"])
    assert (
        notes[0] == '"Factories" stays apart, since it spans the groups Heavy industry, Other manufacturing.'
    )


def test_a_table_without_codes_and_an_unknown_name_are_refused():
    with pytest.raises(InputError, match="needs codes of ISIC or NACE"):
        named_groups("coarse", replace(made_up.table(), codes={}))
    with pytest.raises(InputError, match='Did you mean "coarse"'):
        named_groups("course", made_up.table())
