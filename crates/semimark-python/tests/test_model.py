from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

import semimark
from semimark import InputError, LimitError, Model, UndecidedError, Value

FIXED_REPAIR = """
states 0..2; up 0, 1; start 0
0 -> 1 rate 1/5
1 -> 0 after deterministic(2)
1 -> 2 rate 1/10
"""


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (0.1, Fraction(1, 10)),
        (6.05e-5, Fraction(605, 10**7)),
        (1e22, 10**22),
        (5e-324, Fraction(5, 10**324)),
        (-0.0, 0),
        (np.float64(0.3), Fraction(3, 10)),
        (np.float32(0.3), Fraction(3, 10)),
        (np.int8(-7), -7),
        (True, 1),
        pytest.param(7**9000, 7**9000, id="longer than Python prints"),
        (Fraction(-2, 3), Fraction(-2, 3)),
        (Decimal("1.000000000000000000000000000000000001E+2"), 100 + Fraction(1, 10**34)),
        ("1/3 # a third", Fraction(1, 3)),
        (sympy.Rational(2, 7), Fraction(2, 7)),
        (sympy.Float(0.1 + 0.2), Fraction("0.30000000000000004")),
        (sympy.Float("0.1", 30), Fraction(1, 10)),
        (Value("1/7"), Fraction(1, 7)),
    ],
)
def test_numbers_go_in_exactly(given, meant):
    assert Model("param x").eval("x", x=given).to_fraction() == meant
    assert Model("param x = 1", values={"x": given}).eval("x").to_fraction() == meant
    assert Value(given).to_fraction() == meant


@pytest.mark.parametrize(
    ("given", "error"),
    [
        (float("nan"), InputError),
        (float("inf"), InputError),
        ("1; up worn", InputError),
        ("1, beta[1] = 2", InputError),
        ("", InputError),
        ("t", InputError),
        (Value("stranger"), InputError),
        (1j, TypeError),
        (None, TypeError),
        ([1], TypeError),
    ],
)
def test_a_refused_value_changes_nothing(wear, given, error):
    with pytest.raises(error):
        wear.set({"beta[1]": 1, "lambda": given})
    assert wear.values == {}


@pytest.mark.parametrize("name", ["lambda", "lambda_", "λ", "\\lambda", sympy.Symbol("lambda")])
def test_names_have_many_spellings(wear, name):
    wear.set({name: 2, sympy.IndexedBase("beta")[1]: 3})
    assert wear.values == {"beta[1]": 3, "lambda": 2}
    wear.unset(name)
    assert wear.eval("MTTF").subs({name: 1}) == Fraction(7, 16)


@pytest.mark.parametrize("name", ["lamda", "beta", "", "lambda = 1; set lambda", "lambda, lambda"])
def test_what_is_no_symbol_is_refused(wear, name):
    with pytest.raises(InputError):
        wear.set({name: 1})


def test_values_are_set_in_order_and_by_family():
    model = Model("param a, b, c[1..3], value")
    model.set({"b": 3, "a": "2*b", "c[1..2]": Value("a + value")})
    assert model.values == {"a": 6, "b": 3, "c[1]": "6 + value", "c[2]": "6 + value"}
    assert model.symbols == ["a", "b", "c[1]", "c[2]", "c[3]", "value"]


def test_copies_and_single_calls_leave_the_model_alone(wear):
    other = wear.with_values({"beta[1]": 1}, lambda_=1)
    other.run("down worn; let m = MTTF")
    assert other.eval("m") == wear.eval("MTTF", {"beta[1]": 1, "lambda": 1}) == Fraction(3, 4)
    assert wear.values == {}
    with pytest.raises(InputError):
        wear.eval("m")


def test_values_at_loading_shape_the_model():
    text = "param n = 2, r = 1; states 0..n; down n; start 0; for k in 1..n { k - 1 -> k rate r }"
    model = Model(text, values={"n": 5}, symbolic="r")
    assert model.states == ["0", "1", "2", "3", "4", "5"]
    assert model.eval("MTTF") == "5/r"


