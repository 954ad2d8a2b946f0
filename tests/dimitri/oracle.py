"""DIMITRI in NumPy as the paper prints it: shares S by age, and a matrix A^N for every vintage.

It shares nothing with the product but the arrays of the inputs.
"""

from collections import defaultdict

import numpy as np


def simulate(inputs):
    """Arrays by name, with the years last."""
    get = inputs.filled
    A_all, V_all, B_all, B_M, y, levy = map(get, ("A", "V", "B", "B_M", "y", "levy"))
    theta, dep, alpha = get("theta").astype(int), get("dep").astype(int), get("alpha")
    status, first_year, role = get("status"), get("first_year"), get("role")
    sectors, kinds = list(inputs.sets["sectors"]), list(inputs.sets["kinds"])
    count, every = len(sectors), np.arange(len(sectors))
    owner = np.array([sectors.index(s) for s in get("sector_of")])
    kappa = [kinds.index(k) for k in get("kappa")]
    base = np.array([np.flatnonzero((owner == i) & (status == "installed"))[0] for i in every])
    money = np.isin(role, ["imports", "wages", "taxes", "other cost"])
    efficiency = np.isin(role, ["energy", "emission", "material"])

    discount = np.vectorize(lambda life: sum((1 + inputs["rho"]) ** -a for a in range(1, life + 1)))
    annuity = 1 / discount(dep)[owner].T
    goods = A_all + (annuity[:, None, :] * B_all).sum(axis=0)
    primary = V_all[money].sum(axis=0) + (annuity * B_M).sum(axis=0)
    margin = 1 - goods[:, base].sum(axis=0) - primary[base]

    def choose(year, p, levies):
        cost = p @ goods + primary + levies @ V_all[~money]
        picks = []
        for i in every:
            new = np.flatnonzero((owner == i) & (status != "installed") & (first_year <= year))
            if inputs["choice"] == "least cost":
                picks.append(min([base[i], *new], key=lambda n: round(cost[n], 11)))
            else:
                prescribed = [n for n in new if status[n] == "prescribed"]
                picks.append(max(prescribed, key=lambda n: first_year[n], default=base[i]))
        return np.array(picks)

    def columns(picks):
        """A^N, V^N, the cost columns and the technologies themselves, for one vintage."""
        structure = base if inputs["structure"] == "fixed" else picks
        physical = base if inputs["efficiency"] == "fixed" else picks
        V = np.where(efficiency[:, None], V_all[:, physical], V_all[:, structure])
        return [
            A_all[:, structure],
            V,
            goods[:, structure],
            primary[None, structure],
            np.eye(len(owner))[:, picks],
        ]

    x, gx, c, S, p = get("x0"), list(get("gx0").T), get("c0"), get("S0"), np.ones(count)
    age = np.arange(1, S.shape[2] + 1)
    vintages, mix = [columns(base)] * len(age), columns(base)
    out = defaultdict(list)
    for step, year in enumerate(inputs.years):
        # (9)
        has_capacity = S[every, kappa].sum(axis=1) * c[every, kappa] > 0
        mix = [
            np.where(
                has_capacity, sum(vintages[a - 1][part] * S[every, kappa, a - 1] for a in age), mix[part]
            )
            for part in range(5)
        ]
        A, V, goods_mix, primary_mix, technology = mix
        # (5)
        r = (1 - A.sum(axis=0) - V[money].sum(axis=0)) * x
        # (6)
        c_star = (1 + get("w") @ np.array(gx[:4]))[:, None] ** (theta + 1) * x[:, None]
        # (4)
        picks = choose(year, p, levy[:, step])
        B = B_all[:, :, base if inputs["structure"] == "fixed" else picks]
        c_delta = np.zeros_like(c)
        for i, k in np.ndindex(c.shape):
            retiring = sum(S[i, k, dep[i, k] - tau - 1] for tau in range(theta[i, k]) if dep[i, k] - tau >= 1)
            limits = [(c_star[i, k] - c[i, k] + retiring * c[i, k]) / theta[i, k]]
            if B[k, :, i].sum() > 0 and np.isfinite(alpha[i, k]):
                limits.append(alpha[i, k] * r[i] / B[k, :, i].sum())
            c_delta[i, k] = max(0, min(limits))
        # (3), (1) and (2)
        z = sum(B[k] @ c_delta[:, k] for k in range(len(kinds)))
        before, x = x, np.linalg.solve(np.eye(count) - A, y[:, :, step].sum(axis=0) + z)
        gx.insert(0, np.divide(x - before, before, out=np.zeros(count), where=before != 0))
        p = np.linalg.solve(np.eye(count) - goods_mix.T, primary_mix[0] + levy[:, step] @ V[~money] + margin)
        now = {"x": x, "z": z, "v": V @ x, "r": r, "c": c, "c_star": c_star, "c_delta": c_delta, "p": p}
        now |= {"gx": gx[0], "share": technology.sum(axis=1), "chosen": np.isin(range(len(owner)), picks)}
        for name, value in now.items():
            out[name].append(value)
        # (7) and (8)
        oldest = np.take_along_axis(S, dep[:, :, None] - 1, axis=2)[:, :, 0]
        aged = np.concatenate([c_delta[:, :, None], S[:, :, :-1] * c[:, :, None]], axis=2)
        aged[age > dep[:, :, None]] = 0
        c = (1 - oldest) * c + c_delta
        S = np.divide(aged, c[:, :, None], out=np.zeros_like(aged), where=aged > 0)
        vintages = [columns(picks), *vintages[:-1]]
    return {name: np.stack(values, axis=-1).astype(float) for name, values in out.items()}
