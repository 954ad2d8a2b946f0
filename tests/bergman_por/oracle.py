"""The equilibrium in NumPy, from cost functions alone: each demand is a slope of one, by Shephard's lemma.

It shares only the inputs with the product. The first two sectors are fuels and electricity, every sector
has output, and the exchange rate is 1.
"""

import numpy as np
from scipy.optimize import fsolve


def index(sigma, values, prices):
    """The CES price index of things that had these values, at prices of 1, in the base year."""
    shares, prices = np.array(values) / sum(values), np.array(prices)
    power = np.where(sigma == 1, 1, 1 - sigma)
    ces = (shares * prices**power).sum(axis=0) ** (1 / power)
    return np.where(sigma == 1, (prices**shares).prod(axis=0), ces)


def slopes(cost, *prices):
    """By a step in the imaginary direction, which loses no digits."""
    steps = 1e-30j * np.eye(len(prices))[..., None]
    return [cost(*(np.array(prices) + step)).imag / 1e-30 for step in steps]


def equilibrium(inputs):
    """Quantities, prices and the yields of taxes, by name."""
    v = inputs.filled
    X0, flows, labour, capital = map(v, ("output", "flows", "labour_income", "capital_income"))
    n, fuels, power = len(X0), flows[0], flows[1]
    materials = flows / X0 * (np.arange(n) > 1)[:, None]
    recipe, basket = v("investment") / v("investment").sum(), v("consumption") / v("consumption").sum(axis=0)
    free = v("consumption").sum(axis=0) - v("q")
    added = (labour + capital, fuels + power)

    def composite(home, imported):
        return index(v("sigma_M"), (X0 - v("exports"), v("imports")), (home, imported))

    def value_added(wage, rental, fuel, electricity):
        factors = index(1, (labour, capital), (wage, rental / (v("Q0") + v("delta"))))
        energy = index(v("sigma_E"), (fuels, power), (fuel, electricity))
        effective = factors / np.exp(v("lam") * v("t")), energy / np.exp(v("lam_star") * v("t"))
        return sum(added) / X0 * index(v("sigma"), added, effective)

    def state(unknowns):
        P, X, (W, Q, spare) = np.split(np.exp(unknowns) * [*np.ones(n), *X0, 1, v("Q0"), 1], [n, 2 * n])
        sources = P, (1 + v("tau_M")) * v("PM")
        PD = composite(*sources)
        P_I, PC = PD @ recipe, (1 + v("tau_C")) * PD @ basket
        paid = v("omega_N") * W, v("omega_K") * Q + v("delta") * P_I
        paid += (1 + v("tau_1")) * PD[0], (1 + v("tau_2")) * PD[1]
        N, K, X1, X2 = X * slopes(value_added, *paid)
        P_star, complementary = value_added(*paid), v("Pbar") * v("complementary_imports") / X0
        cost = P_star + PD @ materials + complementary
        C, X_I = v("q") + v("dq") + spare * free / PC, v("I") + v("delta") @ K
        use = materials @ X + basket @ C + recipe * X_I + v("G") + v("V")
        use[:2] += X1.sum(), X2.sum()
        home, M = use * slopes(composite, *sources)
        Z = v("Z0") * (P / v("PE")) ** v("eps")
        gaps = [
            *(P / (1 + v("tau_X")) / cost - 1),
            *((home + Z) / X - 1),
            N.sum() / v("N_total") - 1,
            K.sum() / v("K_total") - 1,
            (P @ Z - v("PM") @ M - complementary @ X - v("D")) / X0.sum(),
        ]
        bases = cost * X, PD * (basket @ C), PD[0] * X1, PD[1] * X2, v("PM") * M
        taxes = [v(f"tau_{kind}") @ base for kind, base in zip("XC12M", bases, strict=True)]
        found = {"X": X, "K": K, "N": N, "X1": X1, "X2": X2, "Z": Z, "M": M, "C": C, "X_I": X_I}
        found |= {"P": P, "P_star": P_star, "PD": PD, "PC": PC, "P_I": P_I, "W": W, "Q": Q, "v": 1}
        # Income is taken from the side of spending, where the product takes it from the side of earnings.
        income = PC @ C + PD @ (v("G") + v("V")) + P_I * v("I") + v("D")
        return gaps, found | {"tax_yield": taxes, "E": PC @ C, "income": income}

    gaps, found = state(fsolve(lambda unknowns: state(unknowns)[0], np.zeros(2 * n + 3), xtol=1e-11))
    assert np.abs(gaps).max() < 1e-10
    return found
