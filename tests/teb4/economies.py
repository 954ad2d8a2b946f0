"""Seeded random economies of any size, in which every coefficient varies by year."""

import numpy as np

import teb4
from multisector.accounts.baseline import baseline
from multisector.inputs import Inputs
from teb4.inputs.parameters import SCHEMA

BASE_YEAR = 2000
SENSES = dict(zip("CFLWEPZHG", ("max", "max", "max", "min", "max", "max", "min", "min", "min"), strict=True))


def economy(seed=0, *, industries=5, abatement=4, pollutants=3, years=4, terms=(), **overrides):
    """Sectors S1.. (S3 is trade, every fourth has a programme), abatement sectors A1.., pollutants K1..

    A1 and A2 abate K1, and the others take the pollutants in turn. `terms` are rows of own goals.
    """
    random = np.random.default_rng(seed)
    n, s, T = industries, industries + abatement, years

    def yearly(low, high, *shape):
        return random.uniform(low, high, (*shape, 1)) * random.uniform(0.99, 1.01, (*shape, T))

    number = np.arange(1, n + 1)
    role = np.where(number == 3, "trade", np.where((number < 3) | (number % 3 == 0), "goods", "services"))
    goods, trade, programme = role == "goods", role == "trade", number % 4 == 0
    others, programmes = (~trade).sum(), programme.sum()
    invests = np.r_[~programme, np.ones(abatement)][:, None]
    abates = np.maximum(np.arange(abatement) - 1, 0) % max(pollutants, 1)
    a, d, k = yearly(0, 0.6 / n, n, s), yearly(0, 0.1 / n, n, s) * invests, yearly(0, 1.5 / n, n, s) * invests
    q_MI, q_MC = yearly(0.1, 0.25, s), yearly(0, 0.3, n)
    q_CT, q_ET = yearly(0.1, 0.2, trade.sum()), yearly(0.05, 0.1, trade.sum())
    io_star, r_star = yearly(0, 5, n), yearly(-2, 2, n)
    c0, e0 = random.uniform(40, 100, (2, n))
    c0[trade] = q_CT[:, 0] * ((1 + q_MC[:, 0]) * c0)[goods].sum()
    e0[trade] = q_ET[:, 0] * e0[goods].sum()
    uses = (a + d + 0.02 * k)[:, :n, 0]
    x0 = np.linalg.solve(np.eye(n) - uses, c0 + e0 + io_star[:, 0] + r_star[:, 0])
    w0, mu0 = x0 * random.uniform(1.02, 1.06, n), random.uniform(5, 15, s)
    l0 = x0 / mu0[:n] * random.uniform(1, 1.05, n)
    own = {row["goal"]: ("max", "min")[len(row["goal"]) % 2] for row in terms}
    goals = {**SENSES, **own}
    sets = {
        "industries": [f"S{i}" for i in number],
        "abatement": [f"A{i + 1}" for i in range(abatement)],
        "pollutants": [f"K{i + 1}" for i in range(pollutants)],
        "goals": list(goals),
    }
    values = {
        "base_year": BASE_YEAR,
        "last_year": BASE_YEAR + T,
        "y0": (1 - a[:, :n, 0].sum(0) - q_MI[:n, 0]) @ x0,
        "sense": goals,
        "priority": np.arange(1, len(goals) + 1),
        "role": role.tolist(),
        "investment": np.where(programme, "programme", "planned").tolist(),
        **{"x0": x0, "w0": w0, "c0": c0, "e0": e0, "l0": l0, "mu0": mu0},
        **{"a": a, "d": d, "k": k, "io_star": io_star, "r_star": r_star},
        **{"q_MI": q_MI, "q_MC": q_MC, "q_CT": q_CT, "q_ET": q_ET},
        "gamma_L": yearly(-0.05, -0.02, others),
        "gamma_U": yearly(0.04, 0.08, others),
        "epsilon_L": yearly(-0.06, -0.02, others),
        "epsilon_U": yearly(0.04, 0.1, others),
        "omega": yearly(0.03, 0.08, n - programmes),
        "phi": random.uniform(0.7, 0.85, s) * invests[:, 0],
        "w_star": w0[programme, None] * yearly(1.03, 1.05, programmes) ** np.arange(1, T + 1),
        "mo_star": yearly(0, 3, programmes),
        "q_MD": yearly(0.1, 0.5, s),
        "q_MK": yearly(0.1, 0.5, s),
        "q_MN": yearly(0.02, 0.06),
        "delta_L": yearly(-0.5, -0.4) * e0.sum(),
        "delta_U": yearly(0.8, 0.9) * e0.sum(),
        "delta_L_mean": -0.3 * e0.sum(),
        "delta_U_mean": 0.7 * e0.sum(),
        "ls_star": yearly(1.08, 1.12) * l0.sum(),
        "uf_star": yearly(0.01, 0.03) * l0.sum(),
        "l_star": yearly(1.02, 1.08) * l0.sum(),
        "lambda_D": yearly(0, 0.015, s),
        "lambda_E": yearly(0, 0.02, s) * (np.arange(s) != 1)[:, None],
        "alpha": yearly(0.03, 0.08, s),
        "theta": random.integers(1, 20, s),
        "emission_unit": "tonnes",
        "counts_in": [("Z", "H", "G", "Z", None)[i % 5] for i in range(pollutants)],
        "q_VX": yearly(0, 1, pollutants, s),
        "q_VC": yearly(0, 0.5, pollutants, n),
        "v_star": yearly(0, 20, pollutants),
        "abates": [f"K{i + 1}" for i in abates],
        "q_Z": yearly(10, 30, abatement),
        "pi": yearly(0.1, 0.25, abatement),
        "omega_abatement": yearly(0.2, 0.5, abatement) * n,
        "q_ZH": yearly(0, 2, abatement, pollutants) * (abates[:, None] != np.arange(pollutants))[..., None],
    }
    return Inputs.create(SCHEMA, sets, values | overrides, records={"goal_terms": terms})


