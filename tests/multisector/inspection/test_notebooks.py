"""The notebooks run in a real kernel, and the stories that they tell are true."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

CHECKOUT = Path(__file__).parents[3]
CLAIMS = {
    "teb4": """
loss = before.summary["C"] - after.summary["C"]
assert multisector.explain(model.acid_cap).shadow_price > 1.01 * loss / (emitted / 2) > 0
""",
    "dimitri": """
assert before["share"].xs("Clean industry", level=-1).to_numpy().max() == 0
assert [model.chosen["Clean industry", year].value for year in model.years] == [0, 0, 1, 1, 1]
change = (after["emissions"] - before["emissions"]).sum()
assert change[2023] == 0 and change[2024] < -1 and change[2025] < -1
""",
    "bergman_por": """
ratio = after.summary / before.summary
assert 1.01 < ratio["GDP"] < 1.05 and ratio["W"] < min(1, ratio["CPI"]) and ratio["Q"] > max(1, ratio["CPI"])
""",
    "keller": """
assert abs(corporate_tax["Capital"] + 8 / 15) < 1e-9
assert (payroll_tax.drop("Labour") - 1).abs().max() < 1e-9 and abs(payroll_tax["Labour"]) < 1e-9
""",
    "nessy": """
change = (after["R"] - before["R"]).droplevel(1)
north, south = (change.loc[district].lt(-1e-9) for district in ("North", "South"))
assert north.any() and south.idxmax() == north.idxmax() + 1
assert after.summary["consumption"] < before.summary["consumption"]
""",
}


def read(name):
    return nbformat.read(CHECKOUT / "notebooks" / f"{name}.ipynb", as_version=4)


@pytest.mark.parametrize("name", CLAIMS)
def test_a_notebook_is_valid_and_stores_no_output(name):
    notebook = read(name)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)


def test_the_notebooks_run_and_their_stories_are_true(tmp_path, monkeypatch):
    assert {path.stem for path in CHECKOUT.glob("notebooks/*.ipynb")} == set(CLAIMS)
    monkeypatch.setenv("PYTHONPATH", str(CHECKOUT))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    whole = nbformat.v4.new_notebook()
    for name, claims in CLAIMS.items():  # one kernel, emptied between notebooks
        whole.cells += [*read(name).cells, *map(nbformat.v4.new_code_cell, (claims, "%reset -f"))]
    for number, cell in enumerate(whole.cells):
        cell.id = str(number)
    NotebookClient(
        whole, timeout=300, kernel_name="python3", resources={"metadata": {"path": tmp_path}}
    ).execute()

    outputs = [output for cell in whole.cells for output in cell.get("outputs", ())]
    # IPython shows a fault in a _repr_html_ as an output, and goes on.
    assert [output for output in outputs if output.output_type in ("error", "stream")] == []
    shown = [output.data for output in outputs]
    assert sum("<details>" in data.get("text/html", "") for data in shown) >= len(CLAIMS)
    assert sum("$$" in data.get("text/markdown", "") for data in shown) == len(CLAIMS)
    assert sum("hadow price" in data.get("text/html", "") for data in shown) >= len(CLAIMS)
