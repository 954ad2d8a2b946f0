"""Supply and use tables, found by their identities and turned into a symmetric table."""

import csv
import itertools
import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import multisector
import teb4
from multisector import InputError, InputWarning
from multisector.__main__ import main
from multisector.importer.reading import read
from teb4.cli import main as teb4_main

from .supply_use_tables import costs, economy, flows_by_industry, labelled, supply, use, write

E = economy(1)
N = len(E.industries)


def frames(**sheets):
    return {name: pd.DataFrame(itertools.zip_longest(*rows)).T for name, rows in sheets.items()}


def assert_whole(table, e=E, rtol=1e-9):
    """The table balances, and GDP is the same by production and by expenditure."""
    gdp = e.added.sum() + e.taxes.sum()
    assert_allclose(table.gaps(), 0, atol=1e-8 * gdp)
    charges, primary = table.final_charges.sum(axis="columns"), table.primary_inputs.sum(axis="columns")
    taxes = charges["product_taxes"]
    assert primary["value_added"] + primary["product_taxes"] + taxes == pytest.approx(gdp, rel=rtol)
    spent = table.final_uses.sum().sum() + taxes - table.imported_inputs.sum()
    assert spent == pytest.approx(gdp, rel=rtol)
    assert_allclose(table.value_added_parts.sum(axis="columns"), e.parts.sum(axis=1), atol=rtol * gdp)


def assert_exact(table, e=E):
    assert_whole(table, e)
    assert table.sectors == e.industries
    assert_allclose(np.hstack([table.flows, table.final_uses]), flows_by_industry(e, e.domestic), atol=1e-8)
    assert_allclose(table.imported_inputs, e.imported.sum(axis=0)[: len(e.industries)])


def assert_proportional(table, e=E, rtol=1e-9):
    """The assumptions, cell by cell: one rate of margins, of taxes and of imports for each product."""
    assert_whole(table, e, rtol)
    paid = e.purchasers * (e.margins.sum(axis=1) / e.purchasers.sum(axis=1))[:, None]
    paid[-2] = 0
    paid[-2] = -paid.sum(axis=0)
    basic = e.purchasers - paid
    basic *= (1 - e.taxes.sum(axis=1) / basic.sum(axis=1))[:, None]
    basic[:, :-1] *= (1 - e.imported.sum(axis=1) / basic[:, :-1].sum(axis=1))[:, None]
    expected = flows_by_industry(e, basic)[:, : len(e.industries)]
    assert_allclose(table.flows, expected, atol=rtol * e.made.sum() / len(e.industries))


SMALL = {
    "Supply": [[None, "Farms", "Mills"], ["Crops", 130, 0], ["Goods", 20, 200]],
    "Use": [
        [None, "Farms", "Mills", "Households"],
        ["Crops", 0, 80, 50],
        ["Goods", 60, 30, 130],
        ["Wages", 60, 20],
        ["Operating surplus", 30, 70],
    ],
}


def test_the_two_sector_example_by_industry():
    """Farms make 1/11 of the goods, so they sell 1/11 of each use of goods."""
    table = read(frames(**SMALL)).table
    assert_allclose(table.flows, np.array([[60, 910], [600, 300]]) / 11)
    assert_allclose(table.final_uses["households"], np.array([680, 1300]) / 11)
    assert table.output.to_dict() == {"Farms": 150, "Mills": 200}


def test_the_two_sector_example_by_product():
    """Goods are 2/15 of the farms' output, so they bear 2/15 of each of the farms' costs."""
    with pytest.warns(InputWarning, match="model B"):
        table = multisector.read_table(frames(**SMALL), derive="product-by-product")
    assert_allclose(table.flows, [[0, 80], [52, 38]])
    assert_allclose(table.value_added_parts, [[52, 28], [0, 0], [26, 74]])
    assert table.output.to_dict() == pytest.approx({"Crops": 130, "Goods": 220})


