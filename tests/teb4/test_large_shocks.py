"""Under large random shocks a plan obeys the laws of the model, or the run says that there is none."""

import numpy as np
import pytest

import teb4
from multisector import SolveError
from tests.teb4.economies import economy
from tests.teb4.oracle import Oracle

SHOCKS = {
    "k*=": (0.1, 10),
    "d*=": (0.2, 3),
    "a*=": (0.3, 1.5),
    "q_MI*=": (0.1, 3),
    "q_MC*=": (0.1, 5),
    "ls_star*=": (0.5, 3),
    "lambda_D=": (0.001, 0.2),
    "gamma_U=": (0.01, 1),
    "epsilon_U=": (0.01, 1),
    "omega=": (0.01, 1),
    "q_Z*=": (0.01, 100),
    "q_VX*=": (0.01, 100),
    "w_star*=": (0.5, 3),
}
IN_MONEY = "y0 x0 w0 c0 e0 r_star w_star io_star mo_star omega_abatement mu0"
IN_MONEY += " delta_L delta_U delta_L_mean delta_U_mean"
PER_MONEY = "q_VX q_VC q_Z q_ZH"


def shocked(seed):
    random = np.random.default_rng(seed)
    shocks = [
        f"{s}{np.exp(random.uniform(*np.log(SHOCKS[s]))):.4f}" for s in random.choice(list(SHOCKS), 4, False)
    ]
    floors = ["gamma_L=-0.3", "epsilon_L=-0.3", "phi*=0.5"] * (seed % 3 > 0)
    return economy(seed, years=3).changed(f"goal={'CFLWEPZHG'[seed % 9]}", *floors, *shocks)


def solved(inputs):
    try:
        return teb4.solve(teb4.build(inputs))
    except SolveError as error:
        assert error.status == "infeasible"
        return None


@pytest.mark.parametrize("seed", range(9))
def test_laws_hold_or_there_is_no_plan(seed):
    inputs = shocked(seed)
    goal, plan = inputs["goal"], solved(inputs)
    changes = [f"{s}*=1000" for s in IN_MONEY.split()] + [f"{s}*=0.001" for s in PER_MONEY.split()]
    in_thousands, expected = solved(inputs.changed(*changes)), Oracle(inputs).optimum(goal)
    if plan is None:
        assert in_thousands is None and expected is None
        return
    assert plan.status == in_thousands.status == "ok"
    assert plan.summary[goal] == pytest.approx(expected, rel=1e-6, abs=1e-7)
    factor = [1000 if g in "CE" else 1 for g in plan.summary.index]
    assert in_thousands.summary.tolist() == pytest.approx(
        (plan.summary * factor).tolist(), rel=1e-4, abs=1e-4
    )
    assert all(plan[name].min(axis=None) > -1e-6 for name in "xwcemlvz")
    total = plan["totals"].T
    spent = total[["consumption", "investment", "abatement", "other demand", "balance"]].sum(axis="columns")
    assert total["value added"].tolist() == pytest.approx(spent.tolist())

    # Duality: the optimum is concave in given demand, so a shadow price never understates a loss.
    if more := solved(inputs.changed("r_star[S1,2002]+=5")):
        gain = more.summary[goal] - plan.summary[goal] - 5 * plan["product_prices"].at["S1", 2002]
        assert (gain if inputs["sense"][goal] == "max" else -gain) <= 1e-6 * max(abs(expected), 1)
