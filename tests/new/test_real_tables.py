"""Every model on published tables: python -m pytest -m real_tables --durations=0"""

import importlib

import pytest

TABLES = {
    "uk": "official/nasu1719in.xlsx --sheet IOT",
    "russia": "wiod/RUS_NIOT_nov16.xlsx --year 2010",
    "sweden": "wiod/SWE_NIOT_nov16.xlsx --year 2010",
    "scb2016": "official/nrio_siot_181108.xlsx --year 2016",
    "scb2020": "official/input_output_produkt_2015-2020_korr.xlsx --year 2020",
}


@pytest.mark.real_tables
@pytest.mark.parametrize("model", ["teb4", "dimitri", "bergman_por", "keller", "nessy"])
@pytest.mark.parametrize("table", TABLES)
def test_new_and_then_run(data_folder, tmp_path, capsys, table, model):
    file, *options = TABLES[table].split()
    book = tmp_path / "book.xlsx"
    main = importlib.import_module(f"{model}.cli").main
    assert main(["new", str(data_folder / file), *options, "-o", str(book)]) == 0
    said = " ".join(capsys.readouterr().out.split())
    assert model == "nessy" or "Roles proposed" in said
    assert "not understood" not in said
    results = importlib.import_module(model).run(book)
    assert results.checks.abs().max() < 1e-6
    summary = results.summary
    if model == "teb4":  # the supply of labour grows by 5% over the plan
        assert 100 < summary["L"] < 107
    elif model == "dimitri":
        assert summary["employment"] == pytest.approx(100 * 1.02**10)
    elif model == "bergman_por":
        assert summary["GDP_change"] == pytest.approx(0, abs=1e-6)
    elif model == "keller":
        assert 0.2 < summary["base_yield"] / summary["national_income"] < 0.7
    else:
        output = results["totals"].loc["output"]
        assert output.iloc[-1] == pytest.approx(output.iloc[0] * 1.02**20)
