"""From a model to its results."""

import pandas as pd
import pyomo.environ as pyo
from toy.equations import build

from multisector.modelling import array, present_inputs, relative_gap
from multisector.results import Results
from multisector.results.charts import Chart
from multisector.studies import runner
from multisector.support.errors import SolveError


def solve(m):
    outcome = pyo.SolverFactory("highs").solve(m, load_solutions=False)
    if not pyo.check_optimal_termination(outcome):
        raise SolveError("infeasible", "No output meets this demand. Lower the coefficients a.")
    m.solutions.load_from(outcome)
    x, inputs = array(m.x), present_inputs(m)
    table = pd.DataFrame({"output": x}, pd.Index(list(m.sectors), name="sector"))

    results = Results(inputs, m, "Output for the given demand", "HiGHS")
    results.add_figure("output", x.sum(), "Gross output", "{money}")
    results.add_check("balance", relative_gap(x, array(m.a) @ x + array(m.y)), "Output equals its uses")
    results.add_table("x", table, "Gross output", "{money}", sheet="Output", show=True)
    results.charts.append(Chart("Output by sector", table, inputs.unit("{money}"), "bar"))
    return results


class Runner(runner.Runner):
    """The model in a study of many runs."""

    def build(self, inputs):
        return build(inputs)

    def solve(self, model):
        return solve(model)
