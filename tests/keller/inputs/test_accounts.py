"""What is typed for accounts, trees and instruments: what it means, and what is refused."""

import pytest

from keller.inputs.base_year import base_year
from keller.inputs.parameters import SCHEMA
from keller.inputs.trees import DEEPEST, Nest
from multisector import InputError, Inputs

NESTS = {
    "Making": (0.5, "Factors; other products"),
    "Factors": (1, "Work; Land"),
    "Living": (2, "Work; all products"),
}


def create(nests=NESTS, **changes):
    """Ann works and owns the land. The state lives on a tax on her bread."""
    sets = {
        "agents": ["Farm", "Bakery", "Ann", "State"],
        "goods": ["Grain", "Bread", "Work", "Land"],
        "nests": list(nests),
        "instruments": ["VAT"],
    }
    values = {
        "first_year": 2000,
        "last_year": 2000,
        "kind": ["firm", "firm", "household", "public"],
        "group": ["Food", "food", None, None],
        "tree": ["Making", "Making", "Living", None],
        "good_kind": ["product", "product", "labour", "capital services"],
        "w": [0, 2, 0, 0],
        "e": [[-50, 0, 30, 20], [40, -100, 60, 0], [10, 100, -90, -20], [0, 20, 0, 0]],
        "tax": {("Ann", "Bread"): 20},
        "lump_sum": {"State": 20},
        "sigma": [sigma for sigma, _ in nests.values()],
        "members": [members for _, members in nests.values()],
        "eta": {("Ann", "Work"): -0.22},
        "form": "ad valorem",
        "side": "purchases",
        "on_agents": "all households",
        "on_goods": "all products",
    }
    return Inputs.create(SCHEMA, sets, values | changes)


@pytest.fixture(scope="module")
def inputs():
    return create()


def test_a_shared_tree_is_pruned_to_what_each_agent_buys(inputs):
    agents = base_year(inputs).agents
    assert agents["Farm"].tree == Nest("Factors", 1, ("Work", "Land"), (0.6, 0.4))
    assert agents["Bakery"].tree == Nest("Making", 0.5, ("Work", "Grain"), (0.6, 0.4))
    assert (agents["State"].tree.sigma, agents["State"].tree.members) == (0, ("Bread",))
    assert base_year(inputs.changed("sigma[Factors]=0.3")).agents["Farm"].tree.sigma == 0.3
    assert not inputs.notes


def test_blanks_mean_what_the_workbook_says(inputs):
    base = base_year(inputs)
    ann = base.agents["Ann"].trades
    assert [t.m for t in ann.values()] == pytest.approx([0.82 / 11, 8.2 / 11, 0.18, 0])
    assert (ann["Bread"].net, ann["Bread"].marginal, ann["Land"].origin) == (1.25, 1.25, -20)
    assert [agent.yield_share for agent in base.agents.values()] == [0, 0, 0, 1]
    assert (base.w, base.rho, base.volume["Bread"]) == ({"Bread": 1}, 20, 100)
    assert base_year(inputs.changed("yield_share[Ann]=0.25")).agents["State"].yield_share == 0.75


def test_marginal_rates_and_excises(inputs):
    ann = base_year(inputs.changed("t_marginal[Ann,Work]=0.3", "excise[Ann,Bread]=8")).agents["Ann"]
    assert (ann.trades["Work"].marginal, ann.allowance) == pytest.approx((0.7, 27))
    assert (ann.trades["Bread"].ad_valorem, ann.trades["Bread"].excise) == pytest.approx((1.15, 0.1))


@pytest.mark.parametrize(
    ("agents", "goods", "side", "trades"),
    [
        ("all households", "all products", "purchases", "Ann Grain, Ann Bread"),
        ("FOOD", "grain", "purchases", "Bakery Grain"),
        ("all firms; Farm;", "Grain", "both", "Farm Grain, Bakery Grain"),
        ("all agents", "all labour; Land", "supplies", "Ann Work, Ann Land"),
    ],
)
def test_an_instrument_falls_on_the_trades_it_names(agents, goods, side, trades):
    instrument = base_year(create(on_agents=agents, on_goods=goods, side=side)).instruments["VAT"]
    assert ", ".join(map(" ".join, instrument.trades)) == trades


def test_imbalances_are_named_with_their_gaps(inputs):
    with pytest.raises(InputError) as caught:
        inputs.changed("e[Farm,Work]=33")
    market, budget = (problem.text for problem in caught.value.problems)
    assert "market for Work" in market and "demand is 93 and supply 90, a gap of 3." in market
    assert "budget of Farm" in budget and "spends 53 and receives 50, a gap of 3." in budget


