"""Seeded economies whose accounts balance, with random trees."""

import numpy as np

from keller.inputs.parameters import SCHEMA
from multisector.inputs import Inputs

YEAR = 2000


def random_tree(rng, name, goods, depth, nests):
    """Add a tree of at most `depth` levels to `nests`, a dict of name: (sigma, members)."""
    goods = [str(good) for good in rng.permutation(goods)]
    sigma = float(rng.choice([1, rng.uniform(0.2, 0.9), rng.uniform(1.1, 2.5)], p=[0.2, 0.5, 0.3]))
    members = goods
    if depth > 1 and len(goods) > 2:
        cuts = np.sort(rng.choice(np.arange(1, len(goods)), rng.integers(1, 3), replace=False))
        members = [
            str(part[0]) if len(part) == 1 else random_tree(rng, f"{name}.{k}", part, depth - 1, nests)
            for k, part in enumerate(np.split(np.array(goods), cuts))
        ]
    nests[name] = sigma, "; ".join(members)
    return name


def economy(seed=0, **options):
    """Checked inputs. See `parts` for the options."""
    return Inputs.create(SCHEMA, *parts(seed, **options))


def parts(
    seed=0,
    *,
    firms=3,
    households=2,
    labour=2,
    depth=3,
    taxes=True,
    excises=False,
    marginal=False,
    rationed=0,
    rigidity="market price",
    public=True,
    foreign=True,
):
    """The sets and values of an economy. The first `rationed` kinds of labour are in excess supply.

    Agents: Firm 1.., Household 1.., Government, Abroad. Goods: Product 1.., Labour 1.., Capital, Imports.
    Instruments: VAT, Payroll (firms' Labour 1), Income tax, Excise (Product 1), Capital tax (in Firm 1).
    """
    rng = np.random.default_rng(seed)
    makers, homes = _named("Firm", firms), _named("Household", households)
    products, work = _named("Product", firms), _named("Labour", labour)
    agents = makers + homes + ["Government"] * public + ["Abroad"] * foreign
    goods = products + work + ["Capital"] + ["Imports"] * foreign
    F, H, L = slice(firms), slice(firms, firms + households), slice(firms, firms + labour)
    capital, government = firms + labour, firms + households
    shape = len(agents), len(goods)

    rate = rng.uniform(0.02, 0.25, shape) * taxes
    if foreign:
        rate[-1] = 0
    q = np.zeros(shape)
    q[firms:, F] = rng.uniform(20, 60, (len(agents) - firms, firms))
    # Per unit of a firm's revenue: costs with sum 1, of which intermediate inputs are at most 0.4.
    costs = rng.uniform(0.3, 1, (firms, len(goods)))
    costs[:, F] *= (1 - np.eye(firms)) * (rng.random((firms, firms)) < 0.8) * 0.4 / firms
    costs[:, firms:] *= (1 - costs[:, F].sum(axis=1))[:, None] / costs[:, firms:].sum(axis=1)[:, None]
    per_output = costs * (1 - np.diag(rate)[F])[:, None] / (1 + rate[F])
    output = np.linalg.solve(np.eye(firms) - per_output[:, F].T, q[:, F].sum(axis=0))
    q[F] = per_output * output[:, None]
    q[F, F] -= np.diag(output)
    for n in range(firms, capital + 1):
        q[H, n] = -q[F, n].sum() * rng.dirichlet(np.full(households, 8))
    if foreign:
        q[-1, -1] = -q[F, -1].sum()
    tax = rate * abs(q)
    e = q + tax
    lump_sum = e.sum(axis=1)
    lump_sum[F] = 0

    t_marginal, eta, excess = np.full(shape, np.nan), np.full(shape, np.nan), np.zeros(shape)
    if marginal:
        t_marginal[H, L] = rate[H, L] + rng.uniform(0.05, 0.2, (households, labour))
    eta[H, L] = -rng.uniform(0.15, 0.35, (households, labour))
    if firms > 1:
        eta[H, 0] = rng.uniform(0.3, 0.6, households)
    excess[H, firms : firms + rationed] = rng.uniform(0.03, 0.1, (households, rationed))

    nests = {}
    tree = [random_tree(rng, f"Tree of {name}", goods, depth, nests) for name in makers]
    tree += [random_tree(rng, f"Tree of {name}", products + work, depth, nests) for name in homes]
    tree += [None] * public
    if foreign:
        nests["Trade"] = 4.0, "all products; Imports"
        tree.append("Trade")
        eta[-1, -1] = 0.3 * e[-1, F].sum() / e[-1, -1]
    shares = np.full(len(agents), np.nan)
    shares[firms:] = 0
    shares[firms : government + public] = rng.dirichlet(np.full(households + public, 5))

    instruments = {
        "VAT": ("ad valorem", "purchases", "all households", "all products"),
        "Payroll": ("ad valorem", "purchases", "all firms", "Labour 1"),
        "Income tax": ("ad valorem", "supplies", "all households", "all labour"),
        "Excise": ("excise", "purchases", "all firms; all households", "Product 1"),
        "Capital tax": ("ad valorem", "purchases", "Firm 1", "Capital"),
    }
    values = {
        "first_year": YEAR,
        "last_year": YEAR,
        "kind": ["firm"] * firms + ["household"] * households + ["public"] * public + ["foreign"] * foreign,
        "tree": tree,
        "yield_share": shares,
        "good_kind": ["product"] * firms + ["labour"] * labour + ["capital services"] + ["import"] * foreign,
        "w": np.append(rng.uniform(0.5, 1, firms), np.zeros(len(goods) - firms)),
        "rigidity": [rigidity if good in work[:rationed] else "flexible" for good in goods],
        "e": e,
        "tax": tax,
        "lump_sum": lump_sum,
        "excise": tax * rng.uniform(0.2, 0.8, shape) * (rng.random(shape) < 0.5) * excises,
        "t_marginal": t_marginal,
        "sigma": [sigma for sigma, _ in nests.values()],
        "members": [members for _, members in nests.values()],
        "eta": eta,
        "excess": excess,
    }
    for k, symbol in enumerate(("form", "side", "on_agents", "on_goods")):
        values[symbol] = [row[k] for row in instruments.values()]
    return {"agents": agents, "goods": goods, "nests": list(nests), "instruments": list(instruments)}, values


def _named(word, count):
    return [f"{word} {k + 1}" for k in range(count)]
