"""A table in any layout is read as it is, or refused. It is never misread.

`python -m tests.multisector.importer.test_layouts` prints the rates over 500 layouts. With `2500-2999` after
it, it takes those seeds. With single seeds, it keeps their files and says what became of each.
"""

import re
import sys
import tempfile
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from multisector.importer.reading import read
from tests.multisector.importer import command
from tests.multisector.importer.layouts import Economy, publish

SAMPLE, ALL = range(60), range(500)


def judge(truth):
    """The verdict on one file (right, refused, misread or crashed) and its reason."""
    status, body, message = command.table(truth.path)
    if status:
        return "refused" if status == 2 else "crashed", message
    if body["flows"] not in truth.uses:
        return "misread", f"taken for {body['flows']} flows"
    table, size, uses = read(truth.path).figures, len(truth.output), truth.uses[body["flows"]]
    if len(table.sectors) != size:
        return "misread", f"{len(table.sectors)} sectors instead of {size}"
    # A cell is off by half a step, and by a whole one if it is the difference of two matrices.
    cell = truth.step + 1e-9 * truth.output.max()
    inverse = np.linalg.inv(np.eye(size) - uses[:, :size] / truth.output)
    comparisons = {
        "flows": (table.flows, uses[:, :size], cell),
        "output": (table.output, truth.output, (size + 8) * cell),
        "value added": (table.primary_inputs.loc["value_added"], truth.value_added, (size + 8) * cell),
        "final demand": (table.final_uses.sum(axis=1), uses[:, size:].sum(axis=1), 8 * cell),
        "multipliers": (command.multipliers(body), inverse.sum(axis=0), 4 * size * cell / truth.output.min()),
    }
    wrong = [
        name
        for name, (found, right, slack) in comparisons.items()
        if not np.allclose(np.asarray(found, float), right, rtol=0, atol=slack)
    ]
    notes = " ".join(body["notes"])
    if table.year != truth.year and "year was not found" not in notes:
        wrong.append("year")
    if table.unit != ("EUR" if truth.step > 1 else "million EUR") and "unit was not found" not in notes:
        wrong.append("unit")
    return ("misread", f"wrong {', '.join(wrong)}") if wrong else ("right", "")


def survey(seeds, folder):
    """The seeds, by verdict and then by reason. Reasons lose their places, labels and figures."""
    found = {verdict: defaultdict(list) for verdict in ("right", "refused", "misread", "crashed")}
    for seed in seeds:
        verdict, reason = judge(publish(seed, folder))
        reason = re.sub(r"\d+ problems: |'?(Table \d|layout_\d+\.\w+)\S*: ", "", reason)
        reason = re.split(r'[:("]|\. ', re.sub(r"\d+", "N", reason))[0]
        found[verdict][reason[:90].strip()].append(seed)
    return found


def rates(found):
    counts = {verdict: sum(map(len, reasons.values())) for verdict, reasons in found.items()}
    lines = []
    for verdict, count in counts.items():
        lines.append(f"{verdict}: {count} of {sum(counts.values())} ({count / sum(counts.values()):.1%})")
        commonest = sorted(found[verdict].items(), key=lambda item: -len(item[1]))[:8]
        lines += [f"  {len(seeds):3} {why}; seeds {seeds[:10]}" for why, seeds in commonest if why]
    return "\n".join(lines)


@pytest.mark.parametrize(
    "seeds", [pytest.param(SAMPLE, id="sample"), pytest.param(ALL, id="all", marks=pytest.mark.real_tables)]
)
def test_no_layout_is_misread(seeds, tmp_path, capsys):
    found = survey(seeds, tmp_path)
    if seeds is ALL:
        with capsys.disabled():
            print(f"\n{rates(found)}")
    assert not found["misread"] and not found["crashed"], rates(found)
    assert len(found["right"][""]) >= 10 / 12 * len(seeds), rates(found)


@pytest.mark.parametrize("seed", [1214, 1231, 1328, 1603])
def test_wages_and_subsidies_stay_in_value_added_without_its_total(seed, tmp_path):
    assert judge(publish(seed, tmp_path)) == ("right", "")


def test_coefficients_beside_another_table_s_final_uses_are_no_flows(tmp_path):
    assert judge(publish(2164, tmp_path))[0] in ("right", "refused")


@pytest.mark.parametrize("seed", [2035, 2701, 2957])
def test_other_taxes_among_the_parts_of_value_added_belong_to_it(seed, tmp_path):
    assert judge(publish(seed, tmp_path)) == ("right", "")


@pytest.mark.parametrize("size", [4, 14])
def test_the_invented_accounts_balance(size):
    for seed in range(20):
        economy = Economy(seed, size, 2000)
        assert np.allclose(economy.matrices["domestic"].sum(axis=1), economy.output)
        assert np.allclose(sum(economy.rows[part] for part in "dmtwcpufr")[:size], economy.output)
        assert economy.value_added.min() > 0


def test_a_table_that_is_off_by_a_few_per_cent_counts_as_misread(tmp_path):
    truth = next(t for t in (publish(seed, tmp_path) for seed in SAMPLE) if judge(t)[0] == "right")
    assert judge(replace(truth, value_added=truth.value_added * 1.02)) == ("misread", "wrong value added")
    verdict, reason = judge(replace(truth, uses={kind: 1.02 * uses for kind, uses in truth.uses.items()}))
    assert verdict == "misread"
    assert reason.startswith("wrong flows, final demand")


if __name__ == "__main__":
    span = re.fullmatch(r"(\d+)-(\d+)", " ".join(sys.argv[1:]) or f"{ALL[0]}-{ALL[-1]}")
    if not span:
        kept = tempfile.mkdtemp()
        for published in (publish(int(seed), kept) for seed in sys.argv[1:]):
            print(published.path, ", ".join(published.habits), " ".join(judge(published)), sep="\n  ")
    else:
        with tempfile.TemporaryDirectory() as scratch:
            print(rates(survey(range(int(span[1]), int(span[2]) + 1), scratch)))
