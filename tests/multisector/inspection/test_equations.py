"""The equations that are printed are those of the built model."""

import importlib
import re
import shutil
import subprocess
from types import SimpleNamespace

import pyomo.core as pyo
import pytest

import dimitri
import keller
import multisector
import nessy
import teb4
from docs.generate.sections import submodel_alone
from multisector.inspection.latex import symbol
from nessy.analyses.control import rules
from tests.dimitri.economies import random_economy
from tests.keller.economies import economy
from tests.multisector.inspection.reading import assert_printed_equations_are_true, conditions_in

AWKWARD = ["=SUM(A1)", "<b>", "50% & $_#\\", "{é~^|Ж"]


def built(name, example="tiny", scenario=None, changes=(), **options):
    package = importlib.import_module(name)
    return package.build(package.load(package.example(example), scenario, changes=changes), **options)


def row(component):
    return multisector.equations(component).table.iloc[0]


@pytest.fixture
def small():
    m = pyo.ConcreteModel(name="Small")
    m.sectors, m.years = pyo.Set(initialize=list("ABCDEF")), pyo.Set(initialize=range(2001, 2006))
    m.x = pyo.Var(m.sectors, m.years)
    return m


def nessy_with_control():
    changes = ["R_max[South,River]=17", "R_min[North,River]=0", "C_shift=0.001"]
    model = nessy.solve(built("nessy", changes=changes)).model
    rules.declare(model)
    return model


def rich_keller(exact):
    inputs = economy(3, households=6, labour=3, excises=True, marginal=True, rationed=2)
    return keller.build(inputs.changed("rigidity[Labour 2]=net price", "equal_yield=VAT"), exact=exact)


FORMS = {
    "teb4": lambda: built("teb4"),
    "teb4, vintages that differ": lambda: built("teb4", changes=["theta=4", "theta[Industry]=7"]),
    "dimitri, prescribed": lambda: dimitri.build(random_economy(years=6)),
    "dimitri, least cost": lambda: dimitri.build(random_economy(years=6, choice="least cost")),
    "dimitri, tiny": lambda: built("dimitri", scenario="Least cost"),
    "bergman_por, submodel": lambda: built("bergman_por", "sweden_power"),
    "bergman_por, submodel alone": submodel_alone,
    "bergman_por, equations": lambda: built("bergman_por", "sweden_3", form="equations"),
    "bergman_por, tiny": lambda: built("bergman_por"),
    "keller, linear": lambda: rich_keller(exact=False),
    "keller, exact": lambda: rich_keller(exact=True),
    "keller, tiny": lambda: built("keller"),
    "keller, tiny and exact": lambda: built("keller", exact=True),
    "nessy, technology": lambda: built("nessy", "russia"),
    "nessy, air": lambda: built("nessy", "germany"),
    "nessy, RAS and CES": lambda: built("nessy", changes=["r_A=0.99", "form=CES", "es[North,Goods]=0.6"]),
    "nessy, fixed proportions": lambda: built("nessy", changes=["form=fixed proportions"]),
    "nessy, control": nessy_with_control,
}
CONSTANTS = {"0.01", "0.5", "1e-09", "1e-12"}
"""The only fractions that a rule may hold: per cent, a half, and thresholds."""


@pytest.mark.parametrize("form", FORMS)
def test_the_printed_text_gives_the_value_of_every_row(form):
    """The rows of every mode are read, whether or not they are active."""
    table = assert_printed_equations_are_true(FORMS[form]())
    assert table.meaning.all()
    text = " ".join(table.text.drop("own_goal_definition", errors="ignore"))
    assert set(re.findall(r"\d+\.\d+|\de-\d+", text)) <= CONSTANTS


@pytest.mark.parametrize("form", ["teb4", "dimitri, tiny", "bergman_por, tiny", "keller, tiny"])
def test_the_text_is_the_same_where_every_coefficient_is_one(form):
    model = FORMS[form]()
    before = multisector.equations(model).table.text
    for param in model.component_objects(pyo.Param):
        for element in param.sparse_values() if param.name not in conditions_in(" ".join(before)) else ():
            if isinstance(getattr(element, "_value", None), float):
                element._value = 1.0
    assert multisector.equations(model).table.text.tolist() == before.tolist()


def test_kellers_zero_profit_has_its_weights_where_each_firm_makes_one_good():
    model = built("keller")
    assert {pyo.value(model.output_share[f, n]) for f, n in model.outputs} == {1}
    weighted = "sum(output_share[f,n] * p[f,n] for n in outputs_of[f]) = P[f,top[f]]   for f in firms"
    assert row(model.zero_profit).text == weighted == row(rich_keller(exact=False).zero_profit).text


