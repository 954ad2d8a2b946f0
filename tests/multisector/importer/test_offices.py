"""One known economy must come back from every office's layout."""

import csv

import numpy as np
import pytest
import xlsxwriter
from numpy.testing import assert_allclose

from multisector import InputError
from multisector.importer.reading import read_table
from tests.multisector.importer import offices as known


def saved(path, rows):
    if path.suffix == ".csv":
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=";").writerows(rows)
    else:
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            for r, row in enumerate(rows):
                sheet.write_row(r, 0, row)
    return path


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
@pytest.mark.parametrize("office", known.OFFICES)
def test_the_economy_comes_back(tmp_path, office, suffix):
    table = read_table(saved(tmp_path / f"table{suffix}", office()))
    assert_allclose(table.flows, known.Z)
    assert_allclose(table.output, known.X)
    assert_allclose(table.final_uses, np.column_stack([known.Y[:, :2].sum(axis=1), known.Y[:, 2:]]))
    assert_allclose(table.imported_inputs, known.M.sum(axis=0))
    assert_allclose(table.primary_inputs.loc[["product_taxes", "value_added"]], [known.TAXES, known.VA])
    final_imports = table.imported_final_uses.sum() + table.final_charges.loc["other_imports"]
    assert final_imports.sum() == known.YM.sum()
    assert table.final_charges.loc["product_taxes"].sum() == known.FINAL_TAXES.sum()
    if office is not known.oecd_long:
        assert_allclose(table.value_added_parts, [known.WAGES, known.LEVIES, known.SURPLUS])
    assert table.year == 2019
    assert table.unit in ("million EUR", "million dollars")


def test_a_lost_figure_is_not_passed_over_in_silence(tmp_path):
    rows = [[None if cell == 2150 else cell for cell in row] for row in known.cbs()]
    with pytest.warns(UserWarning, match="does not balance.*Landbouw"):
        read_table(saved(tmp_path / "table.csv", rows))


@pytest.mark.parametrize("spoilt", [0, 2, 4])
def test_a_spoilt_label_does_not_lose_the_import_matrix(tmp_path, spoilt):
    codes, uses = (
        ["01T03", "10T12", "41T43", "45T47", "69T82"],
        ["HFCE", "NPISH", "GGFC", "GFCF", "INVNT", "EXPO"],
    )
    rows = [
        ["", *(f"D{code}" for code in codes), *uses],
        *([f"DOM_{code}", *known.Z[n], *known.Y[n]] for n, code in enumerate(codes)),
        *([f"IMP_{code}", *known.M[n], *known.YM[n]] for n, code in enumerate(codes)),
        ["VALU", *(known.VA + known.TAXES)],
        ["OUTPUT", *known.X],
    ]
    options = {"year": 2019, "mapping": "unit=EUR"}
    assert_allclose(read_table(saved(tmp_path / "good.csv", rows), **options).imported_flows, known.M)
    rows[1 + spoilt][0] = "other text"
    with pytest.raises(InputError, match=codes[spoilt]):
        read_table(saved(tmp_path / "bad.csv", rows), **options)
