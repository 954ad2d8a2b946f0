"""Under large random shocks a simulation obeys the laws of the model, or says what went wrong."""

import numpy as np
import pytest

import dimitri
from tests.dimitri import oracle
from tests.dimitri.economies import random_economy

SHOCKS = {
    "y[*,S1,2002:2005]*=": (0.02, 10),
    "y[*,*,2003]*=": (0.02, 5),
    "A*=": (0.2, 1.3),
    "B*=": (0.1, 1.5),
    "c0*=": (0.2, 3),
    "alpha*=": (0.05, 20),
    "gx0=": (0.01, 0.9),
    "levy[CO2]=": (0.1, 10),
    "levy[Energy]=-": (0.1, 3),
}


def shocked(seed):
    random = np.random.default_rng(seed)
    shocks = [
        f"{s}{np.exp(random.uniform(*np.log(SHOCKS[s]))):.4f}" for s in random.choice(list(SHOCKS), 4, False)
    ]
    return random_economy(
        seed, sectors=2, years=5, choice=("least cost", "prescribed")[seed % 3 == 0]
    ).changed(*shocks)


@pytest.mark.parametrize("seed", range(10))
def test_laws_hold_and_absurd_figures_have_a_note(seed):
    inputs = shocked(seed)
    run = dimitri.solve(dimitri.build(inputs))
    assert run.status == "ok"
    expected = oracle.simulate(inputs)
    for name in "xp":
        assert run[name].iloc[:, 1:].to_numpy() == pytest.approx(expected[name], rel=1e-7)
    total = run["totals"].T.iloc[1:]
    spent = (
        total["final demand"] + total["investment"] - total["imported inputs"] - total["imported investment"]
    )
    assert total["value added"].tolist() == pytest.approx(spent.tolist())

    # Another unit of money changes no price and no physical quantity.
    changes = [f"{s}*=1000" for s in ("x0", "y", "c0", "levy")]
    changes += [f"V[{row}]*=0.001" for row in inputs.sets["physical_rows"]]
    other = dimitri.solve(dimitri.build(inputs.changed(*changes)))
    for name, factor in (("x", 1000), ("p", 1), ("share", 1), ("emissions", 1)):
        assert other[name].to_numpy() == pytest.approx(factor * run[name].to_numpy(), rel=1e-7, abs=1e-9)

    notes, p = " ".join(run.notes), run["p"].to_numpy()
    assert ("The price of" in notes) == (p.min() < 0.5 or p.max() > 2)
    assert ("negative output" in notes) == (run["x"].min(axis=None) < 0)
