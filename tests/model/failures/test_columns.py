"""Rates, times and probabilities come from a topology file's columns, in the units that are meant."""

import re

import openpyxl
import pytest
from support import assert_near, errors, mean_lifetimes, read, simulate, solved

import netsim


def on_file(path, **link):
    topology = {"type": "file", "path": str(path)}
    return {"topology": topology, "components": {"link": link}, "criterion": "full_access", "measures": "mttf"}


@pytest.fixture
def chain(tmp_path):
    """Return a function that makes a scenario of two links in series, with these cells in the column `x`."""

    def scenario(first, second, **link):
        (tmp_path / "net.csv").write_text(f"from;to;x;y\na;b;{first};1\nb;c;{second};1\n")
        return on_file(tmp_path / "net.csv", **link)

    return scenario


@pytest.mark.parametrize(
    ("cells", "key", "column", "hours"),
    [
        ((3, 6), "mtbf", {"unit": "d"}, 48),
        (("3 d", "144"), "mtbf", {}, 48),
        ((3, ""), "failure_rate", {"unit": "per million hours", "default": 7}, 1e5),
        (("2%", "0.08"), "afr", {}, 87_600),
        (("2", "8%"), "afr", {"unit": "%"}, 87_600),
        (("2%", "0.08"), "failure_rate", {"unit": "/y"}, 87_600),
    ],
)
def test_figures_from_columns(chain, cells, key, column, hours):
    assert solved(chain(*cells, **{key: {"column": "x"} | column})).rows[0].value == pytest.approx(hours)


@pytest.mark.parametrize(
    ("key", "heading", "hours"),
    [
        ("mtbf", "MTBF (years)", 8760),
        ("mtbf", "mtbf_d", 24),
        ("mtbf", "mtbfDays", 24),
        ("mtbf", "MTBF 2024 [1000 h]", 1000),
        ("mtbf", "MTBF in million hours", 1e6),
        ("failure_rate", "FIT", 1e9),
        ("failure_rate", "cuts per year", 8760),
        ("failure_rate", "rate (1e-6/h)", 1e6),
        ("failure_rate", "rate (%/y)", 876_000),
        ("afr", "AFR (%)", 876_000),
        ("afr", "afr_pct", 876_000),
        ("afr", "AFR", 876_000),
    ],
)
def test_a_unit_that_a_column_seems_to_have_is_suggested(tmp_path, key, heading, hours):
    (tmp_path / "net.csv").write_text(f"from,to,{heading}\na,b,1\n")
    column = {"column": heading}
    scenario = on_file(tmp_path / "net.csv", **{key: column})
    (warning,) = read(scenario).warnings
    column["unit"] = re.search("`unit: '?(.*?)'?`", warning)[1]
    assert solved(scenario).rows[0].value == pytest.approx(hours)
    assert read(scenario).warnings == []


@pytest.mark.parametrize(
    ("key", "heading", "cell"),
    [("mtbf", "MTBF (h)", 9), ("mtbf", "y", 9), ("mtbf", "MTBF (y)", "9 y"), ("afr", "AFR (%)", "2%")],
)
def test_an_unambiguous_column_gets_no_warning(tmp_path, key, heading, cell):
    (tmp_path / "net.csv").write_text(f"from,to,{heading}\na,b,{cell}\n")
    scenario = on_file(tmp_path / "net.csv", **{key: {"column": heading}})
    assert read(scenario).warnings == []


@pytest.mark.parametrize(("stored", "form"), [(0.02, "0%"), (0.02, "0.00%"), (2, '0"%"'), (2, "0\\%"), (2, "General")])
def test_a_percentage_in_a_workbook_is_what_the_sheet_shows(tmp_path, stored, form):
    book = openpyxl.Workbook()
    for cells in ["from", "to", "AFR"], ["a", "b", stored]:
        book.active.append(cells)
    book.active["C2"].number_format = form
    book.save(tmp_path / "net.xlsx")
    scenario = on_file(tmp_path / "net.xlsx", afr={"column": "AFR", "unit": "percent"})
    assert solved(scenario).rows[0].value == pytest.approx(8760 / 0.02)