GIVEN = {
    "domestic and imports": lambda e: {"b": domestic(e), "c": use(e, e.imported, added=False)},
    "domestic above imports": lambda e: {
        "b": [
            *use(e, e.domestic, added=False)[:-1],
            ["Use of imports"],
            *use(e, e.imported, {"Taxes on products": e.taxes.sum(axis=0)})[1:],
        ]
    },
    "domestic alone": lambda e: {"b": domestic(e)},
    "basic and imports": lambda e: {
        "b": use(e, e.domestic + e.imported, {"Taxes on products": e.taxes.sum(axis=0)}),
        "c": use(e, e.imported, added=False),
    },
    "purchasers and layers": lambda e: {
        name: use(e, getattr(e, name), added=name == "purchasers")
        for name in ("taxes", "imported", "purchasers", "margins")
    },
    "margins paid, without their earners": lambda e: {
        "b": use(e, e.purchasers),
        **{
            n: use(e, m, added=False)
            for n, m in zip("cde", (e.margins.clip(0), e.taxes, e.imported), strict=True)
        },
    },
    "purchasers, basic and domestic": lambda e: {
        "b": use(e, e.purchasers),
        "c": use(e, e.domestic + e.imported, added=False),
        "d": use(e, e.domestic, added=False),
    },
}


def domestic(e):
    return use(e, e.domestic, {"Imports": e.imported.sum(axis=0), "Taxes on products": e.taxes.sum(axis=0)})


@pytest.mark.parametrize(("seed", "given"), list(enumerate(GIVEN)))
def test_given_matrices_bring_back_the_table_at_basic_prices(seed, given):
    e = economy(seed)
    found = read(frames(**GIVEN[given](e), a=supply(e)))
    assert_exact(found.table, e)
    assert sum("Assumption" in note for note in found.notes) == 1


def test_by_product_with_given_matrices():
    table = read(frames(a=supply(E), **GIVEN["purchasers and layers"](E)), derive="product-by-product").table
    mix = np.diag(1 / E.made.sum(axis=0)) @ E.made.T
    assert_whole(table)
    assert_allclose(table.flows, E.domestic[:, :N] @ mix, atol=1e-9)
    assert_allclose(table.imported_flows, E.imported[:, :N] @ mix, atol=1e-9)


def turned(rows):
    return [rows[0], *map(list, itertools.zip_longest(*rows[1:]))]


def beside(left, right, skip=0):
    width = max(map(len, left))
    return [
        [*a, *[None] * (width - len(a)), *b[skip:]]
        for a, b in itertools.zip_longest(left, right, fillvalue=[])
    ]


def columns(rows, first, last=None):
    return [rows[0], *([row[0], *row[first:last]] for row in rows[1:])]


def with_subtotal(rows):
    rows = [*rows[:5], ["Primary", *map(sum, zip(*(r[1:] for r in rows[2:5]), strict=True))], *rows[5:]]
    body = [[*row[:3], row[1] + row[2], *row[3:]] for row in rows[2:]]
    return [rows[0], [*rows[1][:3], "Land", *rows[1][3:]], *body]


def foreign(rows, keep=()):
    """No label but those of `keep` means anything."""

    def word(cell):
        return cell[::-1].lower() if isinstance(cell, str) and cell not in keep else cell

    return [[word(cell) for cell in row] for row in rows]


