"""`python -m multisector table`, on Miller and Blair's two-sector example and on the ONS's table."""

import json
import subprocess
import sys

import pytest
from python_calamine import CalamineWorkbook

from multisector.__main__ import main

DOMESTIC = """\
Domestic input-output table 2015 (million EUR),,,,,
,Agriculture,Manufacturing,Household consumption,Exports,Total output
Agriculture,150,500,300,50,1000
Manufacturing,200,100,1200,500,2000
Value added,650,1400,,,
Total output,1000,2000,,,
"""
TOTAL = """\
Input-output table 2015 (million EUR),,,,,,
,Agriculture,Manufacturing,Household consumption,Exports,Imports,Total output
Agriculture,150,500,1250,50,-950,1000
Manufacturing,200,100,1200,500,0,2000
Value added,650,1400,,,,
Total output,1000,2000,,,,
"""
# The inverse is [[0.95, 0.25], [0.2, 0.85]] / 0.7575.
MULTIPLIERS = [1.15 / 0.7575, 1.1 / 0.7575]


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(text, *options):
        (tmp_path / "table.csv").write_text(text)
        status = main(["table", "table.csv", *options])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in options else " ".join(out.split()), err

    return command


def column(body, name):
    sectors = body["tables"]["sectors"]
    return [row[sectors["columns"].index(name)] for row in sectors["data"]]


def test_json_has_output_and_multipliers(run):
    status, body, _ = run(DOMESTIC, "--json")
    assert (status, body["model"], body["status"]) == (0, "multisector", "ok")
    assert body["tables"]["sectors"]["index"] == ["Agriculture", "Manufacturing"]
    assert column(body, "output") == [1000, 2000]
    assert column(body, "output_multiplier") == pytest.approx(MULTIPLIERS)
    assert body["checks"] == {"sales": 0, "costs": 0}
    assert body["summary"]["value_added"] == 2050


def test_the_screen_says_what_was_found(run):
    _, out, _ = run(DOMESTIC)
    for words in ("Agriculture 1000 1.518", "B3:C4", "domestic flows", "million EUR", "add up to output"):
        assert words in out


def test_the_operations_follow_one_another_and_are_reported(run, tmp_path):
    assert run(DOMESTIC, "--write-groups", "g.csv")[0] == 0
    groups = tmp_path / "g.csv"
    head, *lines = groups.read_text("utf-8-sig").splitlines()
    groups.write_text("\n".join([head, *(f"{line.rpartition(',')[0]},All" for line in lines)]))
    _, body, _ = run(DOMESTIC, "--groups", "g.csv", "--deflate", "1.5", "--convert", "0,1", "X", "--json")
    assert column(body, "output") == pytest.approx([200])
    assert column(body, "output_multiplier") == pytest.approx([3000 / 2050])
    assert body["unit"] == "X"
    for note, words in zip(body["notes"][-3:], ("index 1.5", "added up to 1", "by 0.1"), strict=True):
        assert words in note


def test_a_table_that_does_not_balance_is_described_refused_and_balanced_on_request(run):
    off = DOMESTIC.replace("1200", "1260")
    status, body, err = run(off, "--json")
    assert (status, body["status"], column(body, "sales_gap")) == (2, "failed", [0, -60])
    assert '"Manufacturing" (60 too much' in err
    assert "--balance" in body["diagnosis"]
    status, body, _ = run(off, "--balance", "--json")
    assert (status, column(body, "sales_gap"), column(body, "output")) == (0, [0, 0], [1000, 2000])
    assert body["tables"]["moves"]["data"][0][:4] == ["final_uses", "Manufacturing", "households", 1260]
    assert "Largest moves" in run(off, "--balance")[1]


def test_an_unproductive_matrix_has_no_multipliers(run):
    text = DOMESTIC.replace("150,500,300", "1150,500,-700").replace("650", "-350")
    status, body, err = run(text, "--json")
    assert (status, column(body, "output_multiplier")) == (2, [None, None])
    assert "not productive" in err
    assert '"Agriculture" (1.35)' in err


def test_total_flows_are_described_as_such_and_split_on_request(run):
    status, body, _ = run(TOTAL, "--json")
    assert (status, body["flows"], column(body, "sales_gap")) == (0, "total", [0, 0])
    assert "--split-imports" in body["notes"][-1]
    _, body, _ = run(TOTAL, "--split-imports", "--json")
    # Half of what is used at home is imported, so the first row of A is halved.
    assert column(body, "output_multiplier") == pytest.approx([1.15 / 0.85375, 1.05 / 0.85375])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--convert", "much", "USD"], "not a number"),
        (["--convert", "0", "USD"], "must be above 0"),
        (["--deflate", "0"], "above 0"),
        (["--groups", "none.csv"], "no such file"),
        (["--write-groups", "table.csv"], "this file exists"),
        (["--map", "housholds=D"], 'Did you mean "households"'),
    ],
)
def test_bad_options_end_with_status_2(run, options, words):
    status, body, err = run(DOMESTIC, *options, "--json")
    assert (status, body["status"]) == (2, "failed")
    assert words in err


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "multisector", "table", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--groups" in done.stdout
    assert not any(name in done.stderr for name in ("numpy", "pandas", "pyomo"))


def test_the_multipliers_that_the_ons_publishes(data_folder, capsys):
    path = data_folder / "official" / "nasu1719in.xlsx"
    assert main(["table", str(path), "--sheet", "IOT", "--json"]) == 0
    rows = CalamineWorkbook.from_path(path).get_sheet_by_name("Effects").to_python()
    at = next(row.index("P1") for row in rows if "P1" in row)
    published = [row[at] for row in rows if isinstance(row[at], float)]
    found = column(json.loads(capsys.readouterr().out), "output_multiplier")
    assert found == pytest.approx(published, rel=0, abs=1e-9)
