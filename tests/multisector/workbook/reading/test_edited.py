"""Reading the years, labels and scenarios of a workbook that a user has edited."""

import pytest

import teb4
from multisector import InputError, InputWarning
from tests.multisector.editing import Editor, assert_same, tiny

pytestmark = pytest.mark.filterwarnings("error::multisector.InputWarning")


@pytest.fixture
def editor(tmp_path):
    return Editor(tmp_path)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ({2022: 0.07}, [0.05, 0.07, 0.05]),
        ({"2022": 0.07}, [0.05, 0.07, 0.05]),
        ({"2022.0": 0.07}, [0.05, 0.07, 0.05]),
        ({"2022:2023": 0.07}, [0.05, 0.07, 0.07]),
        ({"2022-2023": 0.07}, [0.05, 0.07, 0.07]),
        ({"2021:2022": 0.07, 2022: 0.08}, [0.07, 0.08, 0.05]),
        ({2022: 0.08, "2021:2022": 0.07}, [0.07, 0.08, 0.05]),
    ],
)
def test_a_year_beats_a_span_which_beats_all(editor, rows, expected):
    for years, value in rows.items():
        editor.add_row("demand", "Industry", years, None, value)
    inputs = teb4.load(editor.save())
    assert list(inputs["gamma_U"].loc["Industry"]) == expected
    assert list(inputs["epsilon_U"].loc["Industry"]) == [0.1] * 3


def test_a_blank_year_means_all(editor):
    editor.put("demand", "Industry", "year", None)
    assert_same(teb4.load(editor.save()), tiny())


def test_a_year_may_be_a_column(editor):
    editor.heading("w_star", "all").offset(0, 1).value = 2023
    editor.put("w_star", "Government", 2023, 115)
    assert list(teb4.load(editor.save())["w_star"].loc["Government"]) == [110, 110, 115]


def test_none_lifts_a_limit_for_one_year(editor):
    editor.add_row("balance", 2022, None, None, "none")
    assert list(teb4.load(editor.save())["delta_U"]) == [30, float("inf"), 30]


def test_a_year_outside_the_horizon_is_not_passed_over_in_silence(editor):
    places = editor.add_row("demand", "Industry", 2032, None, 0.07)
    with pytest.warns(InputWarning, match=f"{places[1]}: 2032 lies outside 2021-2023"):
        assert_same(teb4.load(editor.save()), tiny())


def test_a_span_that_overshoots_the_horizon_is_used_with_a_warning(editor):
    editor.add_row("demand", "Industry", "2023:2030", None, 0.07)
    with pytest.warns(InputWarning) as caught:
        inputs = teb4.load(editor.save(), changes=["gamma_U[*,2020:2021]=0.06"])
    assert list(inputs["gamma_U"].loc["Industry"]) == [0.06, 0.05, 0.07]
    assert [str(warning.message).split(": ")[1] for warning in caught] == [
        "2024-2030 lies outside 2021-2023 and is not used.",
        "2020 lies outside 2021-2023 and is not changed.",
    ]


def test_spans_may_not_overlap(editor):
    editor.add_row("demand", "Industry", "2021:2022", None, 0.07)
    editor.add_row("demand", "Industry", "2022:2023", None, 0.08)
    with pytest.raises(InputError, match="gives gamma_U for the same year"):
        teb4.load(editor.save())


def test_every_year_needs_a_value(editor):
    editor.put("demand", "Industry", "year", "2021:2022")
    with pytest.raises(InputError, match="table demand has no figures for Industry / 2023"):
        teb4.load(editor.save())


def test_order_position_and_spelling_do_not_matter(editor):
    for first, second in [("Industry", "Filters"), ("Trade", "Government")]:
        left, right = editor.heading("a", first), editor.heading("a", second)
        for down in range(4):
            a, b = left.offset(down, 0), right.offset(down, 0)
            a.value, b.value = b.value, a.value
    editor.put("demand", "Industry", "gamma_U", "5%")
    editor.put("demand", "Industry", "epsilon_U", "0,1")
    editor.put("demand", "Industry", "sector", "\u00a0INDUSTRY ")
    editor.book["Labour"].move_range("A1:F40", rows=3, cols=2)
    editor.book["Imports"].title = "Invoer"
    editor.book.move_sheet("About", 5)
    editor.book.create_sheet("Scratch", 0).append(["Industry", "#REF!", 12])
    assert_same(teb4.load(editor.save()), tiny())


def test_a_scenario_applies_its_rows_from_the_top_down(editor):
    editor.add_row("scenarios", "boom", "gamma_U", "Industry", "2022:2023", "multiply", 2)
    editor.add_row("scenarios", "Boom", "gamma_U", None, None, "add", 0.01)
    path = editor.save()
    growth = teb4.load(path, "BOOM", changes=["gamma_U[Industry,2023]+=0.1"])["gamma_U"]
    assert list(growth.loc["Industry"]) == pytest.approx([0.06, 0.12, 0.22])
    assert list(growth.loc["Government"]) == pytest.approx([0.03] * 3)
    assert_same(teb4.load(path), tiny())
    assert_same(teb4.load(path, "base"), tiny())