def test_teb4_names_theta_where_it_is_one():
    model = built("teb4", changes=["theta=1"])
    assert "(1 + lambda_E[i,t])^theta[i]" in row(model.labour_demand).text
    assert "mu0[i] * theta[i]" in row(model.eta).text


@pytest.mark.parametrize(
    "misprint", [("phi[i] * ", ""), ("t-1", "t"), ("<=", ">="), ("in sectors", "in goods")]
)
def test_a_misprint_does_not_pass(monkeypatch, misprint):
    model = built("teb4")
    table = multisector.equations(model).table
    table.loc[table.name == "utilisation_floor", "text"] = row(model.utilisation_floor).text.replace(
        *misprint
    )
    monkeypatch.setattr(multisector, "equations", lambda model: SimpleNamespace(table=table))
    with pytest.raises(AssertionError, match="utilisation_floor"):
        assert_printed_equations_are_true(model)


def test_dimitri_with_fixed_coefficients_names_the_columns_that_it_runs_on():
    model = dimitri.build(
        dimitri.load(dimitri.example("tiny"), changes=["structure=fixed", "efficiency=fixed"])
    )
    assert "A[i,original[n]] * x_tech[n,t]" in row(model.output_balance).text
    assert_printed_equations_are_true(model)


def test_a_changed_row_is_shown_as_it_now_stands():
    model = keller.build(economy(3))
    model.nest_price["Government", "Fixed proportions"].set_value(
        model.P["Government", "Fixed proportions"] == 0.25 * model.p_w
    )
    assert 'P[a,k] = 0.25 * p_w   for a = "Government", k = "Fixed proportions"' in row(model.nest_price).text
    assert_printed_equations_are_true(model)


def test_a_number_that_equals_a_parameter_by_chance_stays_a_number(small):
    m = small
    m.sigma = pyo.Param(m.sectors, initialize=0.5)
    m.power = pyo.Constraint(m.sectors, rule=lambda m, i: m.x[i, 2001] ** (1 - m.sigma[i]) == 1)
    assert row(m.power).text == "x[i,2001]^0.5 = 1   for i in sectors"


def test_no_name_is_printed_for_numbers_that_a_parameter_holds_too(small):
    m = small
    m.weight = pyo.Param(m.sectors, initialize=dict(zip("ABCDEF", [2.5, 2.5, 2.5, 2.5, 1, 0.3], strict=True)))
    m.cap = pyo.Constraint(m.sectors, rule=lambda m, i: m.weight[i] * m.x[i, 2001] <= 4)
    assert row(m.cap).text.splitlines()[3:] == [
        '2.5 * x["D",2001] <= 4   for i = "D"',
        'x["E",2001] <= 4   for i = "E"',
        '0.3 * x["F",2001] <= 4   for i = "F"',
    ]
    assert_printed_equations_are_true(m)


def test_teb4_reads_like_the_paper():
    table = multisector.equations(built("teb4")).table.set_index("name")
    assert table.loc["capacity_limit", ["number", "meaning", "indices", "text"]].tolist() == [
        "(2)",
        "Output cannot exceed last year's capacity",
        "i, t",
        "x[i,t] <= w[i,t-1]   for i in sectors, t in years",
    ]
    assert r"x_{i,t} \le w_{i,t - 1}" in table.latex["capacity_limit"]
    assert "sum(a[i,j,t] * x[j,t] for j in sectors)" in table.text["output_balance"]
    assert r"\sum_{j \in \text{sectors}} a_{i,j,t} \, x_{j,t}" in table.latex["output_balance"]
    assert "phi[i] * sum(w[i,t-1] for t in years)" in table.text["utilisation_floor"]
    assert table.text["objective"] == "maximise C"


def test_rows_that_differ_get_cases_of_their_own(small):
    m = small
    m.rule = pyo.Constraint(
        m.sectors, m.years, rule=lambda m, i, t: m.x[i, t] >= (m.x[i, t - 1] if t > 2001 else 7)
    )
    assert row(m.rule).text.splitlines() == [
        "x[i,t-1] <= x[i,t]   for i in sectors, t = 2002..2005",
        "x[i,t] >= 7   for i in sectors, t = 2001",
    ]
    m.rule["A", 2001].deactivate()
    m.rule["B", 2001].set_value(m.x["B", 2001] <= 7)
    assert set(row(m.rule).text.splitlines()[1:]) == {
        "x[i,t] >= 7   for the other i in sectors, t in years",
        'x[i,t] >= 7   for i = "A", t = 2001 (deactivated)',
        'x[i,t] <= 7   for i = "B", t = 2001',
    }
    assert_printed_equations_are_true(m)