def test_a_setting_leaves_the_sweep_of_a_key_beside_it(chain):
    scenario = chain("", "", mtbf={"column": "y", "unit": "h"})
    scenario["sweep"] = {"components.link.mtbf.default": {"start": 1, "stop": 3, "points": 3}}
    for setting in "components.link.mtbf.column=x", "components.link={mtbf: {column: x}}":
        assert mean_lifetimes(scenario, setting) == [1, 2, 3]


def test_another_column_keeps_the_unit_only_of_the_same_figure(chain):
    scenario = chain(3, 6, mtbf={"column": "x", "unit": "d"})
    links = {"same": {"mttf": {"column": "y"}}, "other": {"failure_rate": {"column": "y"}}}
    cases = {name: {"components": {"link": link}} for name, link in links.items()}
    assert mean_lifetimes(scenario | {"compare": cases}) == [24, 1]
    assert mean_lifetimes(
        scenario | {"sweep": {"components.link.mtbf.unit": ["h", "d"]}}, "components.link.mtbf.column=y"
    ) == [
        1,
        24,
    ]


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ((0.9, 0.8), {}),
        (("90%", "80,000 %"), {}),
        ((90, "80%"), {"unit": "percent"}),
        ((0.9, ""), {"default": 0.8}),
        ((0.9, ""), {"default": "80%"}),
    ],
)
def test_a_probability_from_a_column(chain, cells, column):
    scenario = chain(*cells, up_probability="50%") | {"measures": "reliability"}
    scenario["compare"] = {"a": {"components": {"link": {"up_probability": {"column": "X"} | column}}}}
    assert solved(scenario).rows[0].value == pytest.approx(0.72)


def test_probabilities_from_a_column_under_every_method(chain, engine):
    scenario = chain(0.9, 0.8, up_probability={"column": "x"}) | {"measures": "unreliability"}
    assert_near(simulate(scenario, engine).rows[0], 0.28)
    assert "link/b/c: up with probability 0.8." in repr(netsim.load(scenario))
    assert netsim.reliability_polynomial(scenario) == [0, 0, 1]
    scenario = chain("99.9999%", 1, up_probability={"column": "x"}) | {"measures": "unreliability"}
    assert simulate(scenario, "compiled", 200, "run.rare_event=yes").rows[0].value == pytest.approx(1e-6)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("99.9", "add `unit: percent`"), ("-1", "not be negative"), ("", "is missing"), ("n/a", "must be a number")],
)
def test_a_bad_probability_is_named_with_its_line(chain, cell, cause):
    (problem,) = errors(chain(0.9, cell, up_probability={"column": "x"}) | {"measures": "reliability"})
    assert problem.origin.key == "components.link.up_probability"
    assert "net.csv:3: 'x' of link/b/c" in problem.cause
    assert cause in problem.cause


CABLES = "from;to;Length km;hours\na;b;100;2,5\nb;c;300;\n"
FROM_COLUMNS = {
    "lifetime": {"type": "exponential", "rate": {"column": "length km", "unit": "0.01/d"}},
    "repair": {"type": "fixed", "value": {"column": "hours", "default": 8}},
}


def test_parameters_from_columns(file_scenario, engine):
    more = {"components": {"link": FROM_COLUMNS}, "measures": ["mttf", "reachable_nodes"], "times": [200]}
    mttf, reached = simulate(file_scenario(CABLES, root="c") | more | {"criterion": "full_access"}, engine, 500).rows
    assert_near(mttf, 24 / 4)
    assert_near(reached, 1 + 8 / 16 * (1 + 24 / 26.5))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("300", "n/a", "net:3: 'length km' of link/b/c must be a number"),
        ("300", "", "net:3: 'length km' of link/b/c is missing"),
        ("Length km", "Lenght km", "did you mean 'Lenght km'"),
        ("300", "1.300", "'1.300 among decimal commas'"),
        ("hours", "huors", "did you mean 'huors'"),
        ("2,5", "0", "net:2: 'hours' of link/a/b must be greater than 0"),
    ],
)
def test_a_bad_cell_is_named(file_scenario, old, new, cause):
    (problem,) = errors(file_scenario(CABLES.replace(old, new)) | {"components": {"link": FROM_COLUMNS}})
    assert cause in problem.cause