def term(goal, variable, labels=None, years=None, over_years="sum", weight=1.0):
    """A row of the table of own goals."""
    names = ("goal", "variable", "labels", "years", "over_years", "weight")
    return dict(zip(names, (goal, variable, labels, years, over_years, weight), strict=True))


def assert_base_year_agrees(inputs, economy):
    """Value added in (37) includes the taxes on the products that sectors buy."""
    p, table, close = inputs.array, economy.table, np.testing.assert_allclose
    close(p("x0"), table.output)
    close(p("l0"), economy["employment"])
    close(p("y0"), table.primary_inputs.loc[["value_added", "product_taxes"]].sum(axis=None), rtol=1e-6)
    path = baseline(economy, inputs.years[0])
    first = economy.emissions.T * np.array([path.emission_factor(k).iloc[:, 1] for k in economy.emissions])
    close(p("q_VX")[..., 0] * p("x0"), first.iloc[:, :-1])
    close(p("q_VC")[..., 0] @ p("c0"), first.iloc[:, -1])
    close(p("z0"), economy.emissions.sum())
    assert not p("v_star").any()


def horizon_gaps(economy):
    """The largest relative gaps between the first ten years of a 15-year and a 30-year plan."""
    short, long = (teb4.solve(teb4.build(teb4.calibrate(economy, horizon=years))) for years in (15, 30))
    ratio = (short["totals"] / long["totals"]).iloc[:, :10]
    gaps = (ratio.loc[["value added", "consumption", "employment", "investment"]] - 1).abs().max(axis=1)
    gaps["output by sector"] = (short["x"] / long["x"] - 1).iloc[:, :11].abs().max(axis=None)
    return gaps


def assert_horizon_matters_little(economy):
    gaps = horizon_gaps(economy)
    assert gaps[["value added", "consumption", "employment"]].max() < 0.01, gaps
    assert gaps[["investment", "output by sector"]].max() < 0.1, gaps
