import importlib

import openpyxl
import pytest

from tests.new.made_up import OUTPUT, SECTORS, write_csv, write_table

MODELS = ["teb4", "dimitri", "bergman_por", "keller", "nessy"]


@pytest.fixture
def new(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_table(tmp_path / "table.csv")

    def command(model, *words):
        status = importlib.import_module(f"{model}.cli").main(["new", "table.csv", *words])
        return status, " ".join("".join(capsys.readouterr()).split())

    return command


def load(model):
    return importlib.import_module(model).load("book.xlsx")


@pytest.mark.parametrize("model", MODELS)
def test_a_new_workbook_solves_as_it_stands(new, model):
    status, said = new(model, "-o", "book.xlsx")
    assert status == 0, said
    assert "Assumed, since the table does not hold it" in said
    results = importlib.import_module(model).run("book.xlsx")
    assert results.checks.abs().max() < 1e-6
    if model in ("dimitri", "nessy"):
        years = {"dimitri": 10, "nessy": 20}[model]
        assert results.summary["output"] == pytest.approx(OUTPUT.sum() * 1.02**years)
    if model == "teb4":
        assert results.summary["W"] <= 3 + 1e-6


def test_roles_are_proposed_said_and_marked(new):
    _, said = new("bergman_por", "-o", "book.xlsx")
    inputs = load("bergman_por")
    assert list(inputs["role"]) == ["other", "other", "fuels", "other", "electricity", *["other"] * 4]
    assert "role = fuels (1): C19" in said
    assert inputs.sources["role"].startswith("assumption")


def test_a_group_of_one_is_called_by_its_name(new, tmp_path):
    groups = {"C19": "Oil", "A01": "Land"}
    lines = [f"{code},{groups.get(code, f'Group {n // 2}')}" for n, code in enumerate(SECTORS)]
    (tmp_path / "groups.csv").write_text("\n".join(["code,group", *lines]))
    assert "role = fuels (1): Oil" in new("bergman_por", "-o", "book.xlsx", "--groups", "groups.csv")[1]


@pytest.mark.parametrize("model", MODELS)
def test_the_sheet_to_fill_in_has_the_columns_that_calibrate_takes(model):
    known = importlib.import_module(f"{model}.calibration.satellite").COLUMNS
    form = importlib.import_module(f"{model}.api").MODEL.satellite()
    assert set(form.columns) == set(known)


@pytest.mark.filterwarnings("error::multisector.InputWarning")
def test_a_sheet_that_was_written_is_filled_in_and_read(new):
    assert new("teb4", "--write-satellite", "extra.xlsx")[0] == 0
    book = openpyxl.load_workbook("extra.xlsx")
    sheet = book.active
    assert [sheet[cell].value for cell in ("C3", "E3", "A6", "C6")] == ["role", "employment", "A01", "goods"]
    sheet["C6"], sheet["E5"] = "Services", "data: Labour accounts"
    for row, output in enumerate(OUTPUT, 6):
        sheet.cell(row, 5, output / 2)
    book.save("extra.xlsx")
    status, said = new("teb4", "--satellite", "extra.xlsx", "-o", "book.xlsx")
    assert status == 0, said
    inputs = load("teb4")
    assert list(inputs["l0"]) == list(OUTPUT / 2)
    assert list(inputs["role"])[:3] == ["services", "goods", "goods"]
    assert inputs.sources["l0"] == "data: Labour accounts"
    assert "employment is spread" not in said
    # Households buy 90 from Trade, and only 30 + 20 of goods. So this margin is no slip, but 180 would be.
    assert inputs["q_CT"].iloc[0, 0] == pytest.approx(90 / 50)
    assert "If you mean 180 per cent, type 1.8." in str(inputs.changed("q_CT=180").notes)


def test_rows_are_joined_by_code_in_any_order(new, tmp_path):
    rows = [[code.lower(), n / 10] for n, code in enumerate(SECTORS, 1)]
    write_csv(tmp_path / "extra.csv", [["Code", "Sigma"], *reversed(rows)])
    assert new("bergman_por", "--satellite", "extra.csv", "-o", "book.xlsx")[0] == 0
    assert list(load("bergman_por")["sigma"]) == [row[1] for row in rows]


@pytest.mark.parametrize(
    ("header", "first", "message"),
    [
        ("employmnet", [["A01", 1]], 'B1: no column is called "employmnet". Did you mean "employment"?'),
        ("", [["A01", 1]], "B1: this column has no name"),
        ("employment", [["A1O", 1]], 'A2: no sector is called "A1O"'),
        ("employment", [], "it lacks"),
        ("employment", [["A01", 1], ["A01", 2]], "is also in row 2"),
        ("employment", [["A01", ""]], "B2: employment is blank"),
        ("employment", [["A01", "many"]], 'B2: "many" is not a number'),
        ("employment", [["A01", 1], ["households", 3]], "B3: the row households can have only emissions"),
        ("employment", [["A01", 1], ["source", "CBS"]], 'B3: a source begins with "data:"'),
    ],
)
def test_a_slip_in_the_satellite_stops_the_command(new, tmp_path, header, first, message):
    write_csv(tmp_path / "extra.csv", [["code", header], *first, *([c, 1] for c in list(SECTORS)[1:])])
    status, said = new("teb4", "--satellite", "extra.csv", "-o", "book.xlsx")
    assert status == 2
    assert message in said
    assert not (tmp_path / "book.xlsx").exists()


def test_nothing_is_written_over_unasked_and_an_input_never(new, tmp_path):
    book = tmp_path / "book.xlsx"
    book.write_bytes(b"mine")
    for words, message in (
        (["-o", "book.xlsx"], "--overwrite"),
        (["--write-satellite", "book.xlsx"], "--overwrite"),
        (["-o", "book.xlsx", "--satellite", str(book), "--overwrite"], "never written over"),
        (["-o", "book.xlsx", "--groups", str(book), "--overwrite"], "never written over"),
    ):
        status, said = new("nessy", *words)
        assert (status, book.read_bytes()) == (2, b"mine")
        assert message in said
    assert new("bergman_por", "-o", "book.xlsx", "--overwrite")[0] == 0
    assert list(load("bergman_por")["output"]) == list(OUTPUT)