def test_statements_that_fail_halfway_change_nothing(wear):
    with pytest.raises(InputError) as caught:
        wear.run("set lambda = 1\nstates more\nshow nothing")
    assert (caught.value.line, caught.value.message) == (3, "`nothing` is not declared")
    assert "show nothing" in caught.value.diagnostic
    assert (wear.values, wear.states) == ({}, ["new", "worn"])


def test_the_claims_of_a_file_can_be_run(root):
    claims = Model().run(root / "examples/damage.smp").claims
    assert len(claims) > 10 and all(claims)
    assert any(claim.is_refutation for claim in claims)


def test_files_that_are_not_there_or_not_meant(tmp_path):
    with pytest.raises(FileNotFoundError):
        Model.from_file(tmp_path / "absent.smp")
    with pytest.raises(InputError, match="Path"):
        Model("damage.smp")


def test_a_failed_claim_has_a_true_counterexample(wear):
    claim = wear.check("MTTF == 1/lambda")
    assert not claim
    found = claim.counterexample
    beta, rate = (Fraction(found.point[name]) for name in ("beta[1]", "lambda"))
    assert (found.left, found.right) == ((2 * beta + rate) / (beta + rate) ** 2, 1 / rate)


def test_an_undecided_claim_is_neither_true_nor_false():
    # The sides differ, but only past the precision that is allowed.
    claim = Model(max_precision=20).check("sqrt(1 + 1e-900) == exp(1e-900/2)")
    assert claim.passed is None
    with pytest.raises(UndecidedError):
        bool(claim)


def test_decimals_from_sympy_stay_rounded_figures(wear):
    wear.set({"beta[1]": Fraction(1, 3), "lambda": 0})
    t = sympy.Symbol("t")
    wear.let(good=(1 + 0.333 * t) * sympy.exp(-t / 3), bad=(1 + 0.335 * t) * sympy.exp(-t / 3))
    assert wear.check("R(t) ~= good") and not wear.check("R(t) ~= bad")


def test_the_summary_has_the_main_results(wear):
    assert wear.summary().values["MTTF"] == wear.eval("MTTF")


def test_options_change_digits_and_horizon():
    model = Model(FIXED_REPAIR, digits=5)
    assert model.eval("1/3").decimal() == "0.33333"
    assert "`until=T`" in repr(model.eval("R(t)"))
    assert "until=T" in model.eval("R(t)")._repr_latex_()
    model.configure(until=3)
    early = model.eval("R(t)")
    assert early.conditions == ["t <= 3"]
    assert early.at(21).decimal() == "0.57686"
    assert (1 - early).at(21).decimal() == "0.42314"


def test_options_for_one_call_give_way_to_symbols():
    model = Model("param until")
    assert model.eval("until/3", until=1, digits=3).decimal() == "0.333"
    assert model.eval(Value("until/3"), until=1).decimal() == "0.3333333333"


def test_a_limit_names_the_keyword_that_raises_it():
    with pytest.raises(LimitError, match="`max_degree=`"):
        semimark.simplify("expand((s + 1)^20)", max_degree=10)


def test_each_question_has_its_own_count_of_steps():
    model = Model(max_steps=100)
    for _ in range(3):
        assert model.eval("sum(k in 1..60, k)") == 1830
        assert model.check("sum(k in 1..60, k) == 1830")


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"digit": 5}, TypeError),
        ({"digits": 2.5}, TypeError),
        ({"digits": 0}, InputError),
        ({"digits": 10**30}, LimitError),
        ({"timeout": -1}, InputError),
        ({"timeout": float("nan")}, InputError),
        ({"max_terms": -1}, InputError),
    ],
)
def test_bad_options_are_refused(options, error):
    with pytest.raises(error):
        Model(**options).eval("1/3")