RIGID, RATIONED = "rigidity[Work]=market price", "excess[Ann,Work]=0.1"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (["year=1999"], "year is 1999, but the accounts are for 2000"),
        (["tax[Ann,Bread]=100"], "tax for Ann / Bread is 100 and e is 100, which leaves no price"),
        (["tax[State,Land]=1"], "tax for State / Land is 1 and e is 0"),
        (["e[*,Land]=0", "w[Land]=1"], "nobody trades Land"),
        (["e[State,Bread]=0"], "State buys nothing"),
        (["lump_sum[Farm]=1"], "Farm is a firm, so it has no lump_sum"),
        (["yield_share[Farm]=0.1"], "Farm is a firm, so it has no yield_share"),
        (["yield_share[State]=0.5"], "yield_share sum to 0.5, and the blank ones have no lump_sum"),
        (["yield_share[Ann]=25"], "yield_share sum to 25"),
        (["t_marginal[Farm,Work]=0.1"], "applies to households only"),
        (["t_marginal[Ann,Work]=40"], "is 40, which leaves no price"),
        (["excise[State,Land]=1"], "no such trade"),
        (["excise[Ann,Bread]=100"], "the whole price or more"),
        (["w=0"], "basket is empty"),
        (["rigidity[Bread]=market price"], "nothing sets the price level"),
        (["eta[Ann,Grain]=1", "eta[Ann,Bread]=1"], "eta of Ann do not add up.* sum to 1.18, not 1"),
        (["eta[Ann,Bread]=2"], "leaves nothing for the blank ones"),
        (["eta[Ann,Grain]=-1"], "no inferior goods"),
        (["eta[Ann,Work]=0.2"], "A supply falls as income rises"),
        (["eta[Ann,Work]=none"], "is blank, but that supply is in the tree Living"),
        (["eta[Ann,Land]=-0.1"], "the tree Living lacks that good"),
        (["excess[Ann,Land]=0.1"], "the trade is fixed"),
        (["excess[State,Land]=0.1"], "no such trade"),
        ([RIGID], "Work has a rigid market price, but no virtual tax can hold it: no household is rationed"),
        ([RIGID, RATIONED, "Pi[Ann,Work]=0"], "no virtual tax can hold it"),
        ([RIGID, "Pi[Ann,Work]=1", "sigma[Living]=0"], "no rationed household can substitute"),
        (["dt=-125"], "leaves no price. Reduce dt"),
        (["dt=1", "side=supplies"], "VAT falls on no trade"),
        (["on_goods=Bred"], 'Did you mean "Bread"'),
        (["on_agents=Food", "group[Ann]=State", "on_agents=State"], "name of an agent and of a group"),
    ],
)
def test_bad_input_is_refused(inputs, changes, message):
    with pytest.raises(InputError, match=message):
        inputs.changed(*changes)


def test_only_one_side_of_a_market_is_rationed():
    e = [[-50, 0, 30, 20], [40, -80, 40, 0], [10, 100, -90, -20], [0, 0, 20, 0]]
    with pytest.raises(InputError, match="rations a buyer, but the supplier Ann is rationed too"):
        create(e=e, excess={("Ann", "Work"): 0.1, ("State", "Work"): 0.1})


def test_equal_yield_needs_a_public_household():
    with pytest.raises(InputError, match="no agent is of kind public"):
        create(kind=["firm", "firm", "household", "household"], equal_yield="VAT")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([RATIONED], "an excess but a flexible price"),
        ([RIGID, "excess[Ann,Work]=5"], "For 10 per cent type 0.1"),
        (["t_marginal[Ann,Grain]=21", "eta[Ann,Grain]=0"], "far above the average rate"),
        (["excise[Ann,Bread]=30"], "Check that tax includes the excise"),
        (["side=supplies"], "VAT falls on no trade"),
        (["tree[Ann]=none", "eta[Ann,Work]=0"], "the nest Living has no effect"),
        (["equal_yield=VAT", "yield_share[Ann]=1"], "the public household has no yield_share"),
    ],
)
def test_likely_slips_get_a_warning(inputs, changes, message):
    (note,) = inputs.changed(*changes).notes
    assert message in note.text


def chain(levels):
    nests = {f"N{k}": (1, f"N{k + 1}") for k in range(2, levels)}
    return NESTS | nests | {"Living": (1, "N2"), f"N{levels}": NESTS["Living"]}


@pytest.mark.parametrize(
    ("nests", "message"),
    [
        ({"Factors": (1, "Work; Land; Making")}, "cycle: Making > Factors > Making"),
        ({"A": (1, "B"), "B": (1, "A")}, "cycle: A > B > A"),
        ({"Making": (1, "Factors; Work; Grain")}, "Making has Work twice, in Factors and in Making"),
        ({"Living": (1, "Work; Bread; all products")}, "has Bread twice, in Living"),
        ({"Factors": (1, "Work; Land; other products")}, "has other products twice"),
        ({"Factors": (1, "Work, Land")}, "Put ; between them"),
        ({"Factors": (1, "Work; Lnd")}, 'Did you mean "Land"'),
        ({"Factors": (1, ";")}, "has no members"),
        ({"Factors": (1, "Work")}, "Farm buys Land, which its tree Making lacks"),
        ({"Living": (1, "Work; Bread")}, "Ann buys Grain, .* For a fixed purchase, make eta 0"),
        ({"land": (1, "Work")}, "name of a nest and of a good"),
        ({"Other products": (1, "other products")}, "a meaning of its own"),
        (chain(DEEPEST + 1), f"more than {DEEPEST} nests deep"),
        (chain(990), f"more than {DEEPEST} nests deep"),
    ],
)
def test_a_bad_tree_is_refused_once(nests, message):
    with pytest.raises(InputError, match=message) as caught:
        create(NESTS | nests)
    assert len(caught.value.problems) == 1


def test_the_deepest_tree_is_accepted():
    assert base_year(create(chain(DEEPEST))).agents["Ann"].tree.members == ("Work", "Grain", "Bread")
