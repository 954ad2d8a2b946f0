import pandas as pd
import pytest

from multisector.accounts.classification import SCHEMES, classify


def classified(codes):
    return classify({code: code for code in codes}, pd.Series(1.0, codes))


@pytest.mark.parametrize(
    ("code", "divisions"),
    [
        ("A01", [1]),
        ("B", [5, 6, 7, 8, 9]),
        ("B06 & B07", [6, 7]),
        ("C10-C12", [10, 11, 12]),
        ("C10T12", [10, 11, 12]),
        ("C31_32", [31, 32]),
        ("C102_3", [10]),
        ("C1101T1106 & C12", [11, 12]),
        ("C23OTHER", [23]),
        ("F41, F42  & F43", [41, 42, 43]),
        ("K65.1-2 & K65.3", [65]),
        ("L68BXL683", [68]),
        ("R_S", [90, 91, 92, 93, 94, 95, 96]),
        ("T-U", [97, 98, 99]),
        ("OTQ", [84, 85, 86, 87, 88]),
        ("C35", []),
        ("40", []),
        ("C12-10", []),
        ("TOTAL", []),
        ("", []),
    ],
)
def test_divisions_of_nace_2(code, divisions):
    assert SCHEMES[0].divisions(code) == divisions


@pytest.mark.parametrize(
    "codes",
    [
        "CPA_A01 CPA_C19 CPA_D CPA_F CPA_L68A",
        "D01T03 D19 D35T39 D41T43 D68",
        "DOM_01T03 DOM_19 DOM_35 DOM_41T43 DOM_68",
        "01 19 35.1 41-43 68",
        "A01+A02 C19 D35+E36+E37-E39 F L68",
        "C01T05 C23 C40T41 C45 C70",
        "AtB DF23 E40 F45 K70",
    ],
)
def test_one_economy_in_many_spellings(codes):
    found = classified(codes.split()).shares.idxmax(axis="columns")
    assert list(found) == ["agriculture", "refining", "electricity", "construction", "real estate"]


@pytest.mark.parametrize(
    "codes",
    [[str(n) for n in range(1, 66)], list("ABCDEFG"), ["111CA", "211", "22", "23", "324", "GFE"], ["x", "y"]],
)
def test_row_numbers_doubtful_letters_and_other_classifications_give_nothing(codes):
    assert classified(codes) is None


def test_gas_is_not_electricity_however_large():
    codes = ["A01", "D351", "D352_3", "L68"]
    found = classify({code: code for code in codes}, pd.Series([1.0, 2, 9, 1], codes))
    assert list(found.largest("electricity", ["electricity", "gas"])) == [False, True, False, False]


def test_a_group_is_what_most_of_its_members_are():
    found = classified(["A01", "G45T47+L68+O84", "G45+G46+I"])
    assert list(found.mostly("trade")) == [False, False, True]


def named(text):
    codes = {name: code for code, name in (line.split(" ", 1) for line in text.split("|"))}
    return classify(codes, pd.Series(1.0, list(codes)))


@pytest.mark.parametrize(
    "text",
    [
        "A Farming|C Manufacturing|F Construction|G Trade|S Other services",
        "01 Agricultura|19 Refino de petróleo|41 Construção|47 Comércio|68 Atividades imobiliárias",
    ],
)
def test_names_bear_out_bare_codes(text):
    assert "construction" in list(named(text).shares.idxmax(axis="columns"))


@pytest.mark.parametrize(
    "text",
    [
        "A Farming|C Manufacturing|F Wholesale trade|S Other services",
        "A Agriculture|B Mining|C Manufacturing|E Construction|G Retail trade|K Finance|S Other services",
        "A One|C Two|F Three|S Four",
        "0101 Crops|1101 Meat|3001 Construction|3301 Wholesale trade|4601 Road transport|6201 Finance",
        "11 Agriculture|21 Mining|22 Utilities|23 Construction|42 Wholesale|52 Finance|72 Hotels",
        "01 One|11 Two|41 Three|51 Four|68 Five",
    ],
)
def test_codes_that_the_names_belie_or_do_not_bear_out(text):
    assert named(text) is None
