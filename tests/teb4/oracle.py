"""TEB-4 in matrices, written from the paper and sharing no code with the Pyomo model.

Only x, w, c, e, F and W are unknowns; every other variable is substituted out. A quantity is an array
of affine forms: its last axis holds a coefficient per unknown and then the constant.
"""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_matrix, vstack


class Oracle:
    def __init__(self, inputs):
        self.inputs, self.sets = inputs, inputs.sets
        self.n, self.s, self.T = (len(inputs.sets[name]) for name in ("industries", "sectors", "years"))
        self.size = 2 * (self.s + self.n) * self.T + 2
        unit = np.eye(self.size + 1)
        x, w, c, e, rest = np.split(unit, np.cumsum([self.s, self.s, self.n, self.n]) * self.T)
        self.x, self.w, self.c, self.e = (v.reshape(-1, self.T, self.size + 1) for v in (x, w, c, e))
        self.F, self.W, self.one = rest
        self.zero, self.not_positive = [], []
        self.goals = {"F": self.F, "W": self.W}
        for block in (
            self.capacity,
            self.demand,
            self.imports,
            self.labour,
            self.pollution,
            self.goal_limits,
        ):
            block()

    def p(self, symbol):
        """A parameter, shaped to multiply forms."""
        return self.inputs.array(symbol)[..., None]

    def rows(self, name):
        return [self.sets["sectors"].index(label) for label in self.sets[name]]

    def lag(self, forms, symbol):
        """Last year's values. Abatement sectors start from nothing."""
        base = np.zeros((len(forms), 1, 1))
        base[: self.n, 0] = self.p(symbol)
        return np.concatenate([base * self.one, forms[:, :-1]], axis=1)

    def at_most(self, forms, limit=0.0):
        limit = np.broadcast_to(limit, (*forms.shape[:-1], 1)).reshape(-1, 1)
        finite = np.isfinite(limit[:, 0])
        self.not_positive.append(
            csr_matrix(forms.reshape(-1, self.size + 1)[finite] - limit[finite] * self.one)
        )

    def equal(self, left, right):
        self.zero.append(csr_matrix((left - right).reshape(-1, self.size + 1)))

    def times(self, symbol, forms):
        """A matrix times a vector, year by year."""
        product = self.inputs.array(symbol).transpose(2, 0, 1) @ forms.transpose(1, 0, 2)
        return product.transpose(1, 0, 2)

    def capacity(self):
        p, x, w, n = self.p, self.x, self.w, self.n
        before = self.lag(w, "w0")
        self.dw = dw = w - before
        self.i = self.times("d", x) + self.times("k", dw) + p("io_star") * self.one
        self.equal(x[:n], self.times("a", x) + self.c + self.e + self.i + p("r_star") * self.one)
        self.at_most(x - before)
        self.at_most(p("phi") * before.sum(1) - x.sum(1))
        planned, programmes, abatement = map(self.rows, ("planned", "programmes", "abatement"))
        self.at_most(dw[planned] - p("omega") * before[planned])
        self.equal(w[programmes], p("w_star") * self.one)
        self.at_most(dw[abatement], p("omega_abatement"))
        expansion = (1 + p("q_MK")) * p("k").sum(0) * dw
        replacement = (1 + p("q_MD")) * p("d").sum(0) * x
        self.at_most(-(expansion + replacement)[planned + abatement])
        if self.inputs["terminal"] == "on":
            self.at_most(p("g_after") * before[planned, -1] - dw[planned, -1])
        if self.T > 1:
            self.at_most(expansion[:n, -2].sum(0) - expansion[:n, -1].sum(0))

    def demand(self):
        p, c, e = self.p, self.c, self.e
        goods, trade, others = map(self.rows, ("goods", "trade", "non_trade"))
        de, e0 = (e - self.lag(e, "e0"))[others], p("e0")[others, None]
        self.at_most(de, p("epsilon_U") * e0)
        self.at_most(-de, -p("epsilon_L") * e0)
        self.equal(e[trade], p("q_ET") * e[goods].sum(0))
        dc, c0 = (c - self.lag(c, "c0"))[others], p("c0")[others, None]
        self.at_most(dc, p("gamma_U") * c0)
        self.at_most((p("gamma_U") - p("gamma_L")) * c0 * self.F - dc, -p("gamma_L") * c0)
        self.equal(c[trade], p("q_CT") * ((1 + p("q_MC")) * c)[goods].sum(0))
        self.at_most(self.F, 1)
        self.e_total = e.sum(0)
        self.c_total = ((1 + p("q_MN") + p("q_MC")) * c).sum(0)
        self.goals["C"] = self.c_total.mean(0)
        self.goals["E"] = self.e_total.mean(0)

    def imports(self):
        p = self.p
        self.m = (p("q_MI") + p("q_MD") * p("d").sum(0)) * self.x + p("q_MK") * p("k").sum(0) * self.dw
        self.m[: self.n] += p("q_MC") * self.c
        self.m[self.rows("programmes")] += p("mo_star") * self.one
        self.m_total = self.m.sum(0) + p("q_MN") * self.c.sum(0)
        balance = self.e_total - self.m_total
        self.at_most(-self.m)
        self.at_most(balance, p("delta_U"))
        self.at_most(-balance, -p("delta_L"))
        self.at_most(balance.mean(0), p("delta_U_mean"))
        self.at_most(-balance.mean(0), -p("delta_L_mean"))

    def labour(self):
        """Annex 2's (13), with the productivity of new equipment from the sum in its (14)."""
        p, x = self.p, self.x
        disembodied, embodied, theta = 1 + p("lambda_D"), 1 + p("lambda_E"), p("theta")[:, None]
        ages = [np.arange(1, count + 1) for count in theta.ravel()]
        vintage_mean = np.array([(rate**-age).mean(1) for rate, age in zip(embodied, ages, strict=True)])
        eta0 = p("mu0")[:, None] / vintage_mean[..., None]
        t = np.arange(1, self.T + 1)[:, None]
        before = self.lag(x, "x0")
        hired = x - before + p("alpha") * (1 - embodied**theta) * before
        if self.inputs["compounding"] == "on":
            hired /= eta0[:, :1] / embodied[:, :1] * np.cumprod(disembodied * embodied, axis=1)
        else:
            hired /= eta0 * disembodied**t * embodied ** (t - 1)
        self.l = np.zeros_like(x)
        for year in range(self.T):
            self.l[:, year] = self.lag(self.l, "l0")[:, year] / disembodied[:, year] + hired[:, year]
        self.l_total = total = self.l.sum(0)
        self.at_most(-self.l)
        self.at_most(total, p("ls_star") - p("uf_star"))
        self.at_most(-total - self.W, -p("l_star"))
        value_added = ((1 - p("q_MI") - p("a").sum(0)) * x).sum(0)
        self.goals["L"] = total.mean(0)
        self.goals["P"] = (value_added / p("y0") - total / p("l0").sum())[-3:].mean(0)

    def pollution(self):
        p = self.p
        self.v = self.times("q_VX", self.x) + self.times("q_VC", self.c) + p("v_star") * self.one
        self.z = self.v.copy()
        for a, pollutant in enumerate(self.inputs.array("abates")):
            k, output = self.sets["pollutants"].index(pollutant), self.x[self.n + a]
            self.at_most((p("q_Z")[a] * output - p("pi")[a] * self.v[k])[1:])
            self.z[k, 1:] -= (p("q_Z")[a] * output)[1:]
            self.z[:, 1:] -= (p("q_ZH")[a] * output)[:, 1:]
        self.at_most(-self.z)
        for goal in "ZHG":
            self.goals[goal] = self.z[self.inputs.array("counts_in") == goal].sum(0).mean(0)

    def goal_limits(self):
        for row in self.inputs.records.get("goal_terms", ()):
            self.goals[row["goal"]] = self.goals.get(row["goal"], 0) + self.term(row)
        for goal, low, high in zip(self.sets["goals"], self.p("goal_L"), self.p("goal_U"), strict=True):
            self.at_most(self.goals[goal], high)
            self.at_most(-self.goals[goal], -low)
        yearly = {"C": self.c_total, "L": self.l_total, "E": self.e_total}
        yearly |= {goal: self.z[self.inputs.array("counts_in") == goal].sum(0) for goal in "ZHG"}
        yearly |= dict(zip(self.sets["pollutants"], self.z, strict=True))
        for name, low, high in zip(self.sets["limited"], self.p("yearly_L"), self.p("yearly_U"), strict=True):
            self.at_most(yearly[name], high)
            self.at_most(-yearly[name], -low)

    def term(self, row):
        forms = getattr(self, row["variable"])
        if forms.ndim == 3:
            labels = self.sets["pollutants" if row["variable"] in "vz" else "sectors"]
            forms = forms[labels.index(row["labels"])] if row["labels"] else forms.sum(0)
        if row["years"]:
            ends = [self.sets["years"].index(int(float(year))) for year in str(row["years"]).split(":")]
            forms = forms[ends[0] : ends[-1] + 1]
        return row["weight"] * (forms.mean(0) if row["over_years"] == "mean" else forms.sum(0))

    def optimum(self, goal):
        """The best value of a goal, or None if there is no plan."""
        sign = -1 if self.inputs["sense"][goal] == "max" else 1
        # Money is counted in the mean sector's output, and each row in its largest coefficient.
        units = np.r_[np.full(self.size - 2, self.p("x0").mean()), 1, self.p("l0").mean(), 1]
        upper, equal = (_scaled(vstack(rows).multiply(units)) for rows in (self.not_positive, self.zero))
        form = self.goals[goal] * units
        cost = sign * form[:-1] / (abs(form[:-1]).max() or 1)
        bounds = [(0, None)] * (self.size - 1) + [(None, None)]
        tight = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
        found = linprog(cost, *upper, *equal, bounds, options=tight)
        assert found.status in (0, 2), found.message
        return None if found.status == 2 else form[:-1] @ found.x + form[-1]


def _scaled(rows):
    rows = rows.tocsr()
    largest = abs(rows[:, :-1]).max(axis=1).toarray()
    rows = rows.multiply(1 / np.where(largest > 0, largest, 1)).tocsr()
    return rows[:, :-1], -rows[:, -1].toarray().ravel()