S, U = supply(E), use(E, E.purchasers)
LAYOUTS = {
    "two sheets": {"a": U, "notes": [["Contents"], ["Table", 1]], "b": S},
    "make matrix": {"a": turned(S), "b": U},
    "stacked": {"a": [*S, [], *U]},
    "side by side": {"a": beside(S, U)},
    "side by side with one column of labels": {"a": beside(S + [row[:1] for row in U[len(S) :]], U, 1)},
    "subtotals": {"a": with_subtotal(S), "b": with_subtotal(U)},
    "another order": {"a": [*S[:2], *S[-2:1:-1]], "b": U},
    "in parts": {
        "a": columns(S, N + 3),
        "b": columns(S, 1, N + 2),
        "c": columns(S, N + 2, N + 3),
        "d": columns(U[:-5], 1, N + 2),
        "e": columns(U[:-5], N + 2),
        "f": costs(E),
    },
    "printed in pieces": {
        "a": beside(columns(S, 1, 4), columns(S, 4)),
        "b": columns(U, 1, 4) + columns(U, 4),
    },
    "first product renamed": {"a": S, "b": [*U[:2], ["Corn", *U[2][1:]], *U[3:]]},
    "sorted by code": {"a": [*S[:6], S[-1], *S[6:-1]], "b": [*U[:6], U[11], *U[6:11], *U[12:]]},
    "spelt in two ways": {
        "a": S,
        "b": [U[0], [c[:-1] if c in E.industries[2::3] else c for c in U[1]], *U[2:]],
    },
    "unknown words for supply": {"a": foreign(S, E.products + E.industries), "b": U},
    "earlier prices too": {
        "a": [["At previous year's prices"], *supply(economy(2)), [], [], ["At current prices"], *S],
        "b": [
            ["At previous year's prices"],
            *use(economy(2), economy(2).purchasers),
            ["At current prices"],
            *U,
        ],
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_the_same_table(layout):
    found = read(frames(**LAYOUTS[layout]))
    assert_proportional(found.table)
    assert (found.table.sectors, found.table.year, found.table.unit) == (E.industries, 2019, "million EUR")
    assert any("purchasers' prices to basic prices" in note for note in found.notes)


@pytest.mark.parametrize("seed", range(6))
def test_rounded_tables_of_any_shape_balance(seed):
    e = economy(seed, 8 + 3 * seed, 8 + seed)
    sheets = {"a": supply(e), "b": use(e, e.purchasers)}
    sheets = {n: [[round(c) if isinstance(c, float) else c for c in r] for r in s] for n, s in sheets.items()}
    assert_proportional(read(frames(**sheets)).table, e, 3e-3)


def test_a_square_use_table_is_not_taken_for_a_symmetric_one():
    e = economy(3, 7, 7)
    e.products = e.industries
    assert_exact(read(frames(a=[["x"], *supply(e)[1:]], b=[["y"], *domestic(e)[1:]])).table, e)


def test_adjustments_stay_out_of_the_products():
    """Residents buy 30 abroad and visitors 20 here; 7 of the freight in imports is carried by residents."""
    below = {
        "Cif/fob adjustments on exports": [0] * N + [0, 0, 0, 0, -7],
        "Direct purchases abroad by residents": [0] * N + [30, 0, 0, 0, 0],
        "Purchases on the domestic territory by non-residents": [0] * N + [-20, 0, 0, 0, 20],
    }
    extra = [
        [name, *[None] * (N + 1), amount, amount, None, None, amount]
        for name, amount in (
            ("Cif/fob adjustments on imports", -7),
            ("Direct purchases abroad by residents", 30),
        )
    ]
    table = read(frames(a=S + extra, b=use(E, E.purchasers, below))).table
    plain = read(frames(a=S, b=U)).table
    assert_proportional(table)
    assert_allclose(table.final_charges - plain.final_charges, [[0, 0, 0, 0, -7], [0] * 5, [10, 0, 0, 0, 20]])


def test_labels_in_an_unknown_language_are_guessed_and_can_be_confirmed(tmp_path):
    source = write(tmp_path / "tables.xlsx", {"a": foreign(S), "b": foreign(U)})
    found = read(source)
    assert_whole(found.table)
    assert {x.handle for x in found.lines if x.known_by == "guess"} == {*"IJKLM", "13", "14", "15"}
    told = "households=I government=J investment=K stocks=L exports=M"
    found = read(source, mapping=f"{told} compensation=13 production_taxes=14 surplus=15")
    assert_proportional(found.table)
    assert {x.known_by for x in found.lines} == {"map", "identity"}


def test_lines_that_are_not_used_are_named():
    rows = [*S, ["Odd one", *range(90, 30, -10)]]
    found = read(frames(a=rows, b=use(E, E.purchasers, {"Dunno": [0] * N + [3, 0, 0, 0, -3]})))
    assert_proportional(found.table)
    assert 'Not recognised, and not used: row "Dunno" of b, row "Odd one" of a.' in found.notes
    told = read(
        frames(a=S, b=use(E, E.purchasers, {"Dunno": [0] * N + [-3, 0, 0, 0, 3]})), mapping="net_travel=Dunno"
    )
    assert told.table.final_charges.loc["net_travel"].tolist() == [-3, 0, 0, 0, 3]


def test_a_withheld_figure_that_is_needed_is_named(tmp_path):
    rows = [list(row) for row in S]
    rows[2][1] = "n/a"
    with pytest.raises(InputError, match="a!B3"):
        read(write(tmp_path / "tables.xlsx", {"a": rows, "b": U}))


def test_tables_without_shared_labels_are_refused():
    with pytest.raises(InputError, match="must name the same products"):
        read(frames(a=S, b=[U[0], *foreign(U[1:])]))


def test_a_year_must_be_chosen():
    e = economy(4)
    source = frames(a=S, b=U, c=supply(e, 2020), d=use(e, e.purchasers, year=2020))
    with pytest.raises(InputError, match=r"2019.*2020.*--year"):
        read(source)
    assert_proportional(read(source, year=2020).table, e)


def test_two_pairs_that_nothing_tells_apart_need_their_sheets():
    e = economy(4)
    source = frames(a=S, b=U, c=supply(e), d=use(e, e.purchasers))
    with pytest.raises(InputError, match='--sheet: "a; b", "c; d"'):
        read(source)
    assert_proportional(read(source, sheet="c; d").table, e)
    assert_proportional(read(source, sheet="b").table)


def test_tables_that_do_not_belong_together_are_refused():
    e = economy(4)
    with pytest.raises(InputError, match=r"supply and use differ, most of all for \"Product"):
        read(frames(a=S, b=use(e, e.purchasers)))


def test_an_industry_under_two_names_is_not_taken_for_imports_and_a_final_use():
    renamed = [U[0], ["Utilities" if cell == E.industries[-1] else cell for cell in U[1]], *U[2:]]
    with pytest.raises(InputError, match="industries are not all found"):
        read(frames(a=S, b=renamed))


def symmetric(scale, gap=0):
    figures = (
        np.array([[10, 30, 60 + gap, 100], [20, 40, 140, 200], [70, 130, 0, 0], [100, 200, 0, 0]]) * scale
    )
    rows, across = ["Farms", "Mills", "Value added", "Output"], ["Farms", "Mills", "Households", "Total use"]
    return labelled("Input-output table 2019, million EUR", rows, across, figures)


def test_the_offices_own_symmetric_table_comes_first():
    assert read(frames(a=S, b=U, c=symmetric(1))).table.sectors == ["Farms", "Mills"]
    assert read(frames(a=S, b=U, c=symmetric(1, gap=9))).table.sectors == ["Farms", "Mills"]
    assert_proportional(read(frames(a=S, b=U, c=symmetric(1)), derive="industry-by-industry").table)
    with pytest.raises(InputError, match=r"(?s)several tables.*--derive"):
        read(frames(a=S, b=U, c=symmetric(1), d=symmetric(2)))


def test_a_wrong_cell_is_not_taken_for_rounding():
    wrong = [list(row) for row in U]
    wrong[3][2] += 4
    with pytest.warns(InputWarning, match="does not balance"):
        multisector.read_table(frames(a=S, b=wrong))


def test_deriving_needs_both_tables_and_a_known_kind():
    with pytest.raises(InputError, match="No supply and use tables were found"):
        read(frames(b=U), derive="product-by-product")
    with pytest.raises(InputError, match="product-by-product"):
        read(frames(a=S, b=U), derive="product by products")


def test_two_files_in_either_order_reach_the_workbook(tmp_path, capsys):
    first, second = write(tmp_path / "supply.xlsx", {"Table": S}), tmp_path / "use.csv"
    with second.open("w", newline="") as file:
        csv.writer(file).writerows(U)
    assert_proportional(read([first, second]).table)
    assert_proportional(read((second, first)).table)

    assert main(["table", str(second), str(first), "--derive", "product-by-product", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["summary"]["sectors"] == len(E.products)
    book = tmp_path / "book.xlsx"
    assert teb4_main(["new", str(first), str(second), "-o", str(book)]) == 0
    assert "purchasers' prices to basic prices" in teb4.load(book).about.description
    assert teb4_main(["new", str(second), str(first), "-o", str(first), "--overwrite"]) == 2
