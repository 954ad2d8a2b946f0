"""Small tables of ordinary kinds, against answers that were computed without the importer.

They are in `cases/tables` beside the folder of published statistics, and are not part of the project.
"""

import importlib
import json
import re

import pandas as pd
import pytest

from multisector.importer.reading import read
from tests.multisector.importer import command
from workbooks.recipes.sources import default_data_folder

FOLDER = default_data_folder().parent / "cases" / "tables"
if not FOLDER.is_dir():
    pytest.skip(f"the small tables are not in {FOLDER}", allow_module_level=True)
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


def _table(name, words):
    def after(option):
        return words[words.index(option) + 1] if option in words else None

    year = int(after("--year") or 0) or None
    return read(FOLDER / name, sheet=after("--sheet"), year=year, split_imports="--split-imports" in words)


@pytest.mark.parametrize("name", EXPECTED)
def test_a_table_gives_its_answer(name):
    expected = EXPECTED[name]
    status, body, message = command.table(FOLDER / name, *expected["args"])
    if "must_not_say" in expected:
        assert expected["must_not_say"] not in message
    if "refusal" in expected or (status and "or_refusal" in expected):
        assert status == 2
        assert expected.get("refusal", expected.get("or_refusal")).lower() in message.lower()
        return
    assert status == 0, message

    table = _table(name, expected["args"]).figures
    found = body["summary"] | {
        "output_multipliers": command.multipliers(body),
        "final_demand": table.final_uses.to_numpy().sum(),
        "imported_final_demand": table.imported_final_uses.to_numpy().sum(),
    }
    for key in found.keys() & expected.keys():
        assert found[key] == pytest.approx(expected[key], rel=expected.get("tolerance", 1e-6)), key
    assert body["flows"] == expected.get("flows", "domestic")
    if "unit" in expected:
        assert re.search(expected.get("unit_matches", f"^{expected['unit']}$"), body["unit"])


@pytest.mark.parametrize("name", [name for name in EXPECTED if "new" in EXPECTED[name]])
def test_a_new_workbook_has_the_right_roles_or_none(name, tmp_path, capsys):
    expected, book = EXPECTED[name]["new"], tmp_path / "book.xlsx"
    main = importlib.import_module(f"{expected['model']}.__main__").main
    status = main(["new", str(FOLDER / name), "-o", str(book)])
    said = " ".join("".join(capsys.readouterr()).split())
    assert expected["must_not_say"] not in said
    assert status == 0 or (status == 2 and "role" in said), said
    if status == 0 and "No roles are proposed" not in said:
        sheets = pd.read_excel(book, None, header=None, engine="calamine").values()
        rows = [set(row) for sheet in sheets for row in sheet.to_numpy()]
        roles = expected["roles_if_proposed"]
        for sector, role in roles.items():
            proposed = {cell for row in rows if sector in row for cell in row} & set(roles.values())
            assert proposed <= {role}, sector