def test_a_users_own_constraints_of_every_kind(small):
    m = small
    m.few = pyo.Constraint(expr=2 * m.x["A", 2001] - 3 * m.x["B", 2002] <= 5)
    m.between = pyo.Constraint(m.years, rule=lambda m, t: (1, sum(m.x[:, t]), 4))
    m.others = pyo.Constraint(
        m.sectors, rule=lambda m, i: sum(m.x[j, 2001] for j in m.sectors if j != i) == 1
    )
    m.so_far = pyo.Constraint(m.years, rule=lambda m, t: sum(m.x["A", s] for s in range(2001, t + 1)) <= t**2)
    m.cuts = pyo.ConstraintList()
    m.cuts.add(-((m.x["A", 2001] - 1) ** -2) / (m.x["B", 2001] * m.x["C", 2001]) <= 0)
    m.block = pyo.Block()
    m.block.inner = pyo.Constraint(expr=m.x["A", 2001] == 1)
    m.block.deactivate()
    assert row(m.few).text == '2 * x["A",2001] - 3 * x["B",2002] <= 5'
    assert row(m.between).text == "1 <= sum(x[i,t] for i in sectors) <= 4   for t in years"
    assert row(m.others).text == "sum(x[j,2001] for j in sectors except i) = 1   for i in sectors"
    assert row(m.so_far).text.splitlines()[1] == 'x["A",2001] + x["A",2002] <= 4008004   for t = 2002'
    assert multisector.equations(m).table.text.iloc[-1] == 'x["A",2001] = 1   (deactivated)'
    assert_printed_equations_are_true(m)


def test_numbers_without_a_name_are_shown_in_their_rows(small):
    m = small
    caps = {index: 1.5 * n**2 for n, index in enumerate(m.x, 1)}
    m.cap = pyo.Constraint(m.sectors, m.years, rule=lambda m, i, t: m.x[i, t] <= caps[i, t])
    assert row(m.cap).text.splitlines()[1] == 'x["A",2002] <= 6   for (i, t) = ("A", 2002)'
    assert row(m.cap).notes.startswith("Only 3 of 30 such rows are shown")


def test_a_form_too_long_to_read_gives_way_to_its_rows(small):
    m = small
    for n in range(300):
        m.add_component(f"y{n}", pyo.Var())
    m.long = pyo.Constraint(m.years, rule=lambda m, t: sum(m.component(f"y{n}") for n in range(300)) <= t)
    assert row(m.long).text.endswith("y11 + ... (288 more terms) <= 2005   for t = 2005")


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("gamma_U", r"\gamma^{\mathrm{U}}"),
        ("lam_star", r"\lambda^{\ast}"),
        ("x0", "x^{0}"),
        ("Pbar", r"\bar{P}"),
        ("labour_use", r"\mathit{labour\_use}"),
    ],
)
def test_names_become_symbols(name, latex):
    assert symbol(name) == latex


def awkward_model():
    m = pyo.ConcreteModel(name=" ".join(AWKWARD))
    m.x = pyo.Var(AWKWARD)
    m.c = pyo.Constraint(expr=sum(n * m.x[i] for n, i in enumerate(AWKWARD, 1)) <= 1e-9, doc=m.name)
    return m


def test_labels_stay_text():
    listing = multisector.equations(awkward_model())
    assert r"x_{\text{50}\%\text{ }\&\text{ }\$\_\#\backslash }" in listing.table.latex[0]
    assert r"x_{\text{=SUM(A1)}}" in listing.latex()
    assert "<b>" not in listing._repr_markdown_()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_document_compiles(tmp_path):
    (tmp_path / "a.tex").write_text(multisector.equations(awkward_model()).latex(), encoding="utf-8")
    subprocess.run(["pdflatex", "-interaction=batchmode", "-halt-on-error", "a"], cwd=tmp_path, check=True)


def test_something_else_than_a_model_is_refused():
    with pytest.raises(multisector.InputError, match=r"takes a model, as build\(inputs\) gives it"):
        multisector.equations(teb4.example())


def test_the_command_picks_the_fullest_example_that_has_the_form(capsys):
    from bergman_por.cli import main

    assert main(["equations"]) == 0
    out, err = capsys.readouterr()
    assert "(58), (62) Activities cannot use" in out and "bergman_por_sweden_power" in err
    assert main(["equations", "--form", "equations", "--latex"]) == 0
    out = capsys.readouterr().out
    assert out.startswith(r"\documentclass") and out.strip().endswith(r"\end{document}")
    assert "Demand for labour" in out


def test_the_command_takes_a_book_and_the_options_of_run(capsys):
    from teb4.cli import main

    assert main(["equations", str(teb4.example("tiny")), "--goal", "Z"]) == 0
    assert "minimise Z" in capsys.readouterr().out
    assert main(["equations", "missing.xlsx"]) == 2
