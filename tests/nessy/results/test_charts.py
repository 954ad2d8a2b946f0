"""The charts that show more than a table does."""

import pytest

import nessy


def chart(results, start):
    (found,) = (chart for chart in results.charts if chart.title.startswith(start))
    return found.data


def test_the_groups_shares_are_those_of_their_emissions():
    inputs = nessy.load(nessy.example("germany"))
    results = nessy.solve(nessy.build(inputs))
    last = results["X"].columns[-1]
    emitted = results["EX"].loc["SO2", last] * results["X"][last].groupby(inputs["group_of"]).sum()
    assert chart(results, "Who emits")["SO2"].to_dict() == pytest.approx(dict(100 * emitted / emitted.sum()))


def test_an_optimum_shows_its_limit_where_it_holds_and_its_investment_once():
    results = nessy.optimise(nessy.build(nessy.load(nessy.example("tiny"), scenario="Limit downstream")))
    river = chart(results, "River")
    room = (river["South: upper limit"] - river["South"]).dropna()
    assert room.min() == pytest.approx(0, abs=1e-6)
    assert room.index[-1] == river.index[-1]
    drawn = [chart.data.to_numpy().round(6).tobytes() for chart in results.charts]
    assert len(set(drawn)) == len(drawn)
