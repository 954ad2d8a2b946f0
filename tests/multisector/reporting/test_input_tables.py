"""Inputs as a notebook shows them."""

import dataclasses
import importlib
import re

import pytest

import dimitri
import teb4


def words(inputs):
    return " ".join(re.sub(r"<style>.*?</style>|<[^>]+>", " ", inputs._repr_html_(), flags=re.S).split())


@pytest.mark.parametrize("name", ["teb4", "dimitri", "bergman_por", "keller", "nessy"])
def test_every_parameter_with_elements_is_shown(name):
    package = importlib.import_module(name)
    inputs = package.load(package.example("tiny"))
    html = inputs._repr_html_()
    assert [s for s, values in inputs.values.items() if values.size and f"<td>{s}</td>" not in html] == []


def test_figures_come_with_unit_source_and_changes():
    inputs = teb4.load(teb4.example("tiny"))
    assert "Industry 2021-2023 0.2 0.1 0.1 0.5 Trade 2021-2023 0.1 0 0 0" in words(inputs)
    assert "million EUR assumption: invented" in words(inputs)
    changed = words(inputs.changed("a[Trade,Industry,2022]=0.11"))
    assert "Trade 2021 0.1 0 0 0 Trade 2022 0.11 0 0 0" in changed
    assert "changed since it was read" in changed and "changes applied a[" in changed


def test_a_big_table_is_cut_with_a_word():
    assert "The first 12 of 57 columns. inputs[&#34;A&#34;]" in words(dimitri.load(dimitri.example()))


def test_text_stays_text():
    inputs = teb4.load(teb4.example("tiny"))
    inputs.sets["pollutants"], inputs.about = ("<i>",), dataclasses.replace(inputs.about, title="<i>")
    assert "<i>" not in inputs._repr_html_() and "&lt;i&gt;" in inputs._repr_html_()
