"""Tables as their offices publish them."""

import numpy as np
import pandas as pd
import pytest

from multisector.importer.reading import read

SWEDEN = "official/input_output_produkt_2015-2020_korr.xlsx"


def test_the_inverse_and_multipliers_of_the_ons(data_folder):
    path = data_folder / "official/nasu1719in.xlsx"
    reading = read(path)
    table = reading.table
    inverse = np.linalg.inv(np.eye(105) - table.flows / table.output)
    sheets = pd.read_excel(path, ["Leontief", "Effects"], header=None, index_col=0, engine="calamine")
    inverse_rows = sheets["Leontief"].iloc[7:112, 1:106]
    assert np.abs(inverse - inverse_rows.to_numpy(float)).max() < 1e-9
    multipliers = sheets["Effects"].loc[:, (sheets["Effects"] == "P1").any()].iloc[7:112]
    assert np.abs(inverse.sum(axis=0) - multipliers.to_numpy(float).ravel()).max() < 1e-9
    assert (table.unit, table.year, reading.notes) == ("million GBP", 2019, ())


@pytest.mark.parametrize(
    ("name", "year", "sectors", "rounding"),
    [
        *((f"wiod/{c}_NIOT_nov16.xlsx", 2010, 56, 0.01) for c in ("NLD", "DEU", "SWE", "RUS")),
        *((f"oecd/{c}{y}dom.csv", None, 36, 1) for c in ("NLD", "DEU", "SWE", "RUS") for y in (2010, 2015)),
        ("official/OECD_UK_IO_2018.xlsx", None, 45, 1),
        ("official/nrio_siot_181108.xlsx", 2008, 59, 1e-6),
        (SWEDEN, 2020, 65, 1e-6),
    ],
)
def test_every_file_is_read_and_balances(data_folder, name, year, sectors, rounding):
    table = read(data_folder / name, year=year).table
    assert len(table.sectors) == sectors
    # In the Swedish file for 2020, value added itself differs from its parts by up to 5.
    assert table.gaps()[["sales", "costs"]].abs().to_numpy().max() < rounding
    assert table.imported_flows.to_numpy().sum() > 0
    assert table.final_uses.any().all()


def test_swedish_domestic_flows_and_imports_make_the_total(data_folder):
    domestic, total = (read(data_folder / SWEDEN, sheet=f"{kind} 2015") for kind in ("DOM", "SIOT"))
    assert total.is_total
    assert not domestic.gaps().to_numpy().any()
    assert np.allclose(domestic.table.flows + domestic.table.imported_flows, total.figures.flows)
    assert np.allclose(
        domestic.table.final_uses + domestic.table.imported_final_uses, total.figures.final_uses
    )
